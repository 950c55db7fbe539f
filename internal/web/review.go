package web

import (
	"context"
	"errors"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

// review is what the pipeline says of the files and the choices, before anything is written. It never changes once made.
type review struct {
	// id tells a button of this review's from one of an earlier.
	id  int
	job *schemas.Job
	// faults are in the choices, and failures in whole files.
	faults   []fault
	failures []failure
	doubts   []doubt
	// absent are the files that the job names, and that have not been dropped.
	absent []string

	from chosenSystem
	to   []chosenSystem
	// sources are the systems that the points are in, as far as a setting or a layer says. targets are those to suggest.
	sources []*crs.CRS
	targets []offer

	tables    []*table
	questions []*question
	points    *pointSet
	// rehearsal is nil until both systems are known.
	rehearsal *schemas.Report
	missing   schemas.MissingGrids
}

// failure is a file that cannot be converted as things stand.
type failure struct {
	file, text string
	// isUnread reports that no table was found in it.
	isUnread, lacksGrids bool
}

// table is one that is to be converted.
type table struct {
	name tableName
	*schemas.Inspection
	// rehearsed is nil until both systems are known.
	rehearsed *schemas.FileReport
}

func (t *table) hasRole(roles ...schemas.Role) bool {
	return slices.ContainsFunc(t.Columns, func(c schemas.ColumnUse) bool { return slices.Contains(roles, c.Role) })
}

// namesSystems reports a column that gives each row's.
func (t *table) namesSystems() bool {
	return slices.ContainsFunc(t.Columns, func(c schemas.ColumnUse) bool { return c.Used && c.Role == schemas.RoleCRS })
}

// awaitsSheet reports a workbook in which it is still open which sheet is meant.
func (t *table) awaitsSheet() bool {
	return slices.ContainsFunc(t.Questions, func(q schemas.Question) bool { return q.Code == schemas.AskSheet })
}

func emptyReview() *review { return &review{job: &schemas.Job{Version: schemas.JobVersion}} }

func (d *desk) startReview() {
	id, made, files, near := d.version+1, d.choices.clone(), slices.Clone(d.files), d.near
	d.start(reviewing, func(ctx context.Context, env pipeline.Environment) func() {
		r := &review{id: id}
		r.make(ctx, env, &made, files, near)
		return func() { d.review = r }
	})
}

func (r *review) make(ctx context.Context, env pipeline.Environment, made *choices, files []dropped, near schemas.Numbers) {
	r.job, r.faults = made.job(inputsAmong(files, made))
	r.loadSystems()
	for _, input := range r.job.Input {
		r.inspect(ctx, env, input, near)
	}
	r.findDoubts(made)
	r.simplify()
	r.findAbsent(files)
	r.sources = r.findSources()
	if len(r.tables) > 0 {
		r.points = locate(ctx, env, r)
	}
	if r.points != nil && !r.hasTarget() {
		r.suggestTargets()
	}
	if len(r.tables) > 0 && r.hasTarget() && !r.needsSource() {
		r.rehearse(ctx, env)
	}
	r.gatherQuestions()
}

// inputsAmong leaves out any table that an opened job reads for another purpose.
func inputsAmong(files []dropped, made *choices) []string {
	return slices.DeleteFunc(namesOf(files, filekind.Table), func(name string) bool {
		return name == made.value(tableName{}, "cross_covariance") || name == made.value(tableName{}, "pairs")
	})
}

func (r *review) table(name tableName) *table {
	if at := slices.IndexFunc(r.tables, func(t *table) bool { return t.name == name }); at >= 0 {
		return r.tables[at]
	}
	return nil
}

func (r *review) tableNames() (names []tableName) {
	for _, t := range r.tables {
		names = append(names, t.name)
	}
	return names
}

func (r *review) isUnread(file string) bool {
	return slices.ContainsFunc(r.failures, func(f failure) bool { return f.file == file && f.isUnread })
}

func (r *review) sheetsTaken(file string) (sheets []string) {
	for _, t := range r.tables {
		if t.name.File == file && t.name.Sheet != "" {
			sheets = append(sheets, t.name.Sheet)
		}
	}
	return sheets
}

func (r *review) loadSystems() {
	if r.job.From != "" {
		r.from = load(r.job.From)
	}
	for _, text := range r.job.To {
		r.to = append(r.to, load(text))
	}
}

// source is the system that the files are inspected in: the chosen one, with its ground factor if that is sound.
func (r *review) source() string {
	if r.from.system == nil {
		return ""
	}
	if r.job.FromGround != "" {
		if ground, err := r.from.system.OnGround(string(r.job.FromGround)); err == nil {
			return ground.Definition()
		}
	}
	return r.job.From
}

func (r *review) inspect(ctx context.Context, env pipeline.Environment, input string, near schemas.Numbers) {
	job := &schemas.InspectJob{Input: input, From: r.source(), Reading: r.job.Reading}
	if job.From == "" {
		job.Near = near
	}
	inspections, err := pipeline.InspectSheets(ctx, job, env)
	if err != nil {
		r.failures = append(r.failures, failure{file: input, text: err.Error(), isUnread: true})
	}
	for _, inspection := range inspections {
		own := &table{name: tableName{input, inspection.Sheet}, Inspection: inspection}
		if own.awaitsSheet() {
			own.name.Sheet = ""
		}
		r.tables = append(r.tables, own)
	}
}

// findAbsent also has the job look for grids among the dropped files, if there are any.
func (r *review) findAbsent(files []dropped) {
	named := *r.job
	named.OutCrossCovariance = ""
	named.ChangePaths(func(name string) string {
		if !slices.ContainsFunc(files, func(f dropped) bool { return f.Name == name }) && !slices.Contains(r.absent, name) {
			r.absent = append(r.absent, name)
		}
		return name
	})
	if namesOf(files, filekind.Grid) != nil {
		r.job.GridDir = schemas.List{"."}
	}
}

func (r *review) hasTarget() bool { return r.job.To != nil || r.job.Steps != nil || r.job.Model != "" }

// needsSource reports that some table has no system yet.
func (r *review) needsSource() bool {
	lacksSystem := func(t *table) bool { return t.From == "" && !t.namesSystems() }
	return r.job.From == "" && r.job.AllSteps()[0].Model == "" && slices.ContainsFunc(r.tables, lacksSystem)
}

func (r *review) findSources() (systems []*crs.CRS) {
	if r.from.system != nil {
		return []*crs.CRS{r.from.system}
	}
	for _, t := range r.tables {
		system, err := crs.Parse(t.From)
		if err == nil && !slices.ContainsFunc(systems, func(other *crs.CRS) bool { return other.ID == system.ID }) {
			systems = append(systems, system)
		}
	}
	return systems
}

func (r *review) suggestTargets() {
	var own *crs.CRS
	if len(r.sources) == 1 {
		own = r.sources[0]
	}
	for _, system := range r.points.Middle.Targets(own) {
		r.targets = append(r.targets, offerOf(system, system.ID))
	}
}

func (r *review) rehearse(ctx context.Context, env pipeline.Environment) {
	report, err := pipeline.Rehearse(ctx, r.job, env)
	if lack, isMissing := errors.AsType[*route.MissingError](err); isMissing {
		r.missing.Add(schemas.MissingGrids{Published: lack.Published, Others: lack.Others})
	}
	if err != nil {
		r.faults = append(r.faults, faultOf(tableName{}, err))
		return
	}
	r.rehearsal = report
	for i := range report.Files {
		r.takeRehearsed(&report.Files[i])
	}
}

func (r *review) takeRehearsed(file *schemas.FileReport) {
	name := file.Input.Path
	for _, t := range r.tables {
		if t.name.File != name {
			continue
		}
		t.rehearsed = file
		if at := slices.IndexFunc(file.Sheets, func(s schemas.FileReport) bool { return s.Sheet == t.name.Sheet }); at >= 0 {
			t.rehearsed = &file.Sheets[at]
		}
		if t.rehearsed.MissingGrids != nil {
			r.missing.Add(*t.rehearsed.MissingGrids)
		}
	}
	if file.Error != "" && !r.isUnread(name) && !slices.ContainsFunc(file.Questions, isBlocking) {
		lacksGrids := slices.ContainsFunc(file.Parts(), func(part schemas.FileReport) bool { return part.MissingGrids != nil })
		r.failures = append(r.failures, failure{file: name, text: file.Error, lacksGrids: lacksGrids})
	}
}

// isSettled reports that both systems are known, and that nothing is open.
func (r *review) isSettled() bool {
	return r.rehearsal != nil && r.faults == nil && r.doubts == nil && r.openQuestions() == 0
}

// canConvert also needs some file that would give a result.
func (r *review) canConvert() bool { return r.isSettled() && len(r.failures) < len(r.job.Input) }

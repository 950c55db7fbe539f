package web

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/settings"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// unattended are the keys that say where a job's files are and how it runs by itself. The page has its own ways.
var unattended = []string{"input", "output", "report", "grid_dir", "workers", "strict", "quiet", "dry_run", "skip_unchanged", "compare", "tolerance"}

// openJob puts a job's settings in the place of the choices. Reading it opens none of the files that it names.
func (d *desk) openJob(name string) error {
	file, err := schemas.LoadJob(name)
	if err != nil {
		return err
	}
	job := &file.Job
	if format, err := writer.FormatOf(job.Output); err == nil {
		job.Format = cmp.Or(job.Format, format)
	}
	job.ChangePaths(bareName)
	d.choices = choices{lastID: d.choices.lastID}
	if job.Steps != nil {
		d.choices.add(choice{settings: []schemas.Setting{{Key: stepsKey, Value: strconv.Itoa(len(job.Steps))}}, steps: job.Steps, isOpened: true})
	}
	keepApart := func(key string, system *string) {
		var heights string
		if *system, heights = splitHeights(*system); heights != "" {
			d.choices.add(choice{settings: []schemas.Setting{{Key: key, Value: heights}}, isOpened: true})
		}
	}
	keepApart(fromHeightsKey, &job.From)
	if len(job.To) == 1 {
		keepApart(toHeightsKey, &job.To[0])
	}
	var ignored []string
	for _, s := range settings.Of(job) {
		if !slices.Contains(unattended, s.Key) {
			d.choices.add(choice{settings: []schemas.Setting{s}, label: labelOfOpened(s), isOpened: true})
		} else if s.Key != "input" && !slices.Contains(ignored, s.Key) {
			ignored = append(ignored, s.Key)
		}
	}
	text := "the job " + strconv.Quote(name) + " is open, and its choices have replaced the earlier ones"
	if ignored != nil {
		text += ". These of its keys have no effect on this page, and are not in a job that is saved from it: " + strings.Join(ignored, ", ")
	}
	d.tell("%s", text)
	return nil
}

// labelOfOpened lists each setting that no control on the page shows, and each that changes how the files are read.
func labelOfOpened(s schemas.Setting) string {
	if !s.IsForReading() && (fieldOf(s.Key) != nil || sideCalled(s.Key) != "") {
		return ""
	}
	return "From the job: " + inWords(s)
}

// jobName tells the jobs that are saved for one file apart, by what they give.
func jobName(job *schemas.Job) string {
	name := stem(job)
	steps := job.AllSteps()
	if targets := steps[len(steps)-1].To; len(targets) > 0 && len(targets[0]) < 40 {
		name += " to " + targets[0]
	}
	if job.Format != "" {
		name += " as " + string(job.Format)
	}
	return bareName(strings.NewReplacer(":", " ", "/", " ").Replace(name) + ".yaml")
}

func savedJob(job *schemas.Job) ([]byte, error) {
	const heading = "# A Trigpoint job. Drop it on Trigpoint's page, or keep it beside the files that it names and use: trigpoint run JOB.yaml\n"
	text, err := job.MarshalRelativeTo(".")
	return append([]byte(heading), text...), err
}

// command does what the page would, in a folder that has the same files.
func command(job *schemas.Job) string {
	argument := func(name string) string {
		if strings.HasPrefix(name, "-") {
			name = "./" + name
		}
		return settings.Quote(name)
	}
	// Several steps can only be given in a job.
	if job.Steps != nil {
		return "trigpoint run " + argument(jobName(job))
	}
	words := []string{"trigpoint", "convert"}
	for _, input := range job.Input {
		words = append(words, argument(input))
	}
	list := slices.DeleteFunc(settings.Of(job), func(s schemas.Setting) bool { return s.Key == "input" })
	isSystem := func(s schemas.Setting) bool { return sideCalled(s.Key) != "" }
	systems := slices.DeleteFunc(slices.Clone(list), func(s schemas.Setting) bool { return !isSystem(s) })
	return strings.Join(append(words, settings.AsFlags(append(systems, slices.DeleteFunc(list, isSystem)...)...)), " ")
}

// simplify gives a job whose files are all read alike the plain settings that a person would write, which suit other files too.
func (r *review) simplify() {
	job := r.job
	var shared *schemas.Reading
	unmatched := job.For
	for _, input := range job.Input {
		own := job.Of(input, "")
		unmatched = slices.DeleteFunc(slices.Clone(unmatched), func(text string) bool { return !slices.Contains(own.For, text) })
		own.For = nil
		if shared != nil && !reflect.DeepEqual(own, shared) {
			return
		}
		shared = own
	}
	if shared == nil {
		return
	}
	job.Reading = *shared
	job.For = unmatched
	if len(job.Input) == 1 && len(r.tables) == 1 && len(job.For) > 0 {
		only := r.tables[0]
		// Its settings are about to hold for every sheet, and could make another look likelier.
		if len(only.Sheets) > 1 && !only.awaitsSheet() {
			job.Sheet, job.Sheets, job.AllSheets = only.name.Sheet, nil, false
		}
		job.Reading = *job.Of(only.name.File, only.name.Sheet)
	}
	if sheets := job.SheetList(); len(sheets) > 1 {
		job.Sheet, job.Sheets = "", sheets
	}
}

package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// These tests generate jobs on Long Island. Their expected values are identities: two ways to the same place agree.

// surface is what a height is measured from.
type surface uint8

const (
	noAxis surface = iota
	ellipsoid
	egm96
	navd88
)

// place is a system, on the first or the second of two datums.
type place struct {
	id      string
	datum   int
	surface surface
}

var (
	places = []place{
		{"EPSG:4326", 0, noAxis}, {"EPSG:32618", 0, noAxis}, {"EPSG:4979", 0, ellipsoid}, {"EPSG:4978", 0, ellipsoid},
		{"EPSG:4326+5773", 0, egm96}, {"EPSG:32618+5773", 0, egm96}, {"EPSG:4326+6360", 0, navd88},
		{"EPSG:6318", 1, noAxis}, {"EPSG:6539", 1, noAxis}, {"EPSG:6347", 1, noAxis}, {"EPSG:6319", 1, ellipsoid}, {"EPSG:6317", 1, ellipsoid},
		{"EPSG:6539+6360", 1, navd88}, {"EPSG:6347+5703", 1, navd88}, {"EPSG:6318+5773", 1, egm96},
	}
	// ownGeoid is the vertical datum whose geoid belongs to each datum.
	ownGeoid = [2]surface{egm96, navd88}
	// planes are the two that the plane model joins.
	planes = [2]place{places[1], places[8]}
)

// hop is one step of a job. Its way has the step's other keys.
type hop struct {
	to  place
	way string
	// before is the height's surface as the step starts. isStray reports one that a plane model has left on another ellipsoid.
	before  surface
	isStray bool
}

type generatedJob struct {
	from place
	hops []hop
}

// workshop is a folder with made geoids, two fitted models, and points in every system.
type workshop struct {
	t      *testing.T
	dir    string
	random *rand.Rand
	tables map[string]string
}

func tiltedGeoid(level, slope float64) string {
	return string(testenv.GTX(testenv.Lattice{West: 284, South: 39, Step: 1, Columns: 6, Rows: 5,
		Value: func(lon, lat float64) []float32 { return []float32{float32(level + slope*(lat-41) + (lon - 287))} }}))
}

func newWorkshop(t *testing.T, seed uint64) *workshop {
	testenv.NewHome(t)
	w := &workshop{t, t.TempDir(), rand.New(rand.NewPCG(seed, 1)), map[string]string{}}
	t.Chdir(w.dir)
	write(t, w.path("egm96_15.gtx"), tiltedGeoid(-31, 2))
	write(t, w.path("us_noaa_g2018u0.tif"), tiltedGeoid(-29, -3))
	write(t, w.path("own.gtx"), tiltedGeoid(12, 1))

	plane, space := "id,from_easting,from_northing,to_easting,to_northing\n", "id,from_lat,from_lon,from_height,to_lat,to_lon,to_height\n"
	for i := range 8 {
		lat, lon, noise := 40.55+0.5*float64(i%2), -73.95+0.45*float64(i/2), w.random.NormFloat64
		at := fmt.Sprintf("lat,lon\n%v,%v\n", lat, lon)
		from, to := convert(t, at, "4326", planes[0].id).row(), convert(t, at, "6318", planes[1].id).row()
		plane += fmt.Sprintf("%d,%s,%s,%v,%v\n", i, from.text("out_easting"), from.text("out_northing"), to.number("out_easting")+noise(), to.number("out_northing")+noise())
		space += fmt.Sprintf("%d,%v,%v,50,%v,%v,%v\n", i, lat, lon, lat+1e-3+1e-6*noise(), lon+1e-6*noise(), 70+0.1*noise())
	}
	trigpoint(t, plane, "fit", "-", "--method", "conformal", "--degree", "2", "--from", planes[0].id, "--to", planes[1].id, "-o", "plane.json").exits(0)
	trigpoint(t, space, "fit", "-", "--method", "helmert7", "--from", "4979", "--to", "6319", "-o", "space.json").exits(0)
	trigpoint(t, space, "fit", "-", "--method", "idw", "--from", "4979", "--to", "6319", "-o", "shifts.json").exits(0)
	return w
}

func (w *workshop) path(name string) string { return filepath.Join(w.dir, name) }

// table has two points in a system, with full covariance, under plain headers.
func (w *workshop) table(p place) string {
	if w.tables[p.id] != "" {
		return w.tables[p.id]
	}
	const points = "id,lat,lon,height,sd_e,sd_n,sd_u,corr_en,corr_eu,corr_nu\nA,40.8,-73.2,140,0.01,0.02,0.03,0.3,-0.2,0.1\nB,40.7,-73.6,35,0.02,0.01,0.05,0,0,0\n"
	base := [2]string{"EPSG:4326", "EPSG:6318"}[p.datum]
	if _, vertical, isCompound := strings.Cut(p.id, "+"); isCompound {
		base += "+" + vertical
	}
	var table strings.Builder
	for line := range strings.Lines(convert(w.t, points, base, p.id, "--replace").exits(0).stdout) {
		cells := strings.Split(line, ",")
		table.WriteString(strings.Join(cells[:len(cells)-2], ",") + "\n")
	}
	w.tables[p.id] = table.String()
	return w.tables[p.id]
}

func pickOne[T any](w *workshop, items []T) T { return items[w.random.IntN(len(items))] }

func placesWhere(test func(place) bool) []place {
	return slices.DeleteFunc(slices.Clone(places), func(p place) bool { return !test(p) })
}

// keeps reports a system that can take a height on that surface as it is.
func (p place) keeps(s surface) bool { return p.surface == noAxis || p.surface == s }

// converts reports a system whose heights the registry's geoid leads to, on the system's own datum.
func (p place) converts(s surface) bool {
	return s == ellipsoid && p.surface == ownGeoid[p.datum] || s == ownGeoid[p.datum] && p.surface == ellipsoid
}

var datumChanges = []string{
	"helmert: {tx: -22, ty: 157, tz: 176, sd_tx: 0.3, sd_ty: 0.2, sd_tz: 0.1}",
	"helmert: {tx: 1, rz: 0.3, s: 2, convention: coordinate_frame, sd_tx: 0.1, sd_rz: 0.01, sd_s: 0.02}",
	"model: space.json", "model: shifts.json", "",
}

func (w *workshop) newJob() generatedJob {
	job := generatedJob{from: pickOne(w, places)}
	at, height, isStray := job.from, max(job.from.surface, ellipsoid), false
	add := func(to place, way string) {
		job.hops = append(job.hops, hop{to, way, height, isStray})
		if at = to; to.surface != noAxis {
			height = to.surface
		}
	}
	for range 2 + w.random.IntN(3) {
		backward := map[int]string{1: ", inverse: true"}[at.datum]
		converted := placesWhere(func(p place) bool { return p.datum == at.datum && p.converts(height) })
		switch kind := w.random.IntN(6); {
		case kind == 0:
			add(planes[at.datum], "")
			add(planes[1-at.datum], "model: plane.json"+backward)
			isStray = height == ellipsoid && !isStray
		case kind == 1 && len(converted) > 0 && !isStray:
			add(pickOne(w, converted), "")
		case kind == 2 && len(converted) > 0 && !isStray && (job.from.surface != noAxis || height != ellipsoid || len(job.hops) > 0):
			add(pickOne(w, converted), "geoid: own.gtx")
		default:
			way := pickOne(w, datumChanges)
			if way != "" {
				way += backward
			}
			add(pickOne(w, placesWhere(func(p place) bool { return p.datum != at.datum && p.keeps(height) })), way)
			isStray = false
		}
	}
	return job
}

func (j generatedJob) String() string {
	text := "version: 1\ngrid_dir: .\nadd: [covariance]\ndecimals: 7\nfrom: " + j.from.id + "\nsteps:\n"
	for _, h := range j.hops {
		text += strings.TrimSuffix(fmt.Sprintf("- {to: %q, %s", h.to.id, h.way), ", ") + "}\n"
	}
	return text
}

func (w *workshop) run(job generatedJob, table string, flags ...string) outcome {
	return trigpoint(w.t, table, append([]string{"run", write(w.t, w.path("job.yaml"), job.String()), "-"}, flags...)...)
}

func (j generatedJob) before(index int) place {
	if index == 0 {
		return j.from
	}
	return j.hops[index-1].to
}

// split puts one more system into a step, on either side of what the step does.
func (w *workshop) split(job generatedJob) generatedJob {
	index := w.random.IntN(len(job.hops))
	h, from := job.hops[index], job.before(index)
	first, second := hop{way: h.way}, hop{to: h.to}
	mayConvert := h.to.surface == h.before && !h.isStray
	fits := func(p place) bool { return p.keeps(h.before) || mayConvert && p.converts(h.before) }
	switch isEarly := w.random.IntN(2) == 0; {
	case strings.Contains(h.way, "plane.json"):
		detour := pickOne(w, placesWhere(func(p place) bool { return p.datum == from.datum && p.keeps(h.before) }))
		job.hops = slices.Insert(slices.Clone(job.hops), index, hop{to: detour}, hop{to: from})
		return job
	case isEarly:
		first.way, second.way = "", h.way
		first.to = pickOne(w, placesWhere(func(p place) bool { return p.datum == from.datum && fits(p) }))
	case strings.Contains(h.way, "geoid"):
		first.to = pickOne(w, placesWhere(func(p place) bool { return p.datum == h.to.datum && p.surface == h.to.surface }))
	default:
		first.to = pickOne(w, placesWhere(func(p place) bool { return p.datum == h.to.datum && fits(p) }))
	}
	job.hops = slices.Concat(job.hops[:index], []hop{first, second}, job.hops[index+1:])
	return job
}

// withHeights ends a job in a system that shows them, since a job with no use for heights takes its datum changes at height 0.
func (w *workshop) withHeights(job generatedJob) generatedJob {
	last := job.hops[len(job.hops)-1]
	if last.to.surface == noAxis {
		to := pickOne(w, placesWhere(func(p place) bool { return p.datum == last.to.datum && p.surface == last.before }))
		job.hops = append(job.hops, hop{to: to, before: last.before, isStray: true})
	}
	return job
}

var (
	coordinateNames = []string{"lat", "lon", "easting", "northing", "height", "x", "y", "z"}
	covarianceNames = strings.Fields("cov_ee cov_en cov_nn cov_eu cov_nu cov_uu cov_xx cov_xy cov_xz cov_yy cov_yz cov_zz")
)

// disagreement compares the coordinates to 0.01 mm, and then the covariance to a part in 10,000 of its largest term.
func disagreement(want, got []record, gotPrefix string) string {
	for _, name := range slices.Concat(coordinateNames, covarianceNames) {
		for i := range want {
			tolerance := 1e-5
			if name == "lat" || name == "lon" {
				tolerance = 1e-10
			} else if slices.Contains(covarianceNames, name) {
				tolerance = 1e-4 * largestTerm(want[i])
			}
			cell, other := want[i].cells["out_"+name], got[i].cells[gotPrefix+name]
			if other != cell && (other == "" || cell == "" || math.Abs(got[i].number(gotPrefix+name)-want[i].number("out_"+name)) > tolerance) {
				return fmt.Sprintf("%s is %q, not %q, in row %d", name, other, cell, i+1)
			}
		}
	}
	return ""
}

func largestTerm(row record) (largest float64) {
	for _, name := range covarianceNames {
		if row.cells["out_"+name] != "" {
			largest = max(largest, math.Abs(row.number("out_"+name)))
		}
	}
	return largest
}

func TestAChainSplitAtAnySystemIsTheSameChain(t *testing.T) {
	w := newWorkshop(t, 12)
	for range 120 {
		job := w.withHeights(w.newJob())
		split, table := w.split(job), w.table(job.from)
		whole, parts := w.run(job, table), w.run(split, table)
		if whole.code != 0 || parts.code != 0 {
			t.Fatalf("%s%s\n%s%s", job, whole.stderr, split, parts.stderr)
		}
		if fault := disagreement(whole.rows(), parts.rows(), "out_"); fault != "" {
			t.Errorf("%s\n%s\n%s", fault, job, split)
		}
	}
}

func TestAChainThroughAFileIsTheSameChainOrSaysWhyNot(t *testing.T) {
	const jobs = 120
	w, equal := newWorkshop(t, 13), 0
	for range jobs {
		job := w.withHeights(w.newJob())
		cut, table := 1+w.random.IntN(len(job.hops)-1), w.table(job.from)
		first, second := generatedJob{job.from, job.hops[:cut]}, generatedJob{job.before(cut), job.hops[cut:]}
		halfway := w.run(first, table).exits(0).stdout
		halves := w.run(second, halfway)
		if strings.Contains(halves.stderr, "more than one set") {
			columns := map[bool]string{true: "lat=out_lat,lon=out_lon", false: "easting=out_easting,northing=out_northing"}[strings.Contains(halfway, "out_lat")]
			if strings.Contains(halfway, "out_x") {
				columns = "x=out_x,y=out_y,z=out_z"
			}
			halves = w.run(second, halfway, "--columns", columns)
		}
		fault := halves.stderr
		if halves.code == 0 {
			fault = disagreement(w.run(job, table).exits(0).rows(), halves.rows(), "out2_")
		}
		reasons := []string{"not converted with the coordinates", "carried over unchanged", "so the points have none", "geocentric coordinates need"}
		if strings.HasPrefix(fault, "cov_") {
			reasons = append(reasons, "have been through", "passed through with its height")
		}
		if fault == "" {
			equal++
		} else if !slices.ContainsFunc(reasons, func(reason string) bool { return strings.Contains(halves.stderr, reason) }) {
			t.Errorf("%s\n%s\n%s\n%s%s", fault, first, second, halfway, halves.stderr)
		}
	}
	if equal < jobs/3 {
		t.Errorf("only %d of %d jobs gave the same results", equal, jobs)
	}
}

// mixedRows gives each system's points under one header, with a crs column.
func (w *workshop) mixedRows(header []string, from place) (rows []string) {
	for _, point := range parseTable(w.t, w.table(from)) {
		cells := []string{from.id}
		for _, name := range header[1:] {
			cells = append(cells, point.cells[name])
		}
		rows = append(rows, strings.Join(cells, ",")+"\n")
	}
	return rows
}

func TestAMixedFileIsItsPartsRunSeparately(t *testing.T) {
	w := newWorkshop(t, 14)
	header := strings.Split("crs,id,lat,lon,easting,northing,height,sd_e,sd_n,sd_u,corr_en", ",")
	geocentric := strings.Split("x,y,z,sd_x,sd_y,sd_z,corr_xy,corr_xz,corr_yz", ",")
	for trial := range 30 {
		own, sources := header, placesWhere(func(p place) bool { return !strings.Contains(w.table(p), ",x,") })
		if trial%2 == 0 {
			own, sources = slices.Concat(header, geocentric), places
		}
		var parts [][]string
		for range 3 {
			parts = append(parts, w.mixedRows(own, pickOne(w, sources)))
		}
		flags := []string{"convert", "-", "--grid-dir", ".", "--to", pickOne(w, places).id, "--add", "covariance,factors"}
		if trial%3 == 0 {
			flags = append(flags, "--replace")
		}
		head := strings.Join(own, ",") + "\n"
		run := func(rows []string) (header string, results string) {
			header, results, _ = strings.Cut(trigpoint(t, head+strings.Join(rows, ""), flags...).exits(0).stdout, "\n")
			return header, results
		}
		wholeHeader, whole := run(slices.Concat(parts...))
		var joined string
		for _, part := range parts {
			partHeader, results := run(part)
			if joined += results; partHeader != wholeHeader {
				t.Errorf("%v: the columns depend on the rows:\n%s\n%s", flags, partHeader, wholeHeader)
			}
		}
		if whole != joined {
			t.Errorf("%v:\n%s\n%s", flags, whole, joined)
		}
	}
}

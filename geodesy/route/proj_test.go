package route_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the list of disagreements with PROJ")

const trialEpoch = 2020.5

// trial is one pair of systems at one place.
type trial struct {
	from, to *crs.CRS
	lon, lat float64
}

func (c *trial) question() testenv.ProjQuestion {
	unit := 1.0
	if c.from.Grads {
		unit = 0.9
	}
	lon := (geodesy.Degrees(c.lon) - c.from.PrimeMeridian).Signed().Degrees()
	return testenv.ProjQuestion{
		From: strings.TrimPrefix(c.from.ID, "EPSG:"), To: strings.TrimPrefix(c.to.ID, "EPSG:"),
		Place: []float64{c.lon, c.lat}, Points: [][4]float64{{lon / unit, c.lat / unit, 0, trialEpoch}},
	}
}

// outcome is ours for a trial.
type outcome struct {
	geodesy.Point
	err      error
	accuracy float64
	// steps are the registry's names of the operations, but for memberships.
	steps   []string
	remarks []string
}

// run permits any accuracy, since PROJ passes over a missing grid without a word.
func (c *trial) run(grids *grid.Library, via ...int) (o outcome) {
	way, err := route.Plan(route.Request{From: c.from, To: c.to, Grids: grids, Via: via})
	if err != nil {
		return outcome{err: err}
	}
	start := geodesy.Point{Coord: geodesy.Vector{float64(geodesy.Degrees(c.lon)), float64(geodesy.Degrees(c.lat))}, Epoch: trialEpoch}
	o.Point = start
	if o.err = way.Apply(&o.Point); o.err != nil {
		way, _ = route.Plan(route.Request{From: c.from, To: c.to, Grids: grids, Via: via, Accuracy: math.Inf(1)})
		o.Point = start
		o.err = way.Apply(&o.Point)
	}
	for _, stage := range way.Stages() {
		o.accuracy += *cmp.Or(stage.Accuracy, new(math.Inf(1)))
		if code, isCoded := strings.CutPrefix(strings.Fields(stage.Name)[0], "EPSG:"); isCoded {
			number, _ := strconv.Atoi(code)
			row, _ := epsg.Operations.Find(number)
			o.steps = append(o.steps, row.Name)
		}
	}
	o.remarks = way.Remarks()
	return o
}

// distance is from our result to PROJ's, in metres.
func (c *trial) distance(ours *outcome, theirs []float64) float64 {
	unit, shape := 1.0, c.to.Datum.Ellipsoid
	if c.to.Grads {
		unit = 0.9
	}
	there := shape.Geocentric(geodesy.Degrees(theirs[0]*unit)+c.to.PrimeMeridian, geodesy.Degrees(theirs[1]*unit), 0)
	return shape.Geocentric(ours.Lon(), ours.Lat(), 0).Sub(there).Norm()
}

// trials has every current geographic system, at the middle of its area, to WGS 84 and to its country's present datum.
// A country is known by the name of the system's area.
func trials(t *testing.T) (all []trial) {
	var systems []*crs.CRS
	for _, row := range epsg.Systems.All() {
		if row.Kind == epsg.Geographic2D && !row.Deprecated {
			system, err := crs.Parse(strconv.Itoa(row.Code))
			if err != nil {
				t.Fatal(err)
			}
			systems = append(systems, system)
		}
	}
	wgs84, _ := crs.Parse("4326")
	present := presentDatums(t)
	for _, from := range systems {
		c := trial{from: from, to: wgs84, lat: (from.Area.South + from.Area.North) / 2}
		c.lon = geodesy.Degrees(from.Area.West + from.Area.Width()/2).Signed().Degrees()
		if place, isAtSea := placesOnLand[from.ID]; isAtSea {
			c.lon, c.lat = place[0], place[1]
		}
		if from.ID != wgs84.ID {
			all = append(all, c)
		}
		if c.to = presentDatumOf(&c, present); c.to != nil && c.to.Datum.Code != from.Datum.Code {
			all = append(all, c)
		}
	}
	return all
}

// placesOnLand serve for the systems whose areas have their middles far from any of their ground.
var placesOnLand = map[string][2]float64{
	"EPSG:4267": {-98.5, 39.2}, "EPSG:4269": {-98.5, 39.2}, "EPSG:4152": {-149.9, 61.2}, "EPSG:4759": {-149.9, 61.2},
	"EPSG:8860": {-66.1, 18.4}, "EPSG:6318": {-98.5, 39.2}, "EPSG:4230": {-3.7, 40.4}, "EPSG:4258": {8.7, 50.1},
}

func presentDatums(t *testing.T) (systems []*crs.CRS) {
	text, err := os.ReadFile(filepath.Join("testdata", "present_datums.txt"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line[0] == '#' {
			continue
		}
		for name := range strings.SplitSeq(line, ";") {
			system, err := crs.Parse(name)
			if err != nil {
				t.Fatal(err)
			}
			systems = append(systems, system)
		}
	}
	return systems
}

// presentDatumOf takes, of those that hold the place, the one that names the system's country and has the smallest area.
func presentDatumOf(c *trial, present []*crs.CRS) (found *crs.CRS) {
	country, _, _ := strings.Cut(c.from.Area.Name, " - ")
	isContinent := slices.Contains([]string{"Europe", "North America", "South America", "Asia", "Africa"}, country)
	for _, system := range present {
		isOwn := strings.Contains(system.Area.Name+system.Area.Description, country) ||
			isContinent && slices.Contains([]string{"ETRS89", "NAD83(2011)", "SIRGAS 2000"}, system.Name)
		if isOwn && system.Area.Holds(geodesy.Degrees(c.lon), geodesy.Degrees(c.lat)) && (found == nil || system.Area.Size() < found.Area.Size()) {
			found = system
		}
	}
	return found
}

// stepsOfProj lists the codes of the operations that PROJ's name for a route has.
func stepsOfProj(name string, codes map[string]int) (steps []int) {
	for part := range strings.SplitSeq(name, " + ") {
		if code := codes[strings.TrimPrefix(part, "Inverse of ")]; code > 0 {
			steps = append(steps, code)
		}
	}
	return steps
}

// PROJ inverts a rotation by transposing it, which costs it up to a few millimetres.
const sameResult = 0.003

// reason says why the two differ, or is empty if they do not. It fails the test where nothing explains a difference.
func (c *trial) reason(t *testing.T, ours *outcome, theirs *testenv.ProjAnswer, grids *grid.Library, codes map[string]int) string {
	hasTheirs := len(theirs.Results) > 0 && theirs.Results[0] != nil
	switch {
	case ours.err != nil && !hasTheirs:
		return ""
	case !hasTheirs:
		return "PROJ finds no route"
	case ours.err == nil && c.distance(ours, theirs.Results[0]) < sameResult:
		return ""
	}
	// Whichever route PROJ takes, we must get its result by that route.
	steps := stepsOfProj(theirs.Name, codes)
	alike := c.run(grids, steps...)
	switch {
	case alike.err != nil || len(steps) == 0 || c.distance(&alike, theirs.Results[0]) >= sameResult:
		t.Errorf("%s to %s: PROJ takes %s, but by that route we differ: %v, %v", c.from, c.to, theirs.Name, alike.Operations, alike.err)
		return "unexplained"
	case ours.err != nil:
		t.Errorf("%s to %s: %v, though PROJ's route works", c.from, c.to, ours.err)
	case ours.accuracy < alike.accuracy:
		return "ours is stated to be more accurate"
	case strings.Contains(strings.Join(ours.remarks, " "), "the usual route is kept"):
		return "ours is established, and the summary names the later one"
	case isAny(steps, func(row *epsg.Operation) bool { return row.Superseded }):
		return "PROJ's is superseded, or its remarks advise against it"
	case isAny(steps, func(row *epsg.Operation) bool { return row.Kind == epsg.TimeSpecific }):
		return "PROJ's holds at one epoch only"
	case c.isOfAnotherRegion(grids, steps):
		return "PROJ's is meant for another region"
	case ours.accuracy == alike.accuracy:
		return "both are stated to be as accurate"
	case slices.ContainsFunc(steps, isOfWGS84) && !strings.Contains(strings.Join(ours.steps, " "), "WGS 84"):
		return "PROJ's is a detour through WGS 84"
	}
	t.Errorf("%s to %s: nothing explains %v (%g m) in place of %s (%g m)", c.from, c.to, ours.Operations, ours.accuracy, theirs.Name, alike.accuracy)
	return "unexplained"
}

func isOfWGS84(code int) bool {
	row, _ := epsg.Operations.Find(code)
	return strings.HasSuffix(strings.TrimRight(row.Name, "(0123456789) "), "to WGS")
}

func isAny(codes []int, test func(*epsg.Operation) bool) bool {
	return slices.ContainsFunc(epsg.Operations.FindAll(codes...), func(row epsg.Operation) bool { return test(&row) })
}

func (c *trial) isOfAnotherRegion(grids *grid.Library, via []int) bool {
	way, err := route.Plan(route.Request{From: c.from, To: c.to, Grids: grids, Via: via})
	return err == nil && way.Choices()[0].Candidates[0].Misfit
}

// It takes half a minute, so this is one of the Makefile's SWEEPS.
func TestEveryGeographicSystemAgainstProj(t *testing.T) {
	t.Setenv("PROJ_DATA", t.TempDir())
	t.Setenv("HOME", t.TempDir())
	folder, all := testenv.Reference(t, "grids"), trials(t)
	var questions []testenv.ProjQuestion
	for _, c := range all {
		questions = append(questions, c.question())
	}
	codes := map[string]int{}
	for _, row := range epsg.Operations.All() {
		codes[row.Name] = row.Code
	}
	grids, agreed := grid.NewLibrary(folder), 0
	list := "from\tto\tlongitude and latitude\tmetres apart\treason\tours\tPROJ's\n"
	for i, theirs := range testenv.Proj(t, questions, folder) {
		c := &all[i]
		ours := c.run(grids)
		reason, apart := c.reason(t, &ours, &theirs, grids, codes), ""
		if ours.err == nil && len(theirs.Results) > 0 && theirs.Results[0] != nil {
			apart = fmt.Sprintf("%.2f", c.distance(&ours, theirs.Results[0]))
		}
		switch {
		case reason != "":
			list += fmt.Sprintf("%s\t%s\t%.3f %.3f\t%s\t%s\t%s\t%s\n", c.from, c.to, c.lon, c.lat, apart, reason, strings.Join(ours.steps, " + "), routeOfProj(theirs.Name))
		case apart != "":
			agreed++
		}
	}
	t.Logf("of %d trials, %d agree and %d are listed; the rest have no route in either", len(all), agreed, strings.Count(list, "\n")-1)
	if agreed < 600 {
		t.Errorf("only %d results agree", agreed)
	}
	compareWithFile(t, list, filepath.Join("testdata", "proj_disagreements.tsv"))
}

// routeOfProj leaves out the steps that change only the form of the coordinates.
func routeOfProj(name string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(name, " + "), func(step string) bool {
		return strings.Contains(step, "Conversion from") || strings.Contains(step, "Null geographic") || strings.Contains(step, "axis order")
	}), " + ")
}

func compareWithFile(t *testing.T, got, path string) {
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, side := range [][3]string{{got, string(want), "is not listed"}, {string(want), got, "no longer occurs"}} {
		for line := range strings.Lines(side[0]) {
			if !strings.Contains(side[1], line) {
				t.Errorf("this disagreement %s; if that is right, run the test with -update:\n%s", side[2], line)
			}
		}
	}
}

package cli_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/schemas"
)

func compare(t *testing.T, old, current, system string, flags ...string) outcome {
	t.Helper()
	return trigpoint(t, "", append([]string{"compare", write(t, "old.csv", old), write(t, "new.csv", current), "--crs", system}, flags...)...)
}

func changesOf(run outcome) string {
	run.t.Helper()
	var changes []string
	for _, row := range run.rows() {
		changes = append(changes, row.text("id")+" "+row.text("out_change"))
	}
	return strings.Join(changes, ", ")
}

func hasChanges(run outcome, want string) {
	if run.t.Helper(); changesOf(run) != want {
		run.t.Errorf("the changes are %s; want %s", changesOf(run), want)
	}
}

func TestCompareWithoutSigmas(t *testing.T) {
	const old = "id,easting,northing,height\nA,100,200,10\nB,110,200,10\nC,120,200,10\nD,130,200,10\n"
	const current = "Northing,Easting,Height,Point\n200.04,109.97,10,B\n200,100.001,10,A\n200,120,9.98,C\n200,140,10,E\n"
	run := compare(t, old, current, "local").exits(0)
	hasChanges(run, "B moved, A same, C moved, E added, D removed")
	run.rows()[0].near("out_de", -0.03, 0).near("out_dn", 0.04, 0).near("out_distance", 0.05, 0)
	run.rows()[2].near("out_du", -0.02, 0).near("out_distance", 0, 0)
	hasChanges(compare(t, old, current, "local", "--tolerance", "0.02"), "B moved, A same, C same, E added, D removed")
	compare(t, old, current, "local", "--tolerance", "-1").refuses(2, "--tolerance")
}

func TestCompareByTheEllipseOfTheDifference(t *testing.T) {
	// The difference has sigmas of 0.05 east and 0.005 north, and the 95% ellipse is at 2.4477 of them.
	old, current := "id,easting,northing,sd_e,sd_n\n", "id,easting,northing,sd_e,sd_n\n"
	for i, shift := range [][2]float64{{0.122, 0}, {0.123, 0}, {0, 0.0122}, {0, 0.0123}, {0.09, 0.009}} {
		old += fmt.Sprintf("%d,0,0,0.03,0.003\n", i)
		current += fmt.Sprintf("%d,%g,%g,0.04,0.004\n", i, shift[0], shift[1])
	}
	hasChanges(compare(t, old, current, "local").exits(0), "0 same, 1 moved, 2 same, 3 moved, 4 moved")
}

func TestCompareOnTheEllipsoidAndInFeet(t *testing.T) {
	// At the equator an arc-second is a/206264.8 along it, and a(1-e²)/206264.8 along the meridian.
	compare(t, "id,lat,lon\nA,0,10\n", "id,lat,lon\nA,0 00 01,10 00 01\n", "4326").row().near("out_de", 30.9221, 1e-4).near("out_dn", 30.7151, 1e-4)

	const start = "id,easting,northing\nA,1000000,200000\n"
	moved := strings.Replace(start, "200000", "200000.1", 1)
	compare(t, start, moved, "2263", "--tolerance", "0.03").says("US survey foot").row().is("out_change", "moved").near("out_dn", 0.1, 0)
	compare(t, start, moved, "2263", "--tolerance", "0.031").row().is("out_change", "same")
}

func TestAPointThatCannotBeReadIsNotRemoved(t *testing.T) {
	rows := compare(t, "id,easting,northing\nA,1,2\nB,3,4\n", "id,easting,northing\nA,1,2\nB,x,4\n", "local").exits(3).rows()
	if rows[1].is("out_change", "").has("error", "easting"); len(rows) != 2 {
		t.Errorf("there are %d rows", len(rows))
	}
}

func TestAJobSaysWhatChanged(t *testing.T) {
	const first = "id,easting,northing\nA,300000,800000\nB,300100,800000\nC,300200,800000\n"
	const second = "id,easting,northing\nA,300000,800000\nB,300100.3,800000.4\nD,300300,800000\n"
	for _, settings := range []string{
		"to: 4267\noutput: out.csv", "to: 4267\noutput: out.xlsx\nout_angles: dms", "to: 4267\noutput: out.csv\nreplace: true\nout_angles: packed-dms",
		"steps: [{to: 4267, keep: geo}, {to: 26719}]\noutput: out.csv",
	} {
		dir, job := office(t, "version: 1\nfrom: NB1977\ninput: a.csv\ncompare: true\nreport: [run.json, run.html]\n"+settings, map[string]string{"a.csv": first})
		trigpoint(t, "", "run", job).exits(0).says("no earlier output")
		trigpoint(t, "", "run", job).exits(0)
		if changes := readReport(t, dir, "run.json").Files[0].Changes; changes == nil || changes.Same != 3 || changes.Points != nil {
			t.Fatalf("%s: the same input gives %+v", settings, changes)
		}
		write(t, filepath.Join(dir, "a.csv"), second)
		trigpoint(t, "", "run", job, "--quiet").exits(0).says("1 point moved", "1 added", "1 removed")
		points := readReport(t, dir, "run.json").Files[0].Changes.Points
		if len(points) != 3 || points[0].ID != "B" || points[1].Change != schemas.Added || points[2].ID != "C" {
			t.Fatalf("%s: %+v", settings, points)
		}
		testenv.Near(t, "the move", *points[0].Distance, 0.5, millimetre)
		contains(t, read(t, dir, "run.html"), "<svg", "against its last output")
	}
}

func TestAJobComparesEachSheet(t *testing.T) {
	sheets := func(north string) string {
		return bookOf(t, twoPoints, func(book *excelize.File) {
			fill(t, book, "East", [][]string{{"id", "lat", "lon"}, {"A", north, "-63"}})
		})
	}
	dir, job := office(t, "version: 1\nfrom: 4326\nto: 32620\noutput: out.xlsx\nall_sheets: true\ncompare: true\nreport: run.json\n", nil)
	trigpoint(t, "", "run", job, sheets("0")).exits(0)
	trigpoint(t, "", "run", job, sheets("0.00001")).exits(0)
	parts := readReport(t, dir, "run.json").Files[0].Sheets
	if parts[0].Changes.Same != 2 || parts[1].Changes.Moved != 1 {
		t.Errorf("the changes are %+v and %+v", parts[0].Changes, parts[1].Changes)
	}
}

// changesBetween converts two tables to one output, each with its own flags, and gives the second run's changes.
func changesBetween(t *testing.T, first, firstFlags, second, secondFlags string) *schemas.Changes {
	t.Helper()
	dir := t.TempDir()
	common := []string{"convert", "-", "--compare", "-o", filepath.Join(dir, "out.csv"), "--report", filepath.Join(dir, "run.json")}
	trigpoint(t, first, append(common, strings.Fields(firstFlags)...)...).exits(0)
	run := trigpoint(t, second, append(common, strings.Fields(secondFlags)...)...).exits(0)
	changes := readReport(t, dir, "run.json").Files[0].Changes
	if changes == nil {
		t.Fatalf("%s: %s", secondFlags, run.stderr)
	}
	return changes
}

func TestAChangedJobMovesNoPoint(t *testing.T) {
	const table = "id,easting,northing\nA,300000.123,800000.456\nB,400100.789,800000.321\n"
	for first, second := range map[string]string{
		"--to 26719": "--to 26719 --replace", "--to 4267 --out-angles packed-dms": "--to 4267", "--to 4267": "--to 4267 --out-angles packed-dms",
		"--to 26720": "--to 26719 --prefix utm_", "--to 26719 --decimals 1": "--to 26719",
	} {
		if changes := changesBetween(t, table, "--from NB1977 "+first, table, "--from NB1977 "+second); changes.Same != 2 {
			t.Errorf("from %s to %s: %+v", first, second, changes)
		}
	}
}

func TestAPassedHeightIsComparedInItsOwnUnit(t *testing.T) {
	const onGrid, geographic = "id,easting,northing,elev\nA,1000000,200000,60\n", "id,lat,lon,elev\nA,40.7,-73.9,60\n"
	const usFoot = 1200.0 / 3937
	for _, c := range []struct {
		table, flags string
		up           float64
	}{
		{onGrid, "--from 2263 --to 26918", usFoot}, {onGrid, "--from 2263 --to 4269 --replace", usFoot},
		{geographic, "--from 4269+6360 --to 26918", usFoot}, {geographic, "--from 4269 --to 26918 --height-unit us-ft", usFoot},
		{geographic, "--from 4269 --to 2263 --replace", 1}, {geographic, "--from 4269+5703 --to 2263+6360", 1},
	} {
		changes := changesBetween(t, c.table, c.flags, strings.Replace(c.table, ",60", ",61", 1), c.flags)
		if changes.Moved != 1 {
			t.Fatalf("%s: %+v", c.flags, changes)
		}
		testenv.Near(t, c.flags, *changes.Points[0].Up, c.up, 1e-4)
	}
	unclear := strings.Replace(geographic, "elev", "elev (ft)", 1)
	contains(t, changesBetween(t, unclear, "--from 4269 --to 26918", unclear, "--from 4269 --to 26918").Rule, "heights were not compared")
}

func TestTheSheetsThatComeAndGoAreChanges(t *testing.T) {
	with := func(sheet string) string {
		return bookOf(t, twoPoints, func(book *excelize.File) { fill(t, book, sheet, [][]string{{"id", "lat", "lon"}, {"C", "45", "-63"}}) })
	}
	_, job := office(t, "version: 1\nfrom: 4326\nto: 32620\noutput: out.xlsx\nall_sheets: true\ncompare: true\nquiet: true\n", nil)
	trigpoint(t, "", "run", job, bookOf(t, twoPoints)).exits(0)
	trigpoint(t, "", "run", job, with("East")).exits(0).says(`"East": added: C`)
	trigpoint(t, "", "run", job, bookOf(t, twoPoints)).exits(0).says("1 point removed, and 2 the same", "removed: C")
}

func TestCompareTwoSheets(t *testing.T) {
	book := bookOf(t, twoPoints, func(book *excelize.File) { fill(t, book, "Later", twoPoints[:3]) })
	trigpoint(t, "", "compare", book, book, "--crs", "4326", "--sheet", "Later", "--old-sheet", "Earlier").refuses(1, "--old-sheet "+firstSheet)
	hasChanges(trigpoint(t, "", "compare", book, book, "--crs", "4326", "--sheet", "Later", "--old-sheet", firstSheet, "--tolerance", "20mm").exits(0), "A same, B removed")
	hasChanges(trigpoint(t, "", "compare", bookOf(t, twoPoints), book, "--crs", "4326", "--sheet", "Later").exits(0), "A same, B removed")
}

func TestAWordForAHeightHidesNoMove(t *testing.T) {
	const table, flags = "id,easting,northing,height\nA,500000,5100000,TBC\nB,500100,5100000,20\n", "--from 26919 --to 4269"
	moved := strings.Replace(table, "500000", "500003", 1)
	if changes := changesBetween(t, table, flags, moved, flags); changes.Moved != 1 || changes.Same != 1 {
		t.Errorf("%+v", changes)
	}
	if changes := changesBetween(t, table, flags, moved, flags+" --tolerance 4"); changes.Same != 2 {
		t.Errorf("within the tolerance: %+v", changes)
	}
}

func TestAnEditedOutputIsMentioned(t *testing.T) {
	dir, job := office(t, jobStart+"input: a.csv\nskip_unchanged: true\nquiet: true\nreport: run.html\n", map[string]string{"a.csv": goodTable})
	for range 2 {
		trigpoint(t, "", "run", job).exits(0)
	}
	contains(t, read(t, dir, "run.html"), "Nothing has changed: 1 file skipped")
	write(t, filepath.Join(dir, "a.out.csv"), read(t, dir, "a.out.csv")+"checked\n")
	trigpoint(t, "", "run", job).exits(0).says("had been edited")
}

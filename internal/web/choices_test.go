package web_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/internal/web"
)

const unitlessSigmas = "id,lat,lon,sd_lat,sd_lon\nA,46.5,-66.5,0.01,0.01\n"

func TestAnAnswerHoldsForItsOwnFileAlone(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", unitlessSigmas)
	s.Choose("4326", "32619")
	commandIs(t, s.Press("Arc-seconds"), "trigpoint convert a.csv --from 4326 --to 32619 --sd-unit arcsec")
	says(t, s.Drop("b.csv", unitlessSigmas), "First answer 1 question", `b.csv: "sd_lat"`)
	commandIs(t, s.Press("Metres"), "trigpoint convert a.csv b.csv --from 4326 --to 32619 --for a.csv:sd_unit=arcsec --for b.csv:sd_unit=m")
	commandIs(t, s.Do("do/remove?file=a.csv", ""), "trigpoint convert b.csv --from 4326 --to 32619 --sd-unit m")
	says(t, s.Press("Undo"), "First answer 1 question")
}

func TestAResultGoesWhenAChoiceChanges(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", caister)
	before := s.Choose("4277", "27700")
	testenv.Contains(t, s.Convert(), caisterOnGrid)
	omits(t, s.Do("do/set?key=decimals", "1").Text(), "Download")
	if reply, _ := s.Send("GET", "results/0/a.out.csv", nil); reply.StatusCode != http.StatusGone {
		t.Errorf("the earlier result: %s", reply.Status)
	}
	// Another tab, or a slow one, still has the earlier button.
	_, stale, _ := strings.Cut(string(before), `data-url="do/convert`)
	stale, _, _ = strings.Cut(stale, `"`)
	says(t, s.Do("do/convert"+stale, ""), "A choice had just changed")
	testenv.Contains(t, s.Convert(), "651409.9,313177.3")
}

func TestAFaultyValueStopsTheConversion(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", caister)
	s.Choose("4277", "27700")
	for _, c := range []struct{ control, value, message string }{
		{"key=decimals", "12", "from 0 to 9"}, {"key=epoch", "2020,5", "not a number"}, {"key=epoch", "20", "decimal year"},
		{"key=header_row&file=a.csv", "one", "not a number"}, {"key=helmert&part=tx", "1,5", "not a number"},
		{"key=to_ground&part=combined", "0,9999", "needs a number"}, {"key=default_sd&file=a.csv", "0.01", "give east, north"},
	} {
		view := s.Do("do/set?"+c.control, c.value)
		testenv.Contains(t, strings.ToLower(view.Text()), c.message, "first see what stands in the way")
		testenv.Contains(t, string(view), `value="`+c.value+`"`)
		commandIs(t, s.Do("do/set?"+c.control, ""), "trigpoint convert a.csv --from 4277 --to 27700")
	}
}

func TestRolesAndSheets(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "name,alpha,omega\nCaister,313177.2703,651409.9029\n")
	s.Choose("27700", "4277")
	s.Do("do/role?file=a.csv&column=1", "easting")
	s.Do("do/role?file=a.csv&column=2", "northing")
	// They were the wrong way round.
	s.Do("do/role?file=a.csv&column=1", "northing")
	commandIs(t, s.Do("do/role?file=a.csv&column=2", "easting"), "trigpoint convert a.csv --from 27700 --to 4277 --columns easting=omega --columns northing=alpha")
	testenv.Contains(t, s.Convert(), "52.6575703")

	s.Press("Start again")
	says(t, s.Drop("office.xlsx", sample(t, "office.xlsx")), "could each hold the points")
	s.Choose("NB1977", "4267")
	const start = `trigpoint convert office.xlsx --from NB1977 --to 4267 `
	s.Do("do/sheet?file=office.xlsx&sheet=South+site", "true")
	commandIs(t, s.Do("do/set?key=default_sd&file=office.xlsx&sheet=South+site", "1,1"), start+`--sheet "South site" --default-sd 1,1`)
	commandIs(t, s.Do("do/sheet?file=office.xlsx&sheet=North+site", "true"), start+`--sheet "South site" --sheet "North site" --for "South site:default_sd=1,1"`)
	says(t, s.Do("do/set?key=format", "csv"), "a .csv file holds one table")
	s.Do("do/set?key=format", "")
	commandIs(t, s.Do("do/sheet?file=office.xlsx&sheet=South+site", ""), start+`--sheet "North site"`)
	says(t, s.Do("do/sheet?file=office.xlsx&sheet=North+site", ""), "At least one sheet")
}

func TestHeightsAreChosenApart(t *testing.T) {
	s := serve(t, web.Options{})
	site := testenv.ServeGrids(t, "")
	s.Drop("a.csv", "id,lat,lon,height\nA,51.5,-0.1,100\n")
	s.Choose("EPSG:4258", "EPSG:4258")
	s.Do("do/heights?side=from", "ellipsoid")
	says(t, s.Do("do/heights?side=to", "5701"), "Grid needed", testenv.OSGM15)
	view := s.Drop(testenv.OSGM15, string(site.Files[testenv.OSGM15]))
	commandIs(t, view, "trigpoint convert a.csv --from EPSG:4937 --to EPSG:4258+5701 --grid-dir .")
	testenv.Contains(t, s.Convert(), ",55.0000,")
	s.Do("do/heights?side=from", "5701")
	commandIs(t, s.Do("do/heights?side=to", "ellipsoid"), "trigpoint convert a.csv --from EPSG:4258+5701 --to EPSG:4937 --grid-dir .")
	testenv.Contains(t, s.Convert(), ",145.0000,")
}

func TestACoarserRouteIsOneButtonAway(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,lat,lon\nA,51.5,-0.1\n")
	omits(t, s.Choose("4258", "27700").Text(), "--accuracy", "grids fetch", "--grid-dir")
	says(t, s.Press("Do without, and accept errors of 3 m"), "Positions to 3 m", "1 ready")
}

func TestASavedJobOpensAsItWas(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", unitlessSigmas)
	s.Choose("EPSG:4326", "EPSG:32619")
	s.Press("Metres")
	s.Do("do/set?key=add&part=factors", "true")
	s.Do("do/set?key=add&part=mgrs", "true")
	command := s.Do("do/set?key=to_ground&part=surface", "1.0001").Command()
	job, result := s.Get("job"), s.Convert()
	s.Press("Start again")
	s.Drop("a.yaml", job)
	view := s.Drop("a.csv", unitlessSigmas)
	commandIs(t, view, command)
	says(t, view, "Unit of the sigmas: Metres")
	if again := s.Convert(); again != result {
		t.Errorf("the result was %s, and is now %s", result, again)
	}
	says(t, s.Drop("bad.yaml", "version: 1\nform: 4326\n"), `"bad.yaml" was not added`, `line 2: unknown key "form"`)
	commandIs(t, s.View(), command)
}

func TestAJobOfSeveralStepsAsksForItsModel(t *testing.T) {
	s := serve(t, web.Options{Files: []string{filepath.Join(samples, "jobs", "site.yaml"), filepath.Join(samples, "site-points.csv"), samples}})
	s.Await(`"samples" was not added: it is not a file`)
	says(t, s.View(), "The job names site.json")
	says(t, s.Drop("site.json", sample(t, "site.json")), "The job's 2 steps", "4 ready", `trigpoint run "site-points to EPSG 26719.yaml"`)
	testenv.Contains(t, s.Convert(), "nb_easting", "out_easting")
	if _, err := os.Stat(filepath.Join(samples, "site-points.out.csv")); err == nil {
		t.Error("a result was written beside the user's own file")
	}
}

func TestTheMapHasEveryStrayPoint(t *testing.T) {
	s := serve(t, web.Options{})
	var table strings.Builder
	table.WriteString("id,easting,northing,sd_e,sd_n\nCaister,651409.9029,313177.2703,0.03,0.01\n")
	for row := range 60_000 {
		fmt.Fprintf(&table, "P,%d,300000,,\n", 400_000+row)
		if row == 40_000 {
			table.WriteString("stray,400000,3000000,,\n")
		}
	}
	s.Drop("a.csv", table.String())
	// No target is needed.
	says(t, s.Do("do/system?side=from", "27700"), "1 of the 60,002 points lies outside", "an even sample")
	var points []struct {
		ID                              string
		Lon, Lat, Major, Minor, Azimuth float64
		Outside                         bool
	}
	if err := json.Unmarshal([]byte(s.Get("points")), &points); err != nil {
		t.Fatal(err)
	}
	first, last := points[0], points[len(points)-1]
	testenv.Near(t, "latitude", first.Lat, testenv.DMS(52, 39, 27.2531), 1e-8)
	testenv.Near(t, "longitude", first.Lon, testenv.DMS(1, 43, 4.5177), 1e-8)
	testenv.Near(t, "major axis", first.Major, 0.03, 1e-4)
	// Grid east, turned by the convergence that the Ordnance Survey gives for the point.
	testenv.Near(t, "azimuth", first.Azimuth, 90+testenv.DMS(2, 57, 26.5561), 1e-3)
	if last.ID != "stray" || !last.Outside || len(points) > 50_000 {
		t.Errorf("the last of %d points is %+v", len(points), last)
	}
}

func TestEveryRejectedRowIsListed(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", caister+strings.Repeat("good,52,1\ngood,52,1\nbad,north,1\n", 8)+"good,52,1\n")
	says(t, s.Choose("4277", "27700"), "8 cannot be converted")
	says(t, s.Press("start"), "18 points converted; 8 rows rejected", "5bad Rejected", "26bad Rejected")
}

func TestAFactorThatIsUpsideDownIsTurnedByAButton(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("surface.csv", sample(t, "surface.csv"))
	says(t, s.Choose("6588", "6318"), "give the factor")
	says(t, s.Do("do/set?key=from_ground&part=combined", "1.00014"), "fits this place only as a surface factor", "something to check")
	commandIs(t, s.Press("It is a surface factor"), "trigpoint convert surface.csv --from 6588 --to 6318 --from-ground surface=1.00014")
	testenv.Contains(t, s.Get("systems?side=to&words=new+braunfels+texas+south+central"), "new braunfels", "EPSG:32140")
}

package crs_test

import (
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"epsg:27700": "EPSG:27700", " 4326 ": "EPSG:4326", "EPSG::4326": "EPSG:4326", "WGS84": "EPSG:4326", "wgs 84 / utm zone 20n": "EPSG:32620",
		"EPSG:27700+5701": "EPSG:27700+5701", "EPSG:27700 + EPSG:5701": "EPSG:27700+5701", "nb1977+5713": "NB1977+5713", "Local": "local",
		"OSGB36 / British National Grid + ODN height": "EPSG:7405",
	} {
		if system, err := crs.Parse(text); err != nil || system.ID != want {
			t.Errorf("%q gives %v, %v; want %s", text, system, err, want)
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	const utm = "+proj=utm +zone=20 +datum=WGS84"
	for text, want := range map[string]string{
		"EPSG:8441": "Laborde", "EPSG:8857": "Equal Earth", "EPSG:1": "not a coordinate system", "EPSG:5701": "heights only", "Atlantis": "trigpoint crs",
		"EPSG:4979+5701": "cannot take", "EPSG:4326+4326": "not a vertical", "": "no coordinate system",
		utm + " +zoen=3": "+zoen", utm + " +lat_1=3": "+lat_1", utm + " +zone=21": "twice", utm + " +units=furlong": "furlong", utm + " +nadgrids=x.gsb": "--grid",
		utm + " +ellps=intl": "not that of", "+proj=utm +datum=WGS84": "+zone", "+proj=robin +datum=WGS84": "robin", "+proj=tmerc": "no ellipsoid",
		"+proj=tmerc +k=x +ellps=intl": "+k", "+proj=tmerc +k=0 +ellps=intl": "scale", "+proj=stere +lat_0=45 +ellps=intl": "sterea",
		"+proj=lcc +lat_1=30 +lat_2=-30 +ellps=intl": "cone", "+init=epsg:4326": "EPSG:", "+proj=longlat +a=1 +b=0.5": "flattening",
	} {
		if _, err := crs.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want an error with %q", text, err, want)
		}
	}
}

func TestEverySystemBuildsOrNamesItsMethod(t *testing.T) {
	for _, row := range epsg.Systems.All() {
		_, err := crs.Parse(fmt.Sprint(row.Code))
		if err != nil && row.Kind != epsg.Vertical && !row.Deprecated && !strings.Contains(err.Error(), "its projection method") {
			t.Error(err)
		}
	}
}

// PROJ's own string for a system must mean what the registry's entry does.
func TestProjStringsMatchTheRegistry(t *testing.T) {
	testenv.Need(t, "projinfo")
	for _, code := range strings.Fields("32720 27700 2046 28992 27572 2263 3078 29873 2056 3395 3994 3857 32661 3031 3413 5070 3035 2066 5880 2062") {
		text, err := exec.Command("projinfo", "-q", "-o", "PROJ", "EPSG:"+code).Output()
		if err != nil {
			t.Fatal(err)
		}
		byCode, _ := crs.Parse(code)
		byString, err := crs.Parse(string(text))
		if err != nil {
			t.Fatal(err)
		}
		lon, lat := geodesy.Degrees(byCode.Area.West+0.3*byCode.Area.Width()), geodesy.Degrees(0.3*byCode.Area.South+0.7*byCode.Area.North)
		e1, n1, _, _ := byCode.Projection.Forward(lon, lat)
		e2, n2, _, _ := byString.Projection.Forward(lon, lat)
		testenv.Near(t, "EPSG:"+code, math.Hypot(e1-e2, n1-n2), 0, 1e-4)
		if testenv.Near(t, "unit", byString.Unit.Metres, byCode.Unit.Metres, 1e-12); byString.AxisSigns() != byCode.AxisSigns() {
			t.Errorf("EPSG:%s: the axes differ", code)
		}
	}
}

func TestAreasAcrossTheAntimeridian(t *testing.T) {
	alaska := crs.Area{West: 172, East: -130, South: 51, North: 72}
	for lon, want := range map[float64]bool{175: true, 180: true, -180: true, -140: true, 170: false, -120: false} {
		if alaska.Holds(geodesy.Degrees(lon), geodesy.Degrees(60)) != want {
			t.Errorf("longitude %g: want %v", lon, want)
		}
	}
	testenv.Near(t, "overlap", alaska.Overlap(&crs.Area{West: -180, East: -170, South: 0, North: 52}), 10, 1e-12)
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"EPSG:27700+5701", "+proj=utm +zone=20 +south +datum=WGS84", `+proj=omerc +lat_0=4d30'N +lonc=115 +alpha=53 +no_uoff +a=6378137 +rf=298 +pm=paris`,
		"+proj=lcc +lat_1=46 +lat_2=49 +ellps=GRS80 +towgs84=1,2,3 +to_meter=0.3", "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null", "+proj=aea +lat_1=5 +R=1 +vunits=ft",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !strings.Contains(text, "+") {
			t.Skip("a search of the names is slow, and parses nothing")
		}
		system, err := crs.Parse(text)
		if err != nil || system.Projection == nil {
			return
		}
		if easting, northing, _, err := system.Projection.Forward(0.1, 0.7); err == nil && !(math.Abs(easting+northing) <= math.MaxFloat64) {
			t.Errorf("%q gave %g, %g with no error", text, easting, northing)
		}
	})
}

func ExampleSearch() {
	for _, entry := range crs.Search("new brunswick stereographic")[:2] {
		fmt.Println(entry.ID, entry.Name)
	}
	// Output:
	// EPSG:2953 NAD83(CSRS) / New Brunswick Stereographic
	// EPSG:5588 NAD27 / New Brunswick Stereographic (NAD27)
}

func TestSearchPrefersWordsThatStandTogether(t *testing.T) {
	finds := func(id string, words ...string) bool {
		return slices.ContainsFunc(crs.Search(words...), func(entry crs.Entry) bool { return entry.ID == id })
	}
	// North Carolina has the counties of New Hanover and Brunswick.
	const carolina = "EPSG:2264"
	if finds(carolina, "new", "brunswick") || !finds("EPSG:2961", "new", "brunswick") || !finds(carolina, "hanover", "brunswick") {
		t.Error("the wrong systems are listed")
	}
}

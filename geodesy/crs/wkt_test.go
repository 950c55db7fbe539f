package crs_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

const (
	grs80       = `SPHEROID["GRS_1980",6378137.0,298.257222101]`
	inDegrees   = `PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]`
	nad83       = `GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",` + grs80 + `],` + inDegrees + `]`
	zone19      = `PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-69.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0]`
	nad83Zone19 = `PROJCS["NAD_1983_UTM_Zone_19N",` + nad83 + `,` + zone19 + `,UNIT["Meter",1.0]]`
	navd88Feet  = `VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Foot_US",0.3048006096012192]]`
	mercator    = `PROJCS["Plain",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],` + inDegrees + `],PROJECTION["Mercator"],` +
		`PARAMETER["central_meridian",0],PARAMETER["false_easting",0],PARAMETER["false_northing",0],PARAMETER["standard_parallel_1",0],UNIT["Meter",1]]`
	oldSwiss = `PROJCS["LV03",GEOGCS["CH1903",DATUM["CH1903",SPHEROID["Bessel 1841",6377397.155,299.1528128]],` + inDegrees + `],PROJECTION["Hotine_Oblique_Mercator"],` +
		`PARAMETER["latitude_of_center",46.95240555555556],PARAMETER["longitude_of_center",7.439583333333333],PARAMETER["azimuth",90],PARAMETER["rectified_grid_angle",90],` +
		`PARAMETER["scale_factor",1],PARAMETER["false_easting",600000],PARAMETER["false_northing",200000],UNIT["metre",1]]`
	osgb36 = `GEOGCS["OSGB 1936",DATUM["OSGB_1936",SPHEROID["Airy 1830",6377563.396,299.3249646],TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]],` + inDegrees + `]`
)

func changed(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func TestDefinitionsThatEqualARegisteredSystem(t *testing.T) {
	for text, want := range map[string]string{
		nad83Zone19:                    "EPSG:26919",
		nad83Zone19 + "," + navd88Feet: "EPSG:26919+6360",
		nad83Zone19 + "+5703":          "EPSG:26919+5703",
		osgb36:                         "EPSG:4277",
		"ESRI:102685":                  "EPSG:2248",
		"esri:102100":                  "EPSG:3857",
		"ESRI:4326":                    "EPSG:4326",
		changed(nad83Zone19, "[", " (\n\t", "]", " )", "PROJCS", "projcs"): "EPSG:26919",
		changed(nad83Zone19, "D_North_American_1983", "NAD83"):             "EPSG:26919",
		strings.TrimSuffix(nad83Zone19, "]") + "," + navd88Feet + "]":      "EPSG:26919+6360",
		oldSwiss: "EPSG:21781",
		changed(mustParse(t, "31463").WKT1(), `,AUTHORITY["EPSG","31463"]`, ""): "EPSG:31467",
		"ESRI:102113": "EPSG:3857",
		"NAD_1983_StatePlane_Maryland_FIPS_1900_Feet": "EPSG:2248",
		mercator: "EPSG:3395",
		changed(mercator, "Plain", "WGS_84_Pseudo_Mercator"):                                "EPSG:3857",
		changed(mercator, `"Meter",1]`, `"Meter",1],AUTHORITY["EPSG","3857"]`):              "EPSG:3857",
		changed(mercator, `,UNIT["Meter"`, `,PARAMETER["semi_minor",6378137],UNIT["Meter"`): "EPSG:3857",
		// A name does not decide.
		changed(nad83Zone19, "-69.0", "-63.0"): "EPSG:26920",
	} {
		if system := mustParse(t, text); system.ID != want {
			t.Errorf("%s is %s, want %s", text, system, want)
		}
	}
}

func TestDefinitionsThatCarryAFactor(t *testing.T) {
	texas := mustParse(t, "2278").WKT2()
	for text, want := range map[string]string{
		mustParse(t, "2278 ground(surface=1.00014)").WKT2():                          "EPSG:2278 ground(surface=1.00014)",
		mustParse(t, "2278+6360 ground(combined=0.99986)").WKT2():                    "EPSG:8782 ground(combined=0.99986)",
		changed(texas, "0.304800609601219", "0.304757943489130"):                     "EPSG:2278 ground(surface=1.00014,e0=1968500,n0=13123333.333)",
		changed(nad83Zone19, "500000.0", "500100", "0.9996", "0.99979992") + "+5703": "EPSG:26919+5703 ground(surface=1.0002)",
	} {
		if system := mustParse(t, text); system.Definition() != want {
			t.Errorf("got %.200s, want %s", system.Definition(), want)
		}
	}
	if own := mustParse(t, changed(nad83Zone19, "0.9996", "1")); own.Ground != nil {
		t.Errorf("a grid of its own is taken for %s", own)
	}
}

func TestDefinitionIsTakenAsItIsWritten(t *testing.T) {
	moved := changed(nad83Zone19, "500000.0", "500000.01", `"Meter",1.0]`, `"Meter",1.0],AUTHORITY["EPSG","26919"]`, "NAD_1983_UTM_Zone_19N", "EPSG:26919")
	system := mustParse(t, moved)
	easting, _ := gridOf(t, system, -69, 45)
	testenv.Near(t, "the central meridian's easting", easting, 500000.01, 1e-6)
	if system.IsListed() || !strings.Contains(system.Doubt, "differs") || system.Definition() != moved {
		t.Errorf("it is %s, with the doubt %q", system, system.Doubt)
	}
}

func TestDatumsGoByName(t *testing.T) {
	own := mustParse(t, nad83).Datum
	harbour := mustParse(t, changed(nad83, "D_North_American_1983", "D_Harbour_1990")).Datum
	for _, other := range []crs.Datum{
		own, mustParse(t, changed(nad83, "D_North_American_1983", "D_Quay")).Datum, mustParse(t, "+proj=longlat +ellps=GRS80").Datum,
	} {
		if harbour.Is(&other) || other.Is(&harbour) {
			t.Errorf("%s is taken for %s", harbour.Name, other.Name)
		}
	}
	if raised := mustParse(t, changed(nad83, "6378137.0", "6378437.0")).Datum; raised.Code != 0 || !raised.Unlisted {
		t.Errorf("a datum on a raised ellipsoid is %v", raised)
	}
}

func TestShiftsToWGS84(t *testing.T) {
	if copied := mustParse(t, osgb36); copied.Datum.ToWGS84 != nil || copied.Remark == "" {
		t.Errorf("the registry's own shift is kept: %+v", copied)
	}
	own := mustParse(t, changed(osgb36, "446.448", "440"))
	for _, system := range []*crs.CRS{own, mustParse(t, own.WKT1()), mustParse(t, own.WKT2())} {
		if system.IsListed() || system.Datum.ToWGS84 == nil {
			t.Fatalf("a shift of the user's is lost: %s", system)
		}
		for i, want := range []float64{440, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489} {
			testenv.Near(t, "a parameter", system.Datum.ToWGS84[i], want, 1e-8)
		}
	}
}

func TestFaultyDefinitions(t *testing.T) {
	for text, want := range map[string]string{
		changed(nad83Zone19, "Scale_Factor", "Scale_Faktor"):                           `unknown parameter "Scale_Faktor"`,
		changed(nad83Zone19, `,UNIT["Meter"`, `,PARAMETER["Azimuth",12],UNIT["Meter"`): `has no parameter "Azimuth"`,
		changed(nad83Zone19, `PARAMETER["Central_Meridian",-69.0],`, ""):               `needs the parameter "central_meridian"`,
		changed(nad83Zone19, "0.9996", "0,9996"):                                       "one number, with a decimal point",
		changed(nad83Zone19, "False_Northing", "False_Easting"):                        "two values",
		changed(nad83Zone19, "Transverse_Mercator", "Mollweide"):                       "Mollweide, is not supported",
		changed(nad83Zone19, "Transverse_Mercator", "Stereographic"):                   "at the poles only",
		changed(nad83Zone19, `,UNIT["Meter",1.0]`, ""):                                 "has no unit",
		changed(nad83Zone19, `,UNIT["Meter",1.0]`, `,UNIT["Meter",1.0],UNIT["ft",.3]`): "UNIT twice",
		changed(nad83Zone19, `,UNIT["Meter"`, `,SHIFT[1,2],UNIT["Meter"`):              "SHIFT is not supported",
		changed(nad83, grs80, grs80+`,AUTHORITY["EPSG","6283"]`):                       "has the code of Geocentric Datum of Australia",
		nad83Zone19 + "," + changed(navd88Feet, `Shift",0.0`, `Shift",1.5`):            `"Vertical_Shift" of its heights`,
		nad83Zone19[:200]: "cut short",
		changed(nad83, inDegrees, inDegrees+`,PARAMETER["X",1]`): "PARAMETER stands within GEOGCS",
		navd88Feet: "gives heights only",
		`PROJCS["a",` + strings.Repeat("UNIT[", 100):   "nested beyond the limit",
		`PROJCS["` + strings.Repeat("a", 70000) + `"]`: "longer than the limit",
		"102685":     "give ESRI:102685",
		"ESRI:54009": "Mollweide",
		changed(nad83Zone19, `1.0]]`, `1.0],EXTENSION["PROJ4","+proj=moll +R=6371000"]]`): "its extension overrides",
	} {
		if _, err := crs.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.600s: got %v, want %q", text, err, want)
		}
	}
}

func TestOnlyLoadOpensFiles(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(nad83Zone19 + "\r\n")
	for _, content := range []string{nad83Zone19, "\uFEFF" + nad83Zone19 + "\x00", wide, changed(nad83Zone19, "Zone", "R\xe9gion")} {
		path := filepath.Join(t.TempDir(), "site 1.PRJ")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if system, err := crs.Load(path + "+5703"); err != nil || system.ID != "EPSG:26919+5703" {
			t.Errorf("%q gives %v, %v", content, system, err)
		}
		if _, err := crs.Parse(path); err == nil {
			t.Error("Parse has read a file")
		}
	}
}

// Whatever is accepted is written in a form that means the same.
func FuzzWKT(f *testing.F) {
	for _, seed := range []string{nad83Zone19 + "," + navd88Feet, osgb36, `LOCAL_CS["a",UNIT["m",1]]`, changed(osgb36, "446.448", "1")} {
		f.Add(seed)
	}
	for _, code := range []string{"2065", "3857", "4979", "4978", "7405", "3031", "4807"} {
		system, _ := crs.Parse(code)
		f.Add(system.WKT2())
	}
	f.Fuzz(func(t *testing.T, text string) {
		system, err := crs.Parse(text)
		if err != nil {
			return
		}
		if again, err := crs.Parse(system.Definition()); err != nil || again.Kind != system.Kind || !again.Datum.Is(&system.Datum) {
			t.Errorf("%s is defined as %q, which gives %v, %v", system, system.Definition(), again, err)
		}
		_, _ = system.WKT1(), system.WKT2()
	})
}

func TestSearchPutsTheUsualSystemFirst(t *testing.T) {
	for words, want := range map[string]string{
		"wgs84": "4326", "WGS 84": "4326", "gps": "4326", "lat long": "4326", "lat/lon": "4326", "google earth": "4326", "web mercator": "3857",
		"nad83": "4269", "nad83 lat long": "4269", "nad83 utm 19": "26919", "NAD 1983 UTM Zone 19N": "26919", "utm 33": "32633", "utm zone 55 south": "32755",
		"state plane texas central feet": "2277", "nad83 2011 texas central": "6577", "maryland state plane metres": "26985", "california zone 3 us survey feet": "2227",
		"utm17n": "32617", "japan zone 9": "6677", "GCS_WGS_1984": "4326", "fips 4203 feet": "2277",
		"british national grid": "27700", "england": "27700", "france": "2154", "ireland": "2157", "mga 55": "7855", "navd88": "5703", "navd88 feet": "6360",
	} {
		if found := crs.Search(strings.Fields(words)...); len(found) == 0 || found[0].ID != "EPSG:"+want {
			t.Errorf("%q finds %v first, want %s", words, found[:min(len(found), 1)], want)
		}
	}
}

// The formula is the definition of ground coordinates.
func TestGroundSystems(t *testing.T) {
	for _, code := range []string{"6588", "26919", "2053", "5070", "2065", "3078"} {
		grid := mustParse(t, code)
		ground := mustParse(t, code+" ground(combined=0.9998,e0=1000,n0=-2000,de=30,dn=40)")
		lon, lat := grid.Area.West+grid.Area.Width()/2, (grid.Area.South+grid.Area.North)/2
		x, y := gridOf(t, grid, lon, lat)
		forms := []*crs.CRS{ground, mustParse(t, ground.Definition())}
		if text := ground.WKT2(); text != "" {
			forms = append(forms, mustParse(t, text))
		} else if code != "5070" && code != "2065" {
			t.Errorf("%s has no WKT", ground)
		}
		for _, system := range forms {
			groundX, groundY := gridOf(t, system, lon, lat)
			testenv.Near(t, code+" easting", groundX, 1000+(x-1000)/0.9998+30, 1e-5)
			testenv.Near(t, code+" northing", groundY, -2000+(y+2000)/0.9998+40, 1e-5)
		}
		if ground.SameGrid(grid) || ground.Restates(grid) || ground.IsListed() {
			t.Errorf("%s is taken for its grid", ground)
		}
	}
}

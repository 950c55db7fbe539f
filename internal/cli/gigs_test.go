package cli_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

const (
	gigsOSGB3D   = "+proj=longlat +datum=OSGB36 +vunits=m"
	gigsBadekas  = "tx=593.0297,ty=26.0038,tz=478.7534,rx=0.4069,ry=-0.3507,rz=1.8703,s=4.0812,px=3903453.1482,py=368135.3134,pz=5012970.3051,convention=coordinate_frame"
	gigsFrame    = "tx=-106.8686,ty=52.2978,tz=-103.7239,rx=-0.3366,ry=0.457,rz=-1.8422,s=-1.2747,convention=coordinate_frame"
	gigsBorneo   = "+proj=omerc +lat_0=4 +lonc=115 +alpha=53.31580994 +gamma=53.13010236 +k=0.99984 +x_0=590521.147 +y_0=442890.861 +ellps=GRS80"
	gigsLambert  = "+proj=lcc +lat_1=46.8 +lon_0=2.337229167 +k_0=0.99987742 +x_0=600000 +y_0=2200000 +ellps=intl"
	gigsNational = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=WGS84"
)

var gigsFiles = []struct{ name, from, to, flags string }{
	{"conv_5101_TM_output_part1_JHS", "EPSG:4326", gigsNational, ""},
	{"conv_5101_TM_output_part2_JHS", "EPSG:4326", "EPSG:32631", ""},
	{"conv_5101_TM_output_part4_JHS", "EPSG:4190", "EPSG:22175", ""},
	{"conv_5102_LCC1_output_part1", "EPSG:4230", gigsLambert, ""},
	{"conv_5102_LCC1_output_part2", "EPSG:4807", "EPSG:27572", ""},
	{"conv_5103_LCC2_output_part1", "EPSG:4313", "EPSG:31370", ""},
	{"conv_5104_OblStereo_output", "EPSG:4289", "EPSG:28992", ""},
	{"conv_5105_HOM-B_output_part1", "EPSG:4742", gigsBorneo, ""},
	{"conv_5105_HOM-B_output_part2", "EPSG:4237", "EPSG:23700", ""},
	{"tfm_5201_GeogGeocen_output", "EPSG:4978", "EPSG:4979", ""},
	{"tfm_5203_PosVec_output_part1", "EPSG:4277", "EPSG:4326", "--via EPSG:1314"},
	{"tfm_5203_PosVec_output_part2", gigsOSGB3D, "EPSG:4979", "--via EPSG:1314"},
	{"tfm_5204_CoordFrame_output_part1", "EPSG:4313", "EPSG:4326", "--via EPSG:15929"},
	{"tfm_5204_CoordFrame_output_part2", "+proj=longlat +ellps=intl +vunits=m", "EPSG:4979", "--helmert " + gigsFrame},
	{"tfm_5205_MolBad_output_part1", "EPSG:4289", "EPSG:4258", "--via EPSG:15740"},
	{"tfm_5205_MolBad_output_part2", "+proj=longlat +ellps=bessel +vunits=m", "EPSG:4979", "--helmert " + gigsBadekas},
	{"tfm_5206_Nadcon_output", "EPSG:4267", "EPSG:4269", "--via EPSG:1241 --via EPSG:1243"},
	{"tfm_5207_NTv2_output_part1", "EPSG:4202", "EPSG:4283", "--via EPSG:1803"},
	{"tfm_5211_3trnslt_Geocen_output", "+proj=geocent +datum=OSGB36", "EPSG:4978", "--via EPSG:1196"},
	{"tfm_5212_3trnslt_Geog3D_output_EPSGconcat", gigsOSGB3D, "EPSG:4979", "--via EPSG:1196"},
	{"tfm_5213_3trnslt_Geog2D_output_EPSGconcat", "EPSG:4277", "EPSG:4326", "--via EPSG:1196"},
}

var (
	gigsField     = regexp.MustCompile(`(?m)^# \[\d+\]: (Latitude|Longitude|Easting|Northing|Ellipsoidal height|Geocentric [XYZ]) \(`)
	gigsTolerance = regexp.MustCompile(`(?m)^# (?:Horizontal )?(Cartesian|Geographic) Tolerance ?: ([\d.]+) (\w+)`)
	gigsRoles     = map[string]string{
		"Latitude": "lat", "Longitude": "lon", "Easting": "easting", "Northing": "northing", "Ellipsoidal height": "height",
		"Geocentric X": "x", "Geocentric Y": "y", "Geocentric Z": "z",
	}
)

func TestGIGS(t *testing.T) {
	for _, file := range gigsFiles {
		t.Run(file.name, func(t *testing.T) {
			t.Parallel()
			text := strings.ReplaceAll(read(t, testenv.Reference(t, "gigs", "GIGS_"+file.name+".txt")), "\r", "")
			var roles []string
			for _, field := range gigsField.FindAllStringSubmatch(text, -1) {
				roles = append(roles, gigsRoles[field[1]])
			}
			tolerances, degreesPerUnit := map[bool]float64{}, 1.0
			for _, found := range gigsTolerance.FindAllStringSubmatch(text, -1) {
				value, _ := strconv.ParseFloat(found[2], 64)
				switch found[3] {
				case "second":
					value /= 3600
				case "gradians":
					degreesPerUnit = 0.9
				}
				tolerances[found[1] == "Geographic"] = value
			}
			half := len(roles) / 2
			for side, direction := range []string{"FORWARD", "REVERSE"} {
				table, in, out := strings.Join(roles[side*half:][:half], ",")+",id\n", 1+side*half, 1+(1-side)*half
				var expected [][]string
				for line := range strings.Lines(text) {
					if cells := strings.Split(strings.TrimSpace(line), "\t"); line[0] != '#' && slices.Contains(cells, direction) {
						table, expected = table+strings.Join(cells[in:][:half], ",")+","+cells[0]+"\n", append(expected, cells)
					}
				}
				systems := []string{file.from, file.to}
				flags := append(strings.Fields(file.flags), "--grid-dir", testenv.Reference(t, "grids"), "--no-area-check", "--decimals", "6")
				if side == 1 && flags[0] == "--helmert" {
					flags = append(flags, "--inverse")
				}
				if degreesPerUnit != 1 {
					flags = append(flags, "--angles", "grads")
				}
				for i, row := range convert(t, table, systems[side], systems[1-side], flags...).rows() {
					if expected[i][out] == "NULL" {
						row.has("error", "off the grid")
						continue
					}
					for k, role := range roles[out-1:][:half] {
						want, _ := strconv.ParseFloat(expected[i][out+k], 64)
						miss, isAngle := row.number("out_"+role)-want, role == "lat" || role == "lon"
						if isAngle {
							miss = math.Remainder(row.number("out_"+role)/degreesPerUnit-want, 360/degreesPerUnit)
						}
						if role == "lon" {
							// The header's two tolerances are the same distance, so a longitude's is taken along the ground.
							// As a bare angle it is 6 mm at 80 degrees, where PROJ misses by the same amounts as we do.
							miss *= math.Cos(row.number("out_lat") * math.Pi / 180)
						}
						testenv.Near(t, fmt.Sprint(expected[i][0], " ", role, " miss"), miss, 0, tolerances[isAngle])
					}
				}
			}
		})
	}
}

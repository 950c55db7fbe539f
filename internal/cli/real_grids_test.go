package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// These tests take a national grid for the truth, and hold stated uncertainty against it.

// country has an old datum, a Helmert transformation to the new one, and the grid that does the same.
type country struct {
	name, from, to, helmert, grid string
	// box is west, south, east and north, and mostly on land.
	box [4]float64
}

var countries = []country{
	{"Britain", "4277", "4326", "1314", "uk_os_OSTN15_NTv2_OSGBtoETRS.tif", [4]float64{-4, 51, 0, 57}},
	{"United States", "4267", "4326", "1173", "us_noaa_nadcon5_nad27_nad83_1986_conus.tif", [4]float64{-118, 33, -82, 47}},
	{"Alaska", "4267", "4326", "1176", "us_noaa_alaska.tif", [4]float64{-160, 60, -142, 68}},
	{"Australia", "4202", "4283", "15979", "au_icsm_A66_National_13_09_01.tif", [4]float64{120, -32, 150, -20}},
	{"France", "4275", "4171", "1651", "fr_ign_gr3df97a.tif", [4]float64{-1, 43.5, 6, 49.5}},
	{"Portugal", "4274", "4258", "5037", "pt_dgt_D73_ETRS89_geo.tif", [4]float64{-8.7, 37.3, -7.2, 41.7}},
	{"Spain", "4230", "4258", "1632", "es_ign_SPED2ETV2.tif", [4]float64{-6, 37.5, -1, 41.4}},
	{"New Zealand", "4272", "4167", "1701", "nz_linz_nzgd2kgrid0005.tif", [4]float64{168, -46, 172, -43}},
}

var lineLengths = []float64{1, 10, 50}

// scatter returns points in a part of the country's box, about its middle. With lines, each is followed by one at each of the lengths.
func (c *country) scatter(random *rand.Rand, count int, part float64, withLines bool) (points, lines string) {
	const kilometresPerDegree = 111.2
	points, lines = "id,lat,lon\n", "from,to\n"
	midLon, midLat := (c.box[0]+c.box[2])/2, (c.box[1]+c.box[3])/2
	halfLon, halfLat := part*(c.box[2]-midLon), part*(c.box[3]-midLat)
	for i := 0; i < count; {
		lon, lat := midLon+halfLon*(2*random.Float64()-1), midLat+halfLat*(2*random.Float64()-1)
		north, east := math.Sincos(2 * math.Pi * random.Float64())
		north, east = north/kilometresPerDegree, east/kilometresPerDegree/math.Cos(lat*math.Pi/180)
		// A fit says little about a line that leaves its area.
		if longest := lineLengths[2]; withLines && (math.Abs(lon+longest*east-midLon) > halfLon || math.Abs(lat+longest*north-midLat) > halfLat) {
			continue
		}
		points += fmt.Sprintf("P%d,%.9f,%.9f\n", i, lat, lon)
		for _, length := range lineLengths {
			if withLines {
				points += fmt.Sprintf("P%d_%g,%.9f,%.9f\n", i, length, lat+length*north, lon+length*east)
				lines += fmt.Sprintf("P%d,P%[1]d_%g\n", i, length)
			}
		}
		i++
	}
	return points, lines
}

func (c *country) byGrid(t *testing.T, points string) string {
	grid := testenv.Reference(t, "grids", c.grid)
	return convert(t, points, c.from, c.to, "--grid", grid, "--decimals", "6", "--no-area-check").exits(0).stdout
}

// miss is a result less the truth, in metres east and north.
func miss(result, truth record) (east, north float64) {
	const metresPerDegree = 111.2e3
	lat := truth.number("out_lat")
	east = (result.number("out_lon") - truth.number("out_lon")) * metresPerDegree * math.Cos(lat*math.Pi/180)
	return east, (result.number("out_lat") - lat) * metresPerDegree
}

// score sums the squares of errors in stated sigmas.
type score struct {
	points, held int
	squares      [3]float64
	lines        [3]int
}

func (s *score) ratios() (ratios [3]float64) {
	for i := range ratios {
		ratios[i] = math.Sqrt(s.squares[i] / float64(s.lines[i]))
	}
	return ratios
}

// add converts exact points with the flags, and goes on to their lines as a user would.
func (s *score) add(t *testing.T, c *country, points, lines string, flags ...string) {
	pairs, cross := write(t, "lines.csv", lines), temporary(t, "cross.csv")
	flags = append(flags, "--default-sd", "0,0", "--pairs", pairs, "--out-cross-covariance", cross, "--decimals", "6", "--no-area-check")
	results, truth := convert(t, points, c.from, c.to, flags...).exits(0).stdout, c.byGrid(t, points)
	truths := parseTable(t, truth)
	for i, result := range parseTable(t, results) {
		if strings.Contains(result.text("id"), "_") {
			continue
		}
		east, north := miss(result, truths[i])
		sin, cos := geodesy.Degrees(result.number("out_major_azimuth")).Sincos()
		along, across := (east*sin+north*cos)/result.number("out_semi_major_95"), (east*cos-north*sin)/result.number("out_semi_minor_95")
		s.points++
		if math.Hypot(along, across) < 1 {
			s.held++
		}
	}
	inverse := func(points string, flags ...string) []record {
		arguments := []string{"inverse", pairs, "--points", write(t, "points.csv", points), "--crs", c.to, "--decimals", "6", "--no-area-check", "-o", "-"}
		return trigpoint(t, "", append(append(arguments, "--columns", "lat=out_lat,lon=out_lon"), flags...)...).exits(0).rows()
	}
	want := inverse(truth)
	for i, line := range inverse(results, "--cross-covariance", cross) {
		along := (line.number("out_distance") - want[i].number("out_distance")) / line.number("out_sd_distance")
		across := math.Remainder(line.number("out_azimuth")-want[i].number("out_azimuth"), 360) * 3600 / line.number("out_sd_azimuth")
		s.squares[i%3] += (along*along + across*across) / 2
		s.lines[i%3]++
	}
}

// worstRatios holds each length's largest among the countries.
type worstRatios [3]float64

func (w *worstRatios) check(t *testing.T, what string, s *score) {
	t.Helper()
	t.Logf("%s: %.0f%% of points held; lines err by %.2f stated sigmas", what, 100*float64(s.held)/float64(s.points), s.ratios())
	for i, ratio := range s.ratios() {
		w[i] = max(w[i], ratio)
		if !(ratio <= 1.5) {
			t.Errorf("%s: lines of %g km err by %.2f stated sigmas", what, lineLengths[i], ratio)
		}
	}
}

func (w *worstRatios) checkNotHuge(t *testing.T) {
	t.Helper()
	if min(w[0], w[1], w[2]) < 0.3 {
		t.Errorf("the sigmas are far too large: even the worst country errs by only %.2f of them", *w)
	}
}

func TestLinesThroughAStatedAccuracyErrAsStated(t *testing.T) {
	var worst worstRatios
	for _, c := range countries {
		var s score
		points, lines := c.scatter(rand.New(rand.NewPCG(1, 14)), 1000, 1, true)
		s.add(t, &c, points, lines, "--via", c.helmert)
		worst.check(t, c.name, &s)
	}
	worst.checkNotHuge(t)
}

// It takes over a minute, so this is one of the Makefile's SWEEPS.
func TestFittedEllipsesCoverRealGrids(t *testing.T) {
	const common, fits = 30, 12
	for _, method := range []string{"helmert3", "helmert7", "idw"} {
		var worst worstRatios
		for _, c := range countries {
			// A fit may be of a whole country, or of a county in it.
			for _, part := range []float64{1, 0.25} {
				var s score
				random := rand.New(rand.NewPCG(2, 14))
				for range fits {
					stations, _ := c.scatter(random, common, part, false)
					model := temporary(t, "model.json")
					trigpoint(t, c.byGrid(t, stations), "fit", "-", "--method", method, "--from", c.from, "--to", c.to, "-o", model, "--no-area-check",
						"--columns", "from_lat=lat,from_lon=lon,to_lat=out_lat,to_lon=out_lon").exits(0)
					points, lines := c.scatter(random, 40, part, true)
					s.add(t, &c, points, lines, "--model", model)
				}
				what := method + ", " + strconv.FormatFloat(part, 'g', -1, 64) + " of " + c.name
				worst.check(t, what, &s)
				if held := float64(s.held) / float64(s.points); held < 0.85 {
					t.Errorf("%s: the ellipses hold %.0f%% of new points", what, 100*held)
				}
			}
		}
		worst.checkNotHuge(t)
	}
}

// Control is often in a few towns, with the new points in the country between them.
func TestFittedEllipsesCoverTheGroundBetweenTowns(t *testing.T) {
	const fits, perTown = 10, 4
	britain := &countries[0]
	for _, method := range []string{"helmert7", "idw"} {
		for _, degreesWide := range []float64{0.005, 0.02, 0.06} {
			var s score
			random := rand.New(rand.NewPCG(3, 14))
			for range fits {
				site := *britain
				west, south := -3+2*random.Float64(), 51.5+2*random.Float64()
				site.box = [4]float64{west, south, west + 0.9, south + 0.5}
				stations := "id,lat,lon\n"
				for i := range 3 * perTown {
					town := [3][2]float64{{0, 0}, {0.9, 0}, {0.45, 0.5}}[i/perTown]
					stations += fmt.Sprintf("S%d,%.9f,%.9f\n", i, south+town[1]+degreesWide*random.Float64(), west+town[0]+degreesWide*random.Float64())
				}
				model := temporary(t, "model.json")
				trigpoint(t, site.byGrid(t, stations), "fit", "-", "--method", method, "--from", site.from, "--to", site.to, "-o", model,
					"--columns", "from_lat=lat,from_lon=lon,to_lat=out_lat,to_lon=out_lon").exits(0).says("3 tight groups")
				points, lines := site.scatter(random, 20, 1, true)
				s.add(t, &site, points, lines, "--model", model)
			}
			if held := float64(s.held) / float64(s.points); held < 0.85 {
				t.Errorf("%s, towns %g degrees wide: the ellipses hold %.0f%% of new points", method, degreesWide, 100*held)
			}
		}
	}
}

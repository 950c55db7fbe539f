package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// madeNetwork is two stations 10 km apart with their velocities, and a parameter of the Earth's rotation before them.
type madeNetwork struct {
	values []float64
	cov    *mat.SymDense
}

const madeParameters = 13

func newMadeNetwork() *madeNetwork {
	n := &madeNetwork{values: []float64{0.1, 1761287.9, -4078238.5, 4561417.7, -0.016, -0.002, 0.005, 1770287.9, -4074038.5, 4561717.7, -0.017, -0.003, 0.004}}
	random, factor := rand.New(rand.NewPCG(5, 5)), mat.NewDense(madeParameters, madeParameters+3, nil)
	factor.Apply(func(row, _ int, _ float64) float64 {
		if (row+5)%6 >= 3 {
			return 1e-4 * (0.7 + random.NormFloat64())
		}
		return 1e-3 * (0.7 + random.NormFloat64())
	}, factor)
	n.cov = mat.NewSymDense(madeParameters, nil)
	n.cov.SymOuterK(1, factor)
	return n
}

// text has the estimates, and then the blocks.
func (n *madeNetwork) text(blocks ...string) string {
	text := "%=SNX 2.02 XXX 20:001:00000 XXX 20:001:00000 20:001:86370 P 00013 2 S\n" +
		"+SOLUTION/STATISTICS\n VARIANCE FACTOR                     4.0\n-SOLUTION/STATISTICS\n+SOLUTION/ESTIMATE\n*INDEX TYPE__ CODE\n"
	for i, value := range n.values {
		kind, code, unit := "XPO", "----", "mas"
		if i > 0 {
			kind, code = strings.Fields("STAX STAY STAZ VELX VELY VELZ")[(i-1)%6], []string{"AAAA", "BBBB"}[(i-1)/6]
			unit = map[byte]string{'S': "m", 'V': "m/y"}[kind[0]]
		}
		text += fmt.Sprintf(" %5d %-6s %4s  A    1 20:001:00000 %-4s 2 %21.14E %11.5E\n", i+1, kind, code, unit, value, math.Sqrt(n.cov.At(i, i)))
	}
	return text + "-SOLUTION/ESTIMATE\n" + strings.Join(blocks, "") + "%ENDSNX\n"
}

// matrixBlock takes a title whose second word is the triangle.
func matrixBlock(title string, term func(i, j int) float64) string {
	text := "+SOLUTION/" + title + "\n"
	for i := range madeParameters {
		first, last := 0, i
		if strings.Fields(title)[1] == "U" {
			first, last = i, madeParameters-1
		}
		for j := first; j <= last; j += 3 {
			text += fmt.Sprintf(" %5d %5d", i+1, j+1)
			for k := j; k <= min(j+2, last); k++ {
				text += fmt.Sprintf(" %21.14E", term(i, k))
			}
			text += "\n"
		}
	}
	return text + "-SOLUTION/" + title + "\n"
}

// sigmaAlong is that of the line between the stations after some years, straight from the whole covariance.
func (n *madeNetwork) sigmaAlong(years float64) float64 {
	gradient, length := mat.NewVecDense(madeParameters, nil), 0.0
	for axis := 1; axis <= 3; axis++ {
		part := n.values[axis+6] - n.values[axis]
		length = math.Hypot(length, part)
		for place, weight := range map[int]float64{0: -1, 3: -years, 6: 1, 9: years} {
			gradient.SetVec(axis+place, weight*part)
		}
	}
	return math.Sqrt(mat.Inner(gradient, n.cov, gradient)) / length
}

func TestEveryFormOfSINEXMatrixGivesTheSameLine(t *testing.T) {
	n := newMadeNetwork()
	var normals mat.Dense
	must(t, normals.Inverse(n.cov))
	correlation := func(diagonal func(i int) float64) func(i, j int) float64 {
		return func(i, j int) float64 {
			if i == j {
				return diagonal(i)
			}
			return n.cov.At(i, j) / math.Sqrt(n.cov.At(i, i)*n.cov.At(j, j))
		}
	}
	// A constraint of 1 m on each parameter is not in the normal equations, and nor is the variance factor.
	constraint := func(i, j int) float64 { return map[bool]float64{true: 1}[i == j] }
	forms := map[string]string{
		"Fortran":  strings.ReplaceAll(matrixBlock("MATRIX_ESTIMATE L COVA", n.cov.At), "E-0", "D-0"),
		"unscaled": matrixBlock("MATRIX_ESTIMATE L COVA", func(i, j int) float64 { return n.cov.At(i, j) / 4 }),
		"ones":     matrixBlock("MATRIX_ESTIMATE L CORR", correlation(func(int) float64 { return 1 })),
		"equations": matrixBlock("MATRIX_APRIORI L COVA", constraint) +
			matrixBlock("NORMAL_EQUATION_MATRIX U", func(i, j int) float64 { return 4 * (normals.At(i, j) - constraint(i, j)) }),
	}
	for _, triangle := range []string{"L", "U"} {
		forms[triangle+" COVA"] = matrixBlock("MATRIX_ESTIMATE "+triangle+" COVA", n.cov.At)
		forms[triangle+" CORR"] = matrixBlock("MATRIX_ESTIMATE "+triangle+" CORR", correlation(func(i int) float64 { return math.Sqrt(n.cov.At(i, i)) }))
		forms[triangle+" INFO"] = matrixBlock("MATRIX_ESTIMATE "+triangle+" INFO", normals.At)
	}
	for name, block := range forms {
		t.Run(name, func(t *testing.T) {
			lines(t, "inverse", "from,to\nAAAA,BBBB\n", n.text(block), "9988", "--decimals", "7", "--strict").row().within("out_sd_slope_distance", n.sigmaAlong(0), 1e-4)
		})
	}
}

func TestANetworkKeepsItsCovarianceOnTheWayToAnotherEpoch(t *testing.T) {
	n := newMadeNetwork()
	file := n.text(matrixBlock("MATRIX_ESTIMATE L COVA", n.cov.At))
	// Ten years earlier, X is x - 10 vx.
	convert(t, file, "9988", "9988", "--to-epoch", "2010", "--decimals", "7").row().near("out_x", n.values[1]-10*n.values[4], 1e-6).
		within("out_sd_x", math.Sqrt(n.cov.At(1, 1)-20*n.cov.At(1, 4)+100*n.cov.At(4, 4)), 1e-4)
	for _, to := range []string{"9988", "9989"} {
		cross := temporary(t, "cross.csv")
		moved := convert(t, file, "9988", to, "--to-epoch", "2030", "--pairs", "all", "--out-cross-covariance", cross).exits(0).stdout
		columns := map[string]string{"9988": "x=out_x,y=out_y,z=out_z", "9989": "lat=out_lat,lon=out_lon"}[to]
		lines(t, "inverse", "from,to\nAAAA,BBBB\n", moved, to, "--cross-covariance", cross, "--columns", columns, "--decimals", "7").
			row().within("out_sd_slope_distance", n.sigmaAlong(10), 1e-4)
	}
}

func TestSINEXGoesWhereverPointsDo(t *testing.T) {
	n := newMadeNetwork()
	file := n.text(matrixBlock("MATRIX_ESTIMATE L COVA", n.cov.At))
	path := write(t, "week.SNX", file)
	trigpoint(t, "", "convert", filepath.Dir(path), "--from", "9988", "--to", "9989").exits(0).says("SINEX")
	parseTable(t, read(t, filepath.Dir(path), "week.out.csv"))[1].is("id", "BBBB").near("epoch", 2020, 0)
	trigpoint(t, "", "convert", path, "--from", "9988", "--to", "9989", "-o", temporary(t, "out.snx")).refuses(2, ".csv")
	trigpoint(t, "", "convert", path, "--from", "9989", "--to", "9990").refuses(1, "X, Y and Z are EPSG:9988")
	trigpoint(t, "", "inspect", path).exits(0)

	// A shot from one station closes on the other, so its misclosure has the line's own sigma.
	line := lines(t, "inverse", "from,to\nAAAA,BBBB\n", file, "9988", "--decimals", "7").row()
	shot := fmt.Sprintf("from,to,azimuth,zenith,distance,sd_azimuth,sd_zenith,sd_distance\nAAAA,BBBB,%s,%s,%s,0,0,0\n",
		line.text("out_astro_azimuth"), line.text("out_zenith"), line.text("out_slope_distance"))
	expected := math.Hypot(line.number("out_semi_major_95"), line.number("out_semi_minor_95")) / ellipse95
	lines(t, "direct", shot, file, "9988", "--observed", "terrain", "--decimals", "7").row().within("out_sd_misclosure", expected, 5e-3)

	// Its blocks also go with its own points in another table.
	geographic := convert(t, file, "9988", "9989").exits(0).stdout
	lines(t, "inverse", "from,to\nAAAA,BBBB\n", geographic, "9989", "--cross-covariance", path, "--decimals", "7").row().within("out_sd_slope_distance", n.sigmaAlong(0), 1e-4)
	lines(t, "inverse", "from,to\nA,B\n", "id,easting,northing\nA,0,0\nB,1,1\n", "local", "--cross-covariance", path).refuses(1, "geocentric axes")

	moved := convert(t, file, "9988", "9989", "--to-epoch", "2030").exits(0).stdout
	lines(t, "inverse", "from,to\nAAAA,BBBB\n", moved, "9989", "--cross-covariance", path).refuses(1, "transformed since")

	twice := strings.ReplaceAll(file, "BBBB  A    1", "AAAA  A    2")
	convert(t, twice, "9988", "9989").exits(0).rows()[1].is("id", "AAAA_A_2")
}

func TestBadSINEX(t *testing.T) {
	n := newMadeNetwork()
	matrix := matrixBlock("MATRIX_ESTIMATE L COVA", n.cov.At)
	good := n.text(matrix)
	for cause, file := range map[string]string{
		"cut short":     good[:strings.LastIndex(good, "    13     1")],
		"more than one": good + good,
		"not a number":  strings.Replace(good, "1.76128790000000E+06", "1.76128790000000X+06", 1),
		"line 8 ":       strings.Replace(good, "20:001:00000 m ", "20:400:00000 m ", 1),
		"the unit":      strings.Replace(good, " m/y ", " mm/y", 1),
		"no estimate f": strings.Replace(good, "    13     1", "    14     1", 1),
		"given twice":   strings.Replace(good, "STAY", "STAX", 1),
		"COVA, CORR":    strings.ReplaceAll(good, "L COVA", "L SRIF"),
		"no estimates":  "%=SNX 2.02\n%ENDSNX\n",
		"singular":      n.text(matrixBlock("MATRIX_ESTIMATE L INFO", func(int, int) float64 { return 1 })),
	} {
		convert(t, file, "9988", "9989").refuses(1, cause)
	}
	doubled := n.text(matrixBlock("MATRIX_ESTIMATE L COVA", func(i, j int) float64 { return 2 * n.cov.At(i, j) }))
	convert(t, doubled, "9988", "9989", "--strict").exits(3).says("check that the two belong together")
	firstRows := matrix[:strings.Index(matrix, "     8     1")] + "-SOLUTION/MATRIX_ESTIMATE L COVA\n"
	convert(t, n.text(firstRows), "9988", "9989", "--strict").exits(3).says("the matrix leaves out BBBB")
	convert(t, n.text(), "9988", "9988", "--strict").exits(3).says("no correlations").rows()[0].within("out_sd_x", math.Sqrt(n.cov.At(1, 1)), 2e-3)
	convert(t, strings.Replace(good, "STAZ", "XXXX", 1), "9988", "9989").exits(3).rows()[0].has("error", "z (m)")
}

func TestAgenciesSINEXKeepsItsSigmas(t *testing.T) {
	snap, err := os.ReadFile(testenv.Reference(t, "field", "snap_network.snx"))
	must(t, err)
	convert(t, string(snap), "4919", "4919", "--strict").row().is("id", "5503").near("out_x", -4590634.4192, 1e-4).
		near("out_sd_x", 0.00560, 0).near("out_corr_xy", -0.5676, 1e-4).near("epoch", 2001+332.5/365, 1e-5)
	rows := trigpoint(t, "", "convert", testenv.Reference(t, "field", "dynadjust_itrf05.snx"), "--from", "7789", "--to", "7789", "-o", "-", "--decimals", "7", "--strict").exits(0).rows()
	rows[2].is("id", "YAR2").near("out_sd_y", 0.37141e-3, 1e-8)
}

package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// The examples of the 1977 Maritime manual and of the Ordnance Survey. The
// covariances were recomputed with PROJ: the manual's own Jacobians are faulty.
var publishedPoints = []struct {
	base, system                             string
	lat, lon, easting, northing, convergence float64
	scale                                    float64
	cov                                      [3]float64
}{
	{"EPSG:4267", "NB1977", dms(47, 3, 24.644), dms(-65, 29, 3.453), 377164.887, 862395.774, dms(0, 44, 24.6301), 0.999972499, [3]float64{8.89448e-6, 5.13078e-7, 9.54919e-6}},
	{"EPSG:4267", "PEI1977", dms(46, 42, 28.147), dms(-64, 29, 34.014), 585855.446, 340817.760, dms(-1, 5, 29.1042), 1.000013549, [3]float64{9.04505e-6, 5.34108e-7, 9.51525e-6}},
	{"EPSG:4267", "NS1977-4", dms(44, 39, 3.123), -63, 4381021.928, 4946528.964, dms(-1, 3, 15.4819), 1.000074021, [3]float64{9.73235e-6, 5.40490e-7, 9.50964e-6}},
	{"EPSG:4267", "NS1977-5", dms(44, 39, 3.123), -63, 5618978.072, 4946528.964, dms(1, 3, 15.4819), 1.000074021, [3]float64{9.69230e-6, 5.47215e-7, 9.54969e-6}},
	{"EPSG:4277", "EPSG:27700", dms(52, 39, 27.2531), dms(1, 43, 4.5177), 651409.903, 313177.270, dms(2, 57, 26.5561), 1.000377315, [3]float64{}},
	{"EPSG:4277", "EPSG:27700", dms(52, 34, 26.8915), dms(1, 20, 21.1080), 626238.248, 302646.412, dms(2, 39, 10.4691), 1.000229695, [3]float64{}},
}

func TestPublishedPoints(t *testing.T) {
	for _, p := range publishedPoints {
		t.Run(p.system, func(t *testing.T) {
			table := fmt.Sprintf("lat,lon,var_lat_arcsec2,cov_lat_lon_arcsec2,var_lon_arcsec2\n%v,%v,1e-8,8e-10,2e-8\n", p.lat, p.lon)
			there := convert(t, table, p.base, p.system, "--add", "covariance,factors").row().has("ok")
			there.near("out_easting", p.easting, millimetre).near("out_northing", p.northing, millimetre)

			table = fmt.Sprintf("easting,northing,cov_ee,cov_en,cov_nn\n%v,%v,%v,%v,%v\n", p.easting, p.northing, p.cov[0], p.cov[1], p.cov[2])
			back := convert(t, table, p.system, p.base, "--add", "arcsec,factors").row().has("ok")
			back.near("out_lat", p.lat, millimetreDegrees).near("out_lon", p.lon, millimetreDegrees)
			for _, row := range []record{there, back} {
				row.near("out_convergence", p.convergence, 1e-4*arcSecond).near("out_scale", p.scale, 1e-9)
			}
			if p.cov[0] > 0 {
				there.within("out_cov_ee", p.cov[0], 1e-4).within("out_cov_en", p.cov[1], 1e-4).within("out_cov_nn", p.cov[2], 1e-4)
				back.within("out_var_lat_arcsec2", 1e-8, 1e-4).within("out_cov_lat_lon_arcsec2", 8e-10, 1e-4).within("out_var_lon_arcsec2", 2e-8, 1e-4)
			}
		})
	}
}

func TestPublishedGeocentricPoints(t *testing.T) {
	const clarke, shift = "+proj=geocent +ellps=clrk66", "tx=-15,ty=150,tz=180"
	there := convert(t, "lat,lon,height,var_lat_arcsec2,var_lon_arcsec2,var_height,cov_lat_lon_arcsec2,cov_lat_height,cov_lon_height\n"+
		"46 34 10.035 N,67 13 03.086 W,24.654,1e-8,2e-8,1e-2,-8e-10,-4e-9,-6e-9\n", "EPSG:4267", clarke, "--helmert", shift, "--add", "covariance").says("taken as the ellipsoidal height").row()
	there.near("out_x", 1700993.900, millimetre).near("out_y", -4049857.257, millimetre).near("out_z", 4608985.532, millimetre)
	table := "x,y,z,cov_xx,cov_xy,cov_xz,cov_yy,cov_yz,cov_zz\n1700993.900,-4049857.257,4608985.532"
	for i, name := range strings.Fields("xx xy xz yy yz zz") {
		there.within("out_cov_"+name, []float64{7.174e-4, -1.686e-3, 1.931e-3, 4.023e-3, -4.599e-3, 5.278e-3}[i], 1e-3)
		table += "," + there.text("out_cov_"+name)
	}
	convert(t, table, clarke, "+proj=longlat +ellps=clrk66 +vunits=m", "--helmert", shift, "--inverse", "--add", "arcsec").row().
		near("out_lat", dms(46, 34, 10.035), millimetreDegrees).near("out_lon", dms(-67, 13, 3.086), millimetreDegrees).near("out_height", 24.654, millimetre).
		within("out_var_lat_arcsec2", 1e-8, 1e-4).within("out_var_lon_arcsec2", 2e-8, 1e-4).within("out_var_height", 1e-2, 1e-4).within("out_cov_lat_lon_arcsec2", -8e-10, 1e-4)

	const airy = "+proj=geocent +datum=OSGB36"
	convert(t, "lat,lon,height,geoid_height\n52 39 27.2531,1 43 04.5177,25.0,-0.3\n", "EPSG:4277", airy).row().
		near("out_x", 3874938.849, millimetre).near("out_y", 116218.624, millimetre).near("out_z", 5047168.208, millimetre)
	convert(t, "x,y,z\n3874938.849,116218.624,5047168.208\n", airy, "+proj=longlat +datum=OSGB36 +vunits=m").row().
		near("out_lat", dms(52, 39, 27.2531), millimetreDegrees).near("out_lon", dms(1, 43, 4.5177), millimetreDegrees).near("out_height", 24.7, millimetre)
}

func TestOrdnanceSurveyScaleTable(t *testing.T) {
	// Units of 0.00001 above 0.999, for every 10 km from the central meridian.
	printed := []float64{60, 60, 61, 61, 62, 63, 65, 66, 68, 70, 72, 75, 78, 81, 84, 88, 92, 96, 100, 104, 109, 114, 120, 125, 131, 137, 143, 150}
	table := "easting,northing\n"
	for i := range printed {
		table += fmt.Sprintf("%d,400000\n%d,400000\n", 400000-10000*i, 400000+10000*i)
	}
	for i, row := range convert(t, table, "EPSG:27700", "EPSG:4277", "--add", "factors").exits(0).rows() {
		row.near("out_scale", 0.999+printed[i/2]*1e-5, 0.5e-5)
	}
}

func TestOSGRS80AgainstPROJ(t *testing.T) {
	want := testenv.Peer(t, [][]float64{{1.5, 52.5}}, "proj", "-f", "%.5f", "+proj=tmerc", "+lat_0=49", "+lon_0=-2", "+k=0.9996012717", "+x_0=400000", "+y_0=-100000", "+ellps=GRS80")[0]
	convert(t, "lat,lon\n52.5,1.5\n", "ETRS89", "OSGRS80").row().near("out_easting", want[0], 1e-4).near("out_northing", want[1], 1e-4)
}

func TestMonteCarloOfAWholeChain(t *testing.T) {
	const samples, sdEast, sdNorth, correlation, sdShift = 20000, 0.3, 0.1, 0.6, 0.2
	job := func(sigmas string) string {
		return write(t, "job.yaml", "version: 1\nfrom: NB1977\nsteps:\n- {to: EPSG:4269, helmert: {tx: -22, ty: 157, tz: 176, rz: 30, s: 500, convention: position_vector"+
			sigmas+"}}\n- to: EPSG:3347\n- to: EPSG:5070\nno_area_check: true\nadd: covariance\n")
	}
	propagated := trigpoint(t, fmt.Sprintf("easting,northing,sd_e,sd_n,corr_en\n377000,862000,%v,%v,%v\n", sdEast, sdNorth, correlation),
		"run", job(fmt.Sprintf(", sd_tx: %v, sd_ty: %[1]v, sd_tz: %[1]v", sdShift)), "-").row()

	// Equal sigmas on three translations are the same sigma in any direction, so they can be drawn on the grid.
	random := rand.New(rand.NewPCG(5, 5))
	var table strings.Builder
	table.WriteString("easting,northing\n")
	for range samples {
		a, b := random.NormFloat64(), random.NormFloat64()
		fmt.Fprintf(&table, "%.5f,%.5f\n", 377000+sdEast*a+sdShift*random.NormFloat64(),
			862000+sdNorth*(correlation*a+math.Sqrt(1-correlation*correlation)*b)+sdShift*random.NormFloat64())
	}
	var east, north []float64
	for _, row := range trigpoint(t, table.String(), "run", job(""), "-").exits(0).rows() {
		east, north = append(east, row.number("out_easting")), append(north, row.number("out_northing"))
	}
	// A variance from n samples has a relative sigma of √(2/n), which is 1%.
	propagated.within("out_cov_ee", stat.Variance(east, nil), 0.03).within("out_cov_nn", stat.Variance(north, nil), 0.03).
		near("out_corr_en", stat.Correlation(east, north, nil), 0.02)
}

func TestEveryFormOfUncertaintyMeansTheSame(t *testing.T) {
	// An ellipse of 0.05 by 0.02 at 30 degrees has these terms.
	const ee, en, nn = 0.000925, 0.000909326674, 0.001975
	for _, form := range []string{
		"cov_ee,cov_en,cov_nn\n0.000925,0.000909326674,0.001975",
		"sd_e,sd_n,corr_en\n0.0304138127,0.0444409721,0.672768",
		"SD_E (cm),SD_N (mm),CorrNE\n3.04138127,44.4409721,0.672768",
		"sd_x,sd_y,corr_xy\n0.0304138127,0.0444409721,0.672768",
		"Easting 2-sigma,Northing 2-sigma,corr_en\n0.0608276254,0.0888819442,0.672768",
		"sd_e_95,sd_n_95,corr_en\n0.05960998,0.08710270,0.672768",
		"sde(m),sdn(m),sdne(m)\n0.0304138127,0.0444409721,0.03015504",
		"semi_major,semi_minor,major_azimuth\n0.05,0.02,30",
		"semi_major_95,semi_minor_95,major_azimuth\n0.12238734,0.04895494,210 00 00",
		"sd_e,sd_n,semi_major,semi_minor,major_azimuth\n0.030,0.044,0.05,0.02,30",
		"cov_ee (cm2),cov_en (cm2),cov_nn (cm2)\n9.25,9.09326674,19.75",
	} {
		header, values, _ := strings.Cut(form, "\n")
		t.Run(header, func(t *testing.T) {
			convert(t, "easting,northing,"+header+"\n300000,800000,"+values, "NB1977", "NB1977", "--add", "covariance", "--confidence", "99").row().
				within("out_cov_ee", ee, 1e-5).within("out_cov_en", en, 1e-5).within("out_cov_nn", nn, 1e-5).
				near("out_semi_major_99", 0.05*3.034854, 1e-5).near("out_semi_minor_99", 0.02*3.034854, 1e-5).near("out_major_azimuth", 30, 1e-3)
		})
	}
}

func TestSigmasAlongOtherAxesAreTurned(t *testing.T) {
	// At latitude 0, longitude 0, X is up, Y east and Z north.
	convert(t, "lat,lon,height,sd_x,sd_y,sd_z\n0,0,0,3,1,2\n", "EPSG:4979", "EPSG:4979").row().near("out_sd_e", 1, 1e-9).near("out_sd_n", 2, 1e-9).near("out_sd_u", 3, 1e-9)
	convert(t, "x,y,z,sd_e,sd_n,sd_u\n6378137,0,0,1,2,3\n", "EPSG:4978", "EPSG:4978").row().near("out_sd_x", 3, 1e-9).near("out_sd_y", 1, 1e-9).near("out_sd_z", 2, 1e-9)
	p := publishedPoints[0]
	convert(t, fmt.Sprintf("easting,northing,var_lat_arcsec2,cov_lat_lon_arcsec2,var_lon_arcsec2\n%v,%v,1e-8,8e-10,2e-8", p.easting, p.northing),
		p.system, p.system, "--add", "covariance").row().within("out_cov_en", p.cov[1], 1e-4)
}

func TestUnknownIsBlankAndNeverZero(t *testing.T) {
	rows := convert(t, "lat,lon,height,sd_e,sd_n,sd_u\n45,-66,,0.01,0.02,0.03\n45,-66,NULL,N/A,-,\n45,-66,10,0.01,0.02,\n45,-66,10,,,0.03\n45,-66,10,0.01,,\n",
		"EPSG:4979", "EPSG:4979").exits(0).rows()
	rows[0].has("ok").is("out_height", "").is("out_sd_u", "").is("out_sd_e", "0.01000")
	rows[1].has("ok").is("out_height", "").is("out_sd_e", "").is("out_semi_major_95", "").is("out_corr_en", "")
	rows[2].is("out_height", "10.0000").is("out_sd_u", "").is("out_corr_eu", "")
	rows[3].is("out_sd_e", "").is("out_sd_u", "0.03000")
	rows[4].has("warning", "only one").is("out_sd_e", "")

	rows = convert(t, "lat,lon,height,sd_e,sd_n\n45,-66,,1,1\n45,-66,5,1,1\n", "EPSG:4979", "EPSG:4978").exits(3).rows()
	rows[0].has("error", "height").is("out_x", "")
	rows[1].has("warning", "height sigmas").is("out_sd_x", "")

	rows = convert(t, "lat,lon,sd_e,sd_n\n45,-66,,\n45,-66,0.5,0.5\n", "EPSG:4326", "EPSG:4326", "--default-sd", "0.1,0.2").exits(0).rows()
	rows[0].is("out_sd_e", "0.10000").is("out_sd_n", "0.20000")
	rows[1].is("out_sd_e", "0.50000")
	convert(t, "lat,lon,height\n45,-66,10\n", "EPSG:4326", "EPSG:32619").row().lacks("out_sd_e").lacks("out_height").lacks("out_operation")
}

func TestUnitsAndAxes(t *testing.T) {
	// The worked examples of IOGP Guidance Note 7-2.
	convert(t, "lat,lon,sd_e,sd_n\n28.5,-96,0.3048006,0.3048006\n", "EPSG:4267", "EPSG:32040").row().
		near("out_easting", 2963503.91, 0.01).near("out_northing", 254759.80, 0.01).near("out_sd_e", 1, 2e-4)
	convert(t, "lat,lon\n25 43 55.302 S,28 16 57.479 E\n", "EPSG:4148", "EPSG:2053").row().near("out_easting", 71984.48, 0.01).near("out_northing", 2847342.74, 0.01)
	convert(t, "Easting (m),Northing (m)\n903277.798,77650.942\n", "EPSG:32040", "EPSG:4267").row().near("out_lat", 28.5, 1e-7).near("out_lon", -96, 1e-7)
	// Longitudes count from the system's own prime meridian: Paris is 2.5969213 grads east.
	convert(t, "lat,lon\n48,0\n", "EPSG:4807", "EPSG:4275").says("grads").row().near("out_lon", 2.33722917, 1e-9).near("out_lat", 48, 1e-9)
}

func TestFactors(t *testing.T) {
	// From a CSRS-PPP report by Natural Resources Canada.
	convert(t, "lat,lon,height\n-46 33 29.25944,-67 25 58.14884,34.4391\n", "EPSG:4326", "EPSG:32719", "--add", "factors").row().
		near("out_scale", 0.99977737, 1e-8).near("out_combined_scale", 0.99977197, 1e-8)
	convert(t, "lat,lon,ortho_ht\n-46.5,-67.4,34\n", "EPSG:4326", "EPSG:32719", "--add", "factors").says("above the geoid").row().is("out_combined_scale", "")
	equalArea := convert(t, "lat,lon\n40,-100\n", "EPSG:4269", "EPSG:5070", "--add", "factors").says("not conformal").row().is("out_scale", "")
	equalArea.near("out_scale_meridian", 1/equalArea.number("out_scale_parallel"), 1e-9)
}

func TestHeightsAreNotConfused(t *testing.T) {
	convert(t, "lat,lon,ortho_ht\n45,-66,10\n", "EPSG:4326", "EPSG:4978").refuses(1, "ortho_ht", "geoid")
	convert(t, "lat,lon,ortho_ht\n45,-66,10\n", "EPSG:4979", "EPSG:4978").refuses(1, "ortho_ht", "geoid")
	convert(t, "lat,lon\n45,-66\n", "EPSG:4326", "EPSG:4978").refuses(1, "height")
	convert(t, "lat,lon,Ellip_ht\n52,-1,10\n", "EPSG:4258+5701", "EPSG:4937").refuses(1, "Ellip_ht", "ellipsoidal")
	convert(t, "lat,lon,ortho_ht,geoid_height\n45,-66,10,-21\n", "EPSG:4326", "EPSG:4979").row().near("out_height", -11, 0)
	convert(t, "lat,lon,height,geoid_height\n52,-1,10,47\n", "EPSG:4258+5701", "EPSG:4937").row().near("out_height", 57, 0)
	convert(t, "lat,lon,ortho_ht,Ellip_ht\n45,-66,10,-11\n", "EPSG:4326", "EPSG:4979").row().near("out_height", -11, 0)
	// The same surface in another unit needs no geoid.
	convert(t, "lat,lon,height\n40,-100,1200\n", "EPSG:4269+5703", "EPSG:4269+6360").row().near("out_height", 3937, 1e-4)
}

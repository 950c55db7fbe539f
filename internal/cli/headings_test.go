package cli_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

func TestHeadersThatPictureAnAngle(t *testing.T) {
	for _, picture := range []string{"DD MM SS", "deg min sec", "DD:MM:SS.sss", "DD-MM-SS", "D M S", "DD°MM'SS", "Degrees Minutes and Seconds", "° ′ ″", "DD.MMSS", "ddd.mmss", "D.MS", "HP", "DD MM.MMM"} {
		for _, delimiter := range []string{",", "\t", ";"} {
			header := fmt.Sprintf("Point,Latitude (%s),Longitude (%[1]s)\n", picture)
			table := func(row string) string { return strings.ReplaceAll(header+row, ",", delimiter) }
			for _, run := range []outcome{asRead(t, table("A,46 30 15 N,46 30 15 W\n")), asRead(t, table("A,46.3015,-46.3015\n"), "--angles", "packed-dms")} {
				contains(t, run.exits(0).stdout, "46.504166667"+delimiter+"-46.504166667")
			}
			asRead(t, table("A,46.3015,-46.3015\n")).refuses(1, "--angles packed-dms")
		}
	}
}

func TestAnglePartsUnderOneHeading(t *testing.T) {
	for _, header := range []string{"Latitude,,,Longitude,,", "Latitude,,,Longitude,,\ndeg,min,sec,deg,min,sec", "Latitude,,,Longitude,,\nD,M,S,D,M,S", "Lat,Min,Sec,Long,Min,Sec"} {
		rows := asRead(t, header+"\n46,30,15,-46,30,15\n").exits(0).stdout
		contains(t, rows, ",46.504166667,-46.504166667,ok")
	}
	asRead(t, "lat,lon,\n46,-63,12\n").row().near("out_lon", -63, 0)
}

func TestHemispheresInHeadings(t *testing.T) {
	for _, header := range []string{"Latitude,Longitude (°O)", "Latitude,Longitude\n°N,°W", "Latitude,Longitude\ndeg N,deg W", "Latitude,Longitude\nN,W"} {
		contains(t, asRead(t, header+"\n48.1,1.7\n").exits(0).stdout, ",48.100000000,-1.700000000,ok")
	}
	asRead(t, "Latitude (N),Longitude (W)\n46.5,-66.5\n").says("all negative").row().near("out_lon", -66.5, 0)
	asRead(t, "Latitude (N),Longitude (W)\n46.5,-66.5\n", "--west-positive").row().near("out_lon", 66.5, 0)
	asRead(t, "Latitude (N),Longitude (W)\n51,-0.5\n51,0.5\n").row().near("out_lon", 0.5, 0)
}

func TestUnitsAndLevelsAroundTheHeader(t *testing.T) {
	const header = "id,easting,northing,sd_e,sd_n\n"
	for top, want := range map[string]string{
		header + ",m,m,mm (95%),mm (95%)\n":          "0.00204",
		header + ",m,m,mm 1-sigma,mm 1-sigma\n":      "0.00400",
		header + ",,,2-sigma,2-sigma\n":              "2.00000",
		"Point,Position,,Std dev (mm),\n" + header:   "0.00400",
		",Coordinates (m),,2 sigma (cm),\n" + header: "0.02000",
		"Std dev (mm)\n" + header:                    "4.00000",
		"id,easting,northing,sd_e (in),sd_n (in)\n":  "0.10160",
	} {
		contains(t, convert(t, top+"A,500000,5100000,4,9\n", "EPSG:32620", "EPSG:32620").exits(0).stdout, ",500000.0000,5100000.0000,"+want+",")
	}
	convert(t, "Easting (yd),Northing (yd)\n450000,330000\n", "EPSG:27700", "EPSG:4277").refuses(1, "in yards")
	convert(t, "Easting (links),Northing (links)\n333604,82385\n", "EPSG:30200", "EPSG:30200").row().near("out_easting", 333604, 0)
}

func TestSpacesInsideTheCellsOfASpacedTable(t *testing.T) {
	for _, table := range []string{
		"Point  Easting (m)  Northing (m)  Elev  Description\nA  500000.0  5100000.0  12.0  iron pin found\n",
		"Point ID   Easting   Northing  Elev\nBM 12     500000.0  5100000.0  12.0\n",
		"Point Easting (m) Northing (m) Elev\nA 500000.0 5100000.0 12.0\n",
		"Point ID Easting Northing Elev\n7 500000.0 5100000.0 12.0\n",
		"Point Name Easting Northing\n7 8 500000.0 5100000.0\n",
		"Point Easting  Northing\n7 500000.0  5100000.0\n",
		"Zone Easting  Northing\n20 500000.0  5100000.0\n",
	} {
		once := convert(t, table, "EPSG:32620", "EPSG:32620", "--strict").exits(0).stdout
		contains(t, strings.Join(strings.Fields(once), " "), "500000.0000 5100000.0000 ok")
		again := convert(t, once, "EPSG:32620", "EPSG:32620", "--strict", "--columns", "easting=out_easting,northing=out_northing", "--prefix", "b_", "--decimals", "2").exits(0).stdout
		contains(t, strings.Join(strings.Fields(again), " "), "500000.00 5100000.00 ok")
	}
	contains(t, asRead(t, "Point  Lat         Lon\nA      46 30 15 N  46 30 15 W\n", "--strict").exits(0).stdout, "  46.504166667  -46.504166667  ok")
}

func TestATitlesValueIsNoGroupHeading(t *testing.T) {
	for _, title := range []string{"Tolerance,20 mm", "Checked by,MM", "Checked by,CM", "Contour interval,2 ft", "Accuracy,sigma 20 mm", "Crew,DM", "Interval,15 sec", "Confidence,95%", "Note,Heights in feet"} {
		convert(t, title+"\nid,easting,northing\nA,451000,331000\n", "EPSG:27700", "EPSG:27700").row().near("out_easting", 451000, 0)
		asRead(t, title+"\nid,lat,lon\nA,52.5,1.2\n").row().near("out_lon", 1.2, 0)
	}
}

func TestGroupHeadingsOverHeightsAndSigmas(t *testing.T) {
	const rest = "\nid,lat,lon,height,sd_e,sd_n\nA,46,-63,120,4,4\n"
	for _, groups := range []string{",Position (deg),,Elevation (ft),Precision (mm),", ",Degrees,,Feet,mm,"} {
		convert(t, groups+rest, "EPSG:4979", "EPSG:4979", "--foot", "international").row().near("out_height", 36.576, 1e-9).near("out_sd_n", 0.004, 0)
	}
	convert(t, "Mark,,,,Accuracy (95%),"+rest, "EPSG:4979", "EPSG:4979").row().near("out_sd_n", 4/1.96, 1e-4)
}

func TestHeadersThatStateASignConvention(t *testing.T) {
	for headers, want := range map[string]float64{
		"Latitude,Longitude (+E/-W)": -1.2, "Latitude,Longitude (west negative)": -1.2, "Latitude (-S),Longitude (-W)": -1.2, "Latitude (N/S),Longitude (E/W)": -1.2,
		"Latitude (- for S),Longitude (minus for west)": -1.2,
		"Lat (N+ S-),Lon (E+ W-)":                       -1.2, "Lat (o),Long (o)": -1.2, "Latitude (oN),Longitude (oE)": -1.2, "Lat_o,Lon_o": -1.2, "Latitude,Longitude (positive east)": -1.2,
		"Latitude,Longitude (positive west)": 1.2, "Latitude,Longitude (+W)": 1.2, "Latitude,Longitude (+W/-E)": 1.2, "lat,lon_west_positive": 1.2,
	} {
		asRead(t, headers+"\n52.5,-1.2\n", "--strict").row().near("out_lat", 52.5, 0).near("out_lon", want, 0)
	}
}

func TestObservedAnglesInSeveralColumns(t *testing.T) {
	points := write(t, "points.csv", "id,easting,northing\nA,0,0\n")
	for _, header := range []string{"Azimuth,Min,Sec", "azimuth,,", "az_deg,az_min,az_sec", "Bearing,M,S"} {
		run := trigpoint(t, "from,to,"+header+",distance\nA,C,45,30,15,1000\n", "direct", "-", "--points", points, "--crs", "local", "--observed", "grid", "-o", "-")
		run.row().near("out_easting", 1000*math.Sin(testenv.DMS(45, 30, 15)*math.Pi/180), 1e-4)
	}
}

func TestAlignedTablesAreReadByPosition(t *testing.T) {
	same := func(table string, flags ...string) outcome {
		return convert(t, table, "EPSG:27700", "EPSG:27700", flags...)
	}
	results := func(run outcome) string { return strings.Join(strings.Fields(run.stdout), " ") }
	contains(t, results(same("Point  Easting  Northing  sd_e  sd_n\n       (m)      (m)       (mm)  (mm)\nA      451000   331000    4     9\n").exits(0)), "451000.0000 331000.0000 0.00400 0.00900")
	contains(t, results(same("BM 1  331000  451000  12  IP\nBM 2  331000  451000  12  IP\n", "--layout", "pnezd").exits(0)), "451000.0000 331000.0000 ok")
	const top = "Point     Easting   Northing  Elev  Code\nBM 1      451000.0  331000.0  12.0  7\n"
	same(top + "BM 123456 451000.0  331000.0  12.0  7\n").exits(3).says("under their headings")
	same(top + "BM 2      451000.0            12.0  7\n").exits(3).says("under their headings")
	same(top + "BM 3      451000.0  331000.0  12.0\n").exits(0)
}

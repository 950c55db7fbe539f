package cli_test

import (
	"fmt"
	"strings"
	"testing"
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

package web_test

import (
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/internal/web"
)

func TestAnAnswerAboutOneSystemGoesWithIt(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,easting,northing\nA,5150000,650000\n")
	says(t, s.Choose("26919", "4269"), "with easting and northing swapped")
	testenv.Contains(t, s.Press("other way round").Command(), "--columns")
	omits(t, s.Choose("3857", "4326").Command(), "--columns")
}

func TestAChoiceIsAskedAboutWhenItsFileChanges(t *testing.T) {
	s := serve(t, web.Options{})
	const swapped = "id,Northing,Easting\nCaister,651409.9029,313177.2703\n"
	s.Drop("a.csv", swapped)
	s.Choose("27700", "4277")
	s.Do("do/role?file=a.csv&column=1", "easting")
	s.Do("do/role?file=a.csv&column=2", "northing")
	testenv.Contains(t, s.Convert(), "52.6575703")
	omits(t, s.Drop("a.csv", swapped).Text(), "still hold")

	view := s.Drop("a.csv", "id,Easting,Northing\nCaister,651409.9029,313177.2703\n")
	says(t, view, `a.csv: Easting: "Northing". You chose this before its file was replaced.`, "First say whether")
	commandIs(t, view, "")
	commandIs(t, s.Press("Take them all back"), "trigpoint convert a.csv --from 27700 --to 4277")
	testenv.Contains(t, s.Convert(), "52.6575703")

	s.Do("do/set?key=from_ground&part=surface", "1.0001")
	says(t, s.Drop("b.csv", swapped), "surface=1.0001. You chose this before a file or a sheet was added")
	testenv.Contains(t, s.Press("Yes, keep it").Command(), "--from-ground surface=1.0001")
	omits(t, s.Do("do/remove?file=a.csv", "").Text(), "still hold")
}

func TestAChoiceIsAskedAboutWhenItsSystemChanges(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("network.csv", sample(t, "network.csv"))
	// It is for the first systems that are chosen after it.
	s.Do("do/set?key=helmert", "tx=-22,ty=157,tz=176")
	omits(t, s.Choose("NB1977", "4269").Text(), "still hold")
	s.Do("do/system?side=to", "")
	omits(t, s.Do("do/system?side=to", "EPSG:4269").Text(), "still hold")
	says(t, s.Do("do/system?side=to", "4267"), "tx=-22,ty=157,tz=176. You chose this before the second system changed.", "First say whether")
	commandIs(t, s.Press("No, take it back"), "trigpoint convert network.csv --from NB1977 --to 4267")
}

func TestChosenHeightsGoWithANewSystem(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,lat,lon,height\nA,52,-1,100\n")
	s.Choose("EPSG:4258", "EPSG:4979")
	s.Do("do/heights?side=from", "5773")
	s.Do("do/system?side=from", "")
	says(t, s.Do("do/system?side=from", "EPSG:4326"), "The file's heights: EGM96 height. You chose this before the first system changed.")
	testenv.Contains(t, s.Press("Yes, keep it").Command(), "--from EPSG:4326+5773")
	s.Do("do/heights?side=to", "5773")
	testenv.Contains(t, s.Do("do/system?side=to", "32630").Command(), "--to 32630+5773")
	testenv.Contains(t, s.Do("do/system?side=to", "4978").Command(), "--to 4978")
	s.Do("do/system?side=to", "4326")
	s.Do("do/heights?side=to", "ellipsoid")
	says(t, s.Do("do/system?side=to", "32630"), "cannot have the heights that were chosen")
}

func TestAJobsSettingForAnotherFileIsAskedAbout(t *testing.T) {
	s := serve(t, web.Options{})
	const packed = "id,lat,lon\nCaister,52.39272531,1.43045177\n"
	s.Choose("4277", "27700")
	s.Drop("a.csv", packed)
	s.Do("do/set?key=angles&file=a.csv", "packed-dms")
	says(t, s.Drop("b.csv", packed), "Does this also hold for b.csv", "First say whether")
	s.Press("Yes, there too")
	// Files that are read alike are saved as any files.
	commandIs(t, s.View(), "trigpoint convert a.csv b.csv --from 4277 --to 27700 --angles packed-dms")
	s.Press("Start again")
	s.Drop("c.csv", packed)
	says(t, s.Drop("job.yaml", "version: 1\nfrom: 4277\nto: 27700\nfor: [a.csv:angles=packed-dms]\n"), "The job says this of a.csv", "First say whether")
	s.Drop("d.csv", "id,lat,lon\nA,52.75,1.75\n")
	s.Press("Yes, for c.csv")
	const onlyForC = "trigpoint convert c.csv d.csv --from 4277 --to 27700 --for c.csv:angles=packed-dms"
	commandIs(t, s.Press("No, not there"), onlyForC)
	testenv.Contains(t, s.Convert(), caisterOnGrid)

	// Doing without a job's setting in one file leaves the other as it was.
	s.Drop("job.yaml", "version: 1\nfrom: 4277\nto: 27700\nangles: packed-dms\n")
	s.Do("do/set?key=angles&file=d.csv", "")
	commandIs(t, s.Press("No, not there"), onlyForC)
}

func TestNoAnswerChangesAnotherFilesSystem(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,easting,northing\nA,637000,5762000\n")
	s.Choose("32630", "32630")
	s.Do("do/set?key=format", "gpkg")
	layer := s.Convert()
	s.Press("Start again")
	// A result is a table of points like any other.
	omits(t, s.Drop("layer.gpkg", layer).Text(), "from_", "to_")
	says(t, s.Choose("23030", "23031"), "The layer is right")
	view := s.Drop("b.csv", "id,easting,northing\nB,637000,5762000\n")
	says(t, view, "One system serves every table")
	omits(t, view.Text(), "The layer is right")
}

func TestAnAnswerNamesItsColumnsByTheirHeaders(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,Design Easting,Design Northing,Measured Easting,Measured Northing\nA,650000,5150000,650001,5150001\n")
	s.Choose("26719", "4267")
	testenv.Contains(t, s.Press("Measured Easting").Command(), `--columns "easting=Measured Easting" --columns "northing=Measured Northing"`)
	says(t, s.Do("do/system?side=from", "26919"), "You chose this before the first system changed.")
}

func TestAJobsStepsRestOnItsFirstSystem(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("network.csv", sample(t, "network.csv"))
	says(t, s.Drop("network.yaml", sample(t, "jobs/network.yaml")), "24 ready")
	says(t, s.Do("do/system?side=from", "2200"), "The job's steps", "First say whether")
	says(t, s.Do("do/system?side=to", "2200"), "The job's steps are gone", "24 ready")
}

func TestOneDefinitionDoesNotReplaceTheOtherSystem(t *testing.T) {
	s := serve(t, web.Options{})
	for _, system := range [][2]string{{"from", "26719"}, {"to", "26919"}} {
		known, err := crs.Parse(system[1])
		if err != nil {
			t.Fatal(err)
		}
		s.Send("POST", "upload?name=site.prj&side="+system[0], strings.NewReader(known.WKT1()))
	}
	says(t, s.View(), "NAD27 / UTM zone 19N", "rename one of the two")
}

func TestAFactorIsAskedAboutForAnotherSheet(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("office.xlsx", sample(t, "office.xlsx"))
	s.Choose("NB1977", "4267")
	s.Press("North site")
	omits(t, s.Do("do/set?key=from_ground&part=combined", "0.9999").Text(), "still hold")
	says(t, s.Do("do/sheet?file=office.xlsx&sheet=South+site", "true"), "combined=0.9999. You chose this before a file or a sheet was added")
}

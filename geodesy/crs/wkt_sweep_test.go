package crs_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// These are among the Makefile's SWEEPS.

func supportedSystems() (names []string, systems []*crs.CRS) {
	add := func(name string) {
		if system, err := crs.Parse(name); err == nil {
			names, systems = append(names, name), append(systems, system)
		}
	}
	for _, row := range epsg.Systems.All() {
		add("EPSG:" + strconv.Itoa(row.Code))
	}
	for _, row := range epsg.EsriSystems.All() {
		add("ESRI:" + strconv.Itoa(row.Code))
	}
	return names, systems
}

// difference says how the coordinates of one system differ from another's, or nothing if they do not.
func difference(got, want *crs.CRS) string {
	switch {
	case got.Kind != want.Kind:
		return "kind"
	case !got.Datum.Is(&want.Datum):
		return "datum"
	case got.Height != want.Height || got.Vertical.Datum != want.Vertical.Datum || got.Vertical.Down != want.Vertical.Down:
		return "heights"
	case got.Height != geodesy.NoHeight && math.Abs(got.HeightUnit.Metres/want.HeightUnit.Metres-1) > 1e-12:
		return "unit of heights"
	case got.Kind == crs.Geographic && (got.Grads != want.Grads || got.PrimeMeridian != want.PrimeMeridian):
		return "angles"
	case got.Kind == crs.Geocentric && got.Unit != want.Unit:
		return "unit"
	case got.Kind != crs.Projected:
		return ""
	}
	origin, compared := want.Projection.Parameters(), false
	places := [][2]geodesy.Angle{{origin.Lon0 + geodesy.Degree, origin.Lat0 * 0.99}}
	for _, share := range [][2]float64{{0.5, 0.5}, {0.03, 0.04}, {0.96, 0.97}} {
		area := want.Area
		places = append(places, [2]geodesy.Angle{geodesy.Degrees(area.West + share[0]*area.Width()), geodesy.Degrees(area.South + share[1]*(area.North-area.South))})
	}
	for i, place := range places {
		wantX, wantY, isOnMap := numbersOf(want, place)
		gotX, gotY, _ := numbersOf(got, place)
		if miss := math.Hypot(gotX-wantX, gotY-wantY) * want.Unit.Metres; isOnMap && i > 0 && !(miss <= 1e-3) {
			return fmt.Sprintf("%.3f m", miss)
		}
		compared = compared || isOnMap
	}
	if !compared {
		return "nothing to compare"
	}
	return ""
}

func numbersOf(system *crs.CRS, place [2]geodesy.Angle) (x, y float64, isOnMap bool) {
	x, y, _, err := system.Projection.Forward(place[0], place[1])
	signs := system.AxisSigns()
	return x * signs[0] / system.Unit.Metres, y * signs[1] / system.Unit.Metres, err == nil
}

var ownCode = regexp.MustCompile(`,(?:AUTHORITY|ID)\["(?:EPSG|ESRI)","?\d+"?\](,REMARK\[.*\])?\]$`)

func TestEverySystemAsWKTFromProj(t *testing.T) {
	t.Parallel()
	names, systems := supportedSystems()
	forms := [3]string{"OGC", "Esri", "WKT2"}
	var read, named [3]int
	for i, texts := range testenv.ProjWKT(t, names) {
		for form, text := range texts {
			if text == "" {
				continue
			}
			read[form]++
			got, err := crs.Parse(ownCode.ReplaceAllString(text, "]"))
			fault := fmt.Sprint(err)
			if err == nil {
				fault = difference(got, systems[i])
			}
			if fault == "" && got.ID == systems[i].ID {
				named[form]++
			}
			if reason := whyWKTDiffers(names[i], systems[i], forms[form], fault); fault != "" && reason == "" {
				t.Errorf("%s as %s: %s\t%s\t%v\t%s", names[i], forms[form], fault, systems[i], got, text)
			} else if fault != "" {
				t.Logf("%s as %s: %s", names[i], forms[form], reason)
			}
		}
	}
	t.Logf("of %d systems, %v were read as %v, and %v named by their own code", len(systems), read, forms, named)
}

// whyWKTDiffers has the exceptions, which docs/systems.md lists too.
func whyWKTDiffers(name string, system *crs.CRS, form, fault string) string {
	switch {
	case (name == "EPSG:8044" || name == "EPSG:8045") && form != "WKT2":
		return "PROJ leaves out that the axes run south and west"
	case name == "EPSG:8449" && fault == "heights":
		return "the dataset calls it two-dimensional, and gives it three axes"
	case fault == "datum" && (name == "EPSG:6622" || name == "EPSG:6624" || name == "EPSG:9377"):
		return "the definition has the later datum to which EPSG has moved the system, and the code stays on both"
	case fault == "datum" && system.Deprecated:
		return "the deprecated datum's name now stands for the one that has replaced it"
	}
	return ""
}

func TestEverySystemAsWKTOfOurOwn(t *testing.T) {
	t.Parallel()
	names, systems := supportedSystems()
	var questions []string
	for i, system := range systems {
		for _, text := range []string{system.WKT1(), system.WKT2()} {
			if text == "" {
				continue
			}
			got, err := crs.Parse(text)
			if err != nil || difference(got, system) != "" || system.IsListed() && got.ID != system.ID {
				t.Errorf("%s comes back as %v, %v: %s", system, got, err, text)
			}
			if system.ID == names[i] && system.IsListed() {
				questions = append(questions, names[i]+"\t"+ownCode.ReplaceAllString(text, "]"))
			}
		}
	}
	for i, answer := range testenv.ProjWKT(t, questions) {
		if !isSameProjString(answer[0], answer[1]) {
			t.Errorf("PROJ has %s\treads %s\tfrom %s", answer[0], answer[1], questions[i])
		}
	}
}

// unchecked has the flattening, which is given in several ways. The way back through our own reader checks it.
// PROJ shows Krovak's tilt as it was given, and computes with the exact one.
var unchecked = regexp.MustCompile(` \+(b=|rf=|alpha=30\.288139)\S+`)

// isSameProjString lets numbers differ in their last digits.
func isSameProjString(a, b string) bool {
	isSame := func(first, second string) bool {
		key, x, _ := strings.Cut(first, "=")
		otherKey, y, _ := strings.Cut(second, "=")
		u, errU := strconv.ParseFloat(x, 64)
		v, errV := strconv.ParseFloat(y, 64)
		return first == second || key == otherKey && errU == nil && errV == nil && math.Abs(u-v) <= 1e-11*max(1, math.Abs(u))
	}
	return slices.EqualFunc(strings.Fields(unchecked.ReplaceAllString(a, "")), strings.Fields(unchecked.ReplaceAllString(b, "")), isSame)
}

package route

import (
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/datum"
)

// plate is a tectonic plate that turns as a rigid cap.
type plate struct {
	code, name string
	// rates are about X, Y and Z, in milliarcseconds a year by the position vector convention.
	rates geodesy.Vector
}

// plates is the ITRF2020 plate motion model (Altamimi and others, Geophysical Research Letters 50, 2023).
var plates = []plate{
	{"AMUR", "Amurian", geodesy.Vector{-0.131, -0.551, 0.837}},
	{"ANTA", "Antarctic", geodesy.Vector{-0.269, -0.312, 0.678}},
	{"ARAB", "Arabian", geodesy.Vector{1.129, -0.146, 1.438}},
	{"AUST", "Australian", geodesy.Vector{1.487, 1.175, 1.223}},
	{"CARB", "Caribbean", geodesy.Vector{0.207, -1.422, 0.726}},
	{"EURA", "Eurasian", geodesy.Vector{-0.085, -0.519, 0.753}},
	{"INDI", "Indian", geodesy.Vector{1.137, 0.013, 1.444}},
	{"NAZC", "Nazca", geodesy.Vector{-0.327, -1.561, 1.605}},
	{"NOAM", "North American", geodesy.Vector{0.045, -0.666, -0.098}},
	{"NUBI", "Nubian", geodesy.Vector{0.090, -0.585, 0.717}},
	{"PCFC", "Pacific", geodesy.Vector{-0.404, 1.021, -2.154}},
	{"SOAM", "South American", geodesy.Vector{-0.261, -0.282, -0.157}},
	{"SOMA", "Somali", geodesy.Vector{-0.081, -0.719, 0.864}},
}

// plateSigma is in metres a year. The model fits its stable sites to a quarter of a millimetre; the rest allows for
// the drift of its origin, which is left out, and for ground that rises or sinks, of which it knows nothing.
var plateSigma = geodesy.Vector{0.001, 0.001, 0.003}

// Plates lists the names that Motion.Plate takes.
func Plates() (codes []string) {
	for _, p := range plates {
		codes = append(codes, p.code)
	}
	return codes
}

// CheckPlate says what is wrong with a plate's name, if anything.
func CheckPlate(name string) error {
	_, err := plateModel(name)
	return err
}

func plateModel(name string) (*velocityModel, error) {
	for _, p := range plates {
		if strings.EqualFold(name, p.code) || strings.EqualFold(name, p.name) {
			return p.model(), nil
		}
	}
	return nil, fmt.Errorf("no plate is called %q; the ITRF2020 model has %s", name, strings.Join(Plates(), ", "))
}

func (p plate) model() *velocityModel {
	ground := plateOutlines[p.code]
	offPlate := fmt.Errorf("the point is not on the %s plate; check it, or name another with --plate", p.name)
	earth, _, _ := crs.DatumByCode(wgs84Datum)
	return &velocityModel{
		name:    "the " + p.name + " plate",
		frame:   "a global frame such as ITRF2020",
		holdsIn: func(d crs.Datum) bool { return isBare(d) || isGlobal(d.Code) },
		at: func(point *geodesy.Point) (geodesy.Velocity, string, error) {
			if !ground.holds(point.Lon(), point.Lat()) {
				return geodesy.Velocity{}, "", offPlate
			}
			warnOfDeformation(point)
			perArcSecond := datum.Design(earth.Ellipsoid.Geocentric(point.Lon(), point.Lat(), point.EllipsoidalHeight()))
			var rate geodesy.Vector
			for axis, milliarcseconds := range p.rates {
				rate = rate.Add(perArcSecond[3+axis].Scale(milliarcseconds / 1000))
			}
			local := geodesy.LocalFrame(point.Lon(), point.Lat()).Apply(rate)
			return geodesy.Velocity{Known: true, Rate: local, Sigma: plateSigma}, p.code, nil
		},
	}
}

func warnOfDeformation(p *geodesy.Point) {
	for _, belt := range deformingBelts {
		if belt.holds(p.Lon(), p.Lat()) {
			p.Warn("in " + belt.name + " the ground moves otherwise than any plate, by up to centimetres a year; " +
				"give the station's own velocity, or --velocity-grid")
			return
		}
	}
}

package datum_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/internal/steptest"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var (
	bessel, _ = geodesy.NewEllipsoid(6377397.155, 1/299.1528128)
	grs80, _  = geodesy.NewEllipsoid(6378137, 1/298.257222101)
)

func TestHelmertIdentities(t *testing.T) {
	// Rotations this large would expose an inverse by negation or by transposition.
	forward := datum.Helmert{Parameters: datum.Parameters{565, -50, 465, 14, -23, 18, 40}, Pivot: geodesy.Vector{3e6, 1e6, 5e6}}
	backward := forward
	backward.Inverse = true
	there, back := datum.Spatial{From: bessel, To: grs80, Motion: &forward}, datum.Spatial{From: grs80, To: bessel, Motion: &backward}
	random := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		p := steptest.Point(random.Float64()*340-170, random.Float64()*170-85, random.Float64()*5000)
		steptest.RoundTrip(t, there, back, p, steptest.Geographic(bessel))
		for _, p.Height = range []geodesy.HeightKind{geodesy.Ellipsoidal, geodesy.Orthometric} {
			steptest.Jacobian(t, there, p, steptest.Geographic(bessel), steptest.Geographic(grs80), 1e-7)
			steptest.Jacobian(t, back, p, steptest.Geographic(grs80), steptest.Geographic(bessel), 1e-7)
		}
	}
}

func TestParameterErrorsAreTheEffectsOfChangingTheParameters(t *testing.T) {
	xyz := geodesy.Vector{3.9e6, 0.3e6, 5e6}
	for _, inverse := range []bool{false, true} {
		for i := range 7 {
			var sigma datum.Parameters
			sigma[i] = 0.1
			helmert := datum.Helmert{Parameters: datum.Parameters{565, -50, 465, 1, -2, 1, 4}, Errors: []datum.Parameters{sigma}, Inverse: inverse}
			base, _ := helmert.Move(xyz, 0)
			helmert.Parameters[i] += sigma[i]
			changed, _ := helmert.Move(xyz, 0)
			testenv.Near(t, fmt.Sprint("effect of parameter ", i), changed.Position.Sub(base.Position).Sub(base.Errors[0]).Norm(), 0, 2e-5)
		}
	}
}

func TestOrthometricHeightKeepsItsValueAndVariance(t *testing.T) {
	helmert := datum.Helmert{Parameters: datum.Parameters{565, -50, 465}, Errors: []datum.Parameters{{3}, {1: 3}, {2: 3}}}
	p := steptest.Point(5, 52, 12.5)
	p.Height = geodesy.Orthometric
	got := steptest.Apply(t, datum.Spatial{From: bessel, To: grs80, Motion: &helmert}, p)
	testenv.Near(t, "height", got.Coord[2], 12.5, 0)
	testenv.Near(t, "height variance", got.Cov[2][2], p.Cov[2][2], 0)
	testenv.Near(t, "east variance", got.Cov[0][0], 9+p.Cov[0][0], 1e-3)
}

func TestTimeDependentHelmert(t *testing.T) {
	// ITRF2008 to GDA94, the worked example of IOGP Guidance Note 7-2.
	helmert := datum.Helmert{
		Parameters: datum.Parameters{-0.08468, -0.01942, 0.03201, -0.4254e-3, 2.2578e-3, 2.4015e-3, 0.00971}.CoordinateFrame(),
		Rates:      datum.Parameters{0.00142, 0.00134, 0.00090, 1.5461e-3, 1.1820e-3, 1.1551e-3, 0.000109}.CoordinateFrame(),
		Epoch:      1994,
	}
	xyz := geodesy.Vector{-3789470.710, 4841770.404, -1690893.952}
	moved, _ := helmert.Move(xyz, 2013.9)
	testenv.Near(t, "position", moved.Position.Sub(geodesy.Vector{-3789470.004, 4841770.686, -1690895.108}).Norm(), 0, 1e-3)
	if _, err := helmert.Move(xyz, 0); !errors.Is(err, datum.ErrNeedsEpoch) {
		t.Errorf("with no epoch: %v", err)
	}
}

func ExampleHelmert() {
	// WGS 72 to WGS 84, the worked example of IOGP Guidance Note 7-2.
	helmert := datum.Helmert{Parameters: datum.Parameters{0, 0, 4.5, 0, 0, 0.554, 0.219}}
	moved, _ := helmert.Move(geodesy.Vector{3657660.66, 255768.55, 5201382.11}, 0)
	fmt.Printf("%.1f\n", moved.Position)
	// Output: [3657660.8 255778.4 5201387.7]
}

package lines

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// misclosureNames are horizontal length, east, north and up. The last needs zenith distances.
func (v *traverse) misclosureNames() []string {
	names := []string{"misclosure", "misclosure_e", "misclosure_n", "misclosure_u"}
	if !v.zenith.Present() {
		return names[:3]
	}
	return names
}

func (v *traverse) misclosureColumns(list *results.List) {
	for _, name := range v.misclosureNames() {
		if list.Add(schemas.Length, name); v.withSigmas {
			list.Add(schemas.Sigma, "sd_"+name)
		}
	}
}

// A misclosure gets a warning when chance would give one so large once in a thousand times.
var (
	horizontalLimit = geodesy.EllipseFactor(0.999)
	intervalLimit   = geodesy.IntervalFactor(0.999)
)

// writeMisclosure gives the computed point less the known one, each part beside its expected size.
func (v *traverse) writeMisclosure(found, existing *point, out *flow.Outcome) {
	nan := math.NaN()
	miss, sigmas := geodesy.Vector{nan, nan, nan}, geodesy.Vector{nan, nan, nan}
	if existing != nil {
		miss = v.frame.Offset(&existing.Station, &found.Station)
	}
	if existing != nil && found.known&existing.known != 0 {
		between := v.network.Between(existing.node, found.node)
		cov := v.frame.Relative(&existing.Station, &found.Station, v.network.Cov(existing.node), v.network.Cov(found.node), &between)
		if found.known&existing.known&geodesy.KnownHorizontal != 0 {
			sigmas[0], sigmas[1] = results.Sigma(cov[0][0]), results.Sigma(cov[1][1])
		}
		if found.known&existing.known&geodesy.KnownVertical != 0 {
			sigmas[2] = results.Sigma(cov[2][2])
		}
		// The square of the horizontal misclosure in sigmas, by the inverse of its covariance.
		size := (cov[1][1]*miss[0]*miss[0] - 2*cov[0][1]*miss[0]*miss[1] + cov[0][0]*miss[1]*miss[1]) / (cov[0][0]*cov[1][1] - cov[0][1]*cov[0][1])
		if !math.IsNaN(sigmas[0]) && size > horizontalLimit*horizontalLimit || math.Abs(miss[2]) > intervalLimit*sigmas[2] {
			out.Warnings = append(out.Warnings, "the misclosure is larger than the sigmas allow, at 99.9%; look for a blunder")
		}
	}
	if existing != nil {
		v.noteMisclosure(found, existing, miss, sigmas)
	}
	scale := results.PerMetre(v.system)
	values := [4]float64{math.Hypot(miss[0], miss[1]) * v.perMetre, miss[0] * scale[0], miss[1] * scale[1], miss[2] * scale[2]}
	expected := [4]float64{math.Hypot(sigmas[0], sigmas[1]) * v.perMetre, sigmas[0] * v.perMetre, sigmas[1] * v.perMetre, sigmas[2] * scale[2]}
	for i := range v.misclosureNames() {
		if out.Values.Number(values[i]); v.withSigmas {
			out.Values.Number(expected[i])
		}
	}
}

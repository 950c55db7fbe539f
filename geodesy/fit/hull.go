package fit

import (
	"cmp"
	"math/cmplx"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Hull is the convex hull of a fit's source positions: beyond it, the model extrapolates.
type Hull struct {
	project func(geodesy.Vector) complex128
	// corners run anticlockwise. There are none for points that surround the Earth.
	corners []complex128
}

// NewHull takes positions on the plane, or geocentric ones, which should be on the ellipsoid.
func NewHull(points []geodesy.Vector, geocentric bool) *Hull {
	h := &Hull{project: onPlane}
	if geocentric {
		h.project = tangentPlane(points)
	}
	flat := flatten(points, h.project)
	if slices.ContainsFunc(flat, cmplx.IsNaN) {
		return h
	}
	// Andrew's monotone chain: the lower half left to right, then the upper half back.
	slices.SortFunc(flat, func(a, b complex128) int { return cmp.Or(cmp.Compare(real(a), real(b)), cmp.Compare(imag(a), imag(b))) })
	for range 2 {
		start := len(h.corners)
		for _, z := range flat {
			for n := len(h.corners); n >= start+2 && leftOf(h.corners[n-2], h.corners[n-1], z) <= 0; n-- {
				h.corners = h.corners[:n-1]
			}
			h.corners = append(h.corners, z)
		}
		slices.Reverse(flat)
	}
	return h
}

// leftOf is twice the area of the triangle, and positive if z is left of the line from a to b.
func leftOf(a, b, z complex128) float64 { return imag(cmplx.Conj(b-a) * (z - a)) }

// Holds reports whether a position is inside the hull or within a millimetre of it.
func (h *Hull) Holds(point geodesy.Vector) bool {
	z, inside := h.project(point), len(h.corners) > 4
	for i := 1; i < len(h.corners); i++ {
		inside = inside && leftOf(h.corners[i-1], h.corners[i], z) >= 0
	}
	for i := 1; i < len(h.corners) && !inside; i++ {
		a, edge := h.corners[i-1], h.corners[i]-h.corners[i-1]
		along := max(0, min(real(cmplx.Conj(edge)*(z-a))/max(squared(edge), 1e-30), 1))
		inside = squared(z-a-complex(along, 0)*edge) <= negligible*negligible
	}
	return inside || h.corners == nil
}

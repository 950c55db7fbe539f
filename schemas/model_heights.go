package schemas

import (
	"cmp"
	"slices"
)

// HeightMethod is how a planar model changes heights.
type HeightMethod string

// The methods: one constant, or an inclined plane.
const (
	HeightShift HeightMethod = "shift"
	HeightTilt  HeightMethod = "tilt"
)

// HeightSurface is what one side's heights were measured from. It is empty where nothing said.
type HeightSurface string

// The surfaces.
const (
	AboveEllipsoid HeightSurface = "ellipsoidal"
	AboveGeoid     HeightSurface = "orthometric"
)

// HeightModel is the change of height at each place on a model's source plane.
type HeightModel struct {
	Method HeightMethod  `json:"method"`
	From   HeightSurface `json:"from,omitempty"`
	To     HeightSurface `json:"to,omitempty"`
	// Units are those of a local system's heights on each side, if they were not metres.
	Units [2]Unit `json:"units,omitzero"`
	// Parameters are the change at the Centre and, for a tilt, its slopes toward east and north.
	Centre     [2]float64 `json:"centre"`
	Parameters []float64  `json:"parameters"`
	// Distortion has a vertical scatter only. Without it, the accuracy is unknown.
	Distortion     *Distortion `json:"distortion,omitempty"`
	Points         int         `json:"points"`
	LeaveOneOutRMS *float64    `json:"leave_one_out_rms,omitempty"`
}

func (h *HeightModel) validate() error {
	if h == nil {
		return nil
	}
	count := map[HeightMethod]int{HeightShift: 1, HeightTilt: 3}[h.Method]
	isSound := count > 0 && len(h.Parameters) == count && !slices.ContainsFunc(slices.Concat(h.Parameters, h.Centre[:]), isTooLarge)
	return cmp.Or(
		require("heights", isSound, "its figures are not those of a shift or a tilt"),
		setting("heights", cmp.Or(oneOf(h.From, AboveEllipsoid, AboveGeoid), oneOf(h.To, AboveEllipsoid, AboveGeoid))),
		setting("heights", cmp.Or(oneOf(h.Units[0], lengthUnits...), oneOf(h.Units[1], lengthUnits...))),
		h.Distortion.validate(count),
	)
}

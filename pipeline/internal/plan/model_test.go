package plan

import (
	"math"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/schemas"
)

// A model that loads must apply, in both directions, without a panic or a number that is none.
func FuzzModel(f *testing.F) {
	const points = `"points":[{"from":[6378137,0,0],"to":[6378137,1,2]},{"from":[6378100,9000,0],"to":[6378100,9001,1]}]}`
	f.Add([]byte(`{"version":1,"method":"conformal","from":"local","to":"local","centre":[0,0],"radius":2,"parameters":[1,2,3,4,0.1,0],"errors":[[1,0,0,0,0,0]],` + points))
	f.Add([]byte(`{"version":1,"method":"helmert7","from":"4267","to":"4269","parameters":[1,2,3,4,5,6,7],"errors":[[1,0,0,0,0,0,1]],` + points))
	f.Add([]byte(`{"version":1,"method":"idw","from":"4267","to":"4269","errors":[[1,1,1]],` + points))
	f.Fuzz(func(t *testing.T, text []byte) {
		stored, err := schemas.ParseModel(text)
		for _, inverse := range []bool{false, true} {
			if err != nil {
				return
			}
			m, err := newModel(stored, "fuzzed", inverse, 0.95)
			p := geodesy.Point{Coord: geodesy.Vector{0.001, 0.002}, Known: geodesy.KnownHorizontal}
			if err == nil && m.step.Apply(&p) == nil && !(math.Abs(p.Coord[0]+p.Coord[1]) <= math.MaxFloat64) {
				t.Errorf("the result is %v", p.Coord)
			}
		}
	})
}

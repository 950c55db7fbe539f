package gpkg_test

import (
	"encoding/hex"
	"math"
	"testing"

	"github.com/trigpoint/trigpoint/internal/gpkg"
)

// The bytes are laid out by hand, as the specification has them: big-endian, with an envelope, and with a measure.
func TestPointInAnotherWritersForm(t *testing.T) {
	const one, two, three = "3FF0000000000000", "4000000000000000", "4008000000000000"
	blob, _ := hex.DecodeString("47500002" + "000010E6" + one + one + two + two + "00" + "000007D1" + one + two + three)
	if point, err := gpkg.ReadPoint(blob); err != nil || point[0] != 1 || point[1] != 2 || !math.IsNaN(point[2]) || point[3] != 3 {
		t.Errorf("got %v, %v", point, err)
	}
	for length := 1; length < len(blob); length++ {
		if point, err := gpkg.ReadPoint(blob[:length]); err == nil {
			t.Errorf("%d bytes give %v", length, point)
		}
	}
}

func FuzzPoint(f *testing.F) {
	f.Add(gpkg.AppendPoint(nil, 4326, []float64{1, 2, 3}))
	f.Fuzz(func(t *testing.T, blob []byte) {
		if point, err := gpkg.ReadPoint(blob); err != nil && !math.IsNaN(point[0]) {
			t.Errorf("%v comes with %v", point, err)
		}
	})
}

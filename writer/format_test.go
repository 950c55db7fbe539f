package writer

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/schemas"
)

func TestFixedEqualsStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 18))
	check := func(value float64, decimals int) {
		want := strconv.FormatFloat(value, 'f', decimals, 64)
		if strings.Trim(want, "-0.") == "" {
			want = strings.TrimPrefix(want, "-")
		}
		if got := string(appendFixed([]byte("x"), value, decimals)); got != "x"+want {
			t.Fatalf("%v to %d decimals is %s, want %s", value, decimals, got[1:], want)
		}
	}
	for range 200000 {
		decimals := random.IntN(maxDecimals + 1)
		// A value printed with one more decimal, a 5, is as near to a tie as a float can be.
		tie := (float64(random.Int64N(int64(1)<<random.IntN(54))) + 0.5) / math.Pow10(decimals)
		for _, value := range []float64{tie, -tie, math.Nextafter(tie, 0), math.Nextafter(tie, 1e300), random.NormFloat64() * math.Pow10(random.IntN(36)-18)} {
			check(value, decimals)
		}
	}
	for _, value := range []float64{0, math.Copysign(0, -1), 5e-324, 0.5, 1.5, 2.5, 0.125, 99999999.5, 1 << 52, 1e22, math.MaxFloat64} {
		for decimals := range maxDecimals + 1 {
			check(value, decimals)
		}
	}
}

func TestAnglesCarryAndWrap(t *testing.T) {
	for _, c := range []struct {
		quantity schemas.Quantity
		form     schemas.AngleForm
		degrees  float64
		decimals int
		want     string
	}{
		{schemas.Azimuth, schemas.DMS, 321 + 1.0/60 + 59.99999/3600, 3, "321 02 00.0000"},
		{schemas.Azimuth, schemas.DMS, 321 + 1.0/60 + 59.99999/3600, 4, "321 01 59.99999"},
		{schemas.Azimuth, schemas.DMS, 359.9999999999, 4, "0 00 00.00000"},
		{schemas.Azimuth, "", 359.9999999999, 4, "0.000000000"},
		{schemas.Axis, "", 179.9999999999, 4, "0.000000000"},
		{schemas.SignedAngle, schemas.DMS, -0.5, 0, "-0 30 00.0"},
		{schemas.Latitude, schemas.DM, -1e-12, 4, "0 00.0000000 N"},
		{schemas.Longitude, schemas.PackedDMS, -179.99999999999, 4, "-180.000000000"},
	} {
		got := Preview([]schemas.Column{{Quantity: c.quantity}}, []schemas.Value{{Number: c.degrees}}, &schemas.Writing{OutAngles: c.form, Decimals: &c.decimals})[0]
		if got != c.want {
			t.Errorf("%v is written %q, want %q", c.degrees, got, c.want)
		}
	}
}

func BenchmarkFixed(b *testing.B) {
	buffer := make([]byte, 0, 64)
	for b.Loop() {
		appendFixed(buffer, 4982950.40021, 4)
	}
}

func ExamplePreview() {
	columns := []schemas.Column{{Name: "lat", Quantity: schemas.Latitude}, {Name: "height", Quantity: schemas.Length}}
	fmt.Printf("%q\n", Preview(columns, []schemas.Value{{Number: 46.5}, schemas.Blank}, &schemas.Writing{OutAngles: schemas.DMS}))
	// Output: ["46 30 00.00000 N" ""]
}

package gridref_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

func military(t testing.TB, code string) (*gridref.Military, geodesy.Ellipsoid) {
	t.Helper()
	system, err := crs.Parse(code)
	if err != nil {
		t.Fatal(err)
	}
	m, err := gridref.NewMilitary(system.Datum.Ellipsoid)
	if err != nil {
		t.Fatal(err)
	}
	return m, system.Datum.Ellipsoid
}

func geoConvert(t *testing.T, lines []string, arguments ...string) []string {
	t.Helper()
	testenv.Need(t, "GeoConvert")
	command := exec.Command("GeoConvert", arguments...)
	command.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	output, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

func TestMGRSAgainstGeoConvert(t *testing.T) {
	m, ellipsoid := military(t, "4326")
	random := rand.New(rand.NewPCG(1, 2))
	// The edges of zones, bands and caps come first.
	places := [][2]float64{{0, 0.5}, {84, 10}, {-80, 10}, {83.9999, 41}, {56, 3}, {63.99, 5.99}, {72, 9}, {72, 20.99}, {8, -180}, {8, 180}, {89.9, -170}, {-89.9, 5}, {-1e-7, 30}}
	for range 20000 {
		places = append(places, [2]float64{180*random.Float64() - 90, 360*random.Float64() - 180})
	}
	var lines []string
	for _, place := range places {
		lines = append(lines, fmt.Sprintf("%.12f %.12f", place[0], place[1]))
	}
	references, cutOtherwise := geoConvert(t, lines, "-m"), 0
	for i, corner := range geoConvert(t, references, "-n", "-p", "6") {
		if got := m.Format(geodesy.Degrees(places[i][1]), geodesy.Degrees(places[i][0])); got != references[i] {
			// A point within 0.1 mm of the next square is given that one.
			if cutOtherwise++; i < 13 || cutOtherwise > 12 || got[:len(got)-10] != references[i][:len(got)-10] {
				t.Errorf("%s is %s, want %s", lines[i], got, references[i])
			}
		}
		var wantLat, wantLon float64
		reference, err := gridref.ParseMGRS([]byte(references[i]))
		if _, scanErr := fmt.Sscan(corner, &wantLat, &wantLon); err != nil || scanErr != nil {
			t.Fatal(references[i], err, scanErr)
		}
		lon, lat, err := m.Corner(reference)
		miss := ellipsoid.Geocentric(lon, lat, 0).Sub(ellipsoid.Geocentric(geodesy.Degrees(wantLon), geodesy.Degrees(wantLat), 0)).Norm()
		if err != nil || miss > 1e-5 {
			t.Fatalf("%s is %g m off: %v", references[i], miss, err)
		}
	}
}

// In the older lettering, the rows of an odd zone start at L, and those of an even one at R.
func TestOlderLettering(t *testing.T) {
	m, _ := military(t, "4267")
	for lon, want := range map[float64]string{-69: "19NEL0000000000", -63: "20NNR0000000000"} {
		if got := m.Format(geodesy.Degrees(lon), 0); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFaultyMGRS(t *testing.T) {
	m, _ := military(t, "4326")
	for _, text := range []string{"18SUJ234870648", "18SAJ23480648", "18TUA23480648", "61SUJ2306", "18IUJ2306", "18SU2306", "SUJ2306", "18SUJ23 06 1", "18SUJ23x6", "ZZZ", ""} {
		reference, err := gridref.ParseMGRS([]byte(text))
		if err == nil {
			_, _, err = m.Corner(reference)
		}
		if err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

// The first is the Ordnance Survey's worked example. The rest follow from the published maps of the squares.
func TestNationalGrids(t *testing.T) {
	for _, c := range []struct {
		grid *gridref.National
		text string
		want gridref.Square
	}{
		{gridref.British, "TG 51409 13177", gridref.Square{East: 651409, North: 313177, Size: 1}},
		{gridref.British, "SV 00000 00000", gridref.Square{Size: 1}},
		{gridref.British, "HP 61000 16000", gridref.Square{East: 461000, North: 1216000, Size: 1}},
		{gridref.British, "OV 00001 00002", gridref.Square{East: 500001, North: 500002, Size: 1}},
		{gridref.British, "nn166712", gridref.Square{East: 216600, North: 771200, Size: 100}},
		{gridref.British, "TQ", gridref.Square{East: 500000, North: 100000, Size: 100000}},
		{gridref.British, "TQ 31700.25, 80100.5", gridref.Square{East: 531700.25, North: 180100.5, Size: 0.01}},
		{gridref.Irish, "O 15904 34671", gridref.Square{East: 315904, North: 234671, Size: 1}},
		{gridref.Irish, "V 00000 00000", gridref.Square{Size: 1}},
		{gridref.Irish, "J3374", gridref.Square{East: 333000, North: 374000, Size: 1000}},
	} {
		if got, err := c.grid.Parse([]byte(c.text)); err != nil || got != c.want {
			t.Errorf("%s is %v, %v; want %v", c.text, got, err, c.want)
		}
		if got := c.grid.Format(c.want.East+0.99, c.want.North-1e-6); c.want.Size == 1 && got != c.text {
			t.Errorf("%v is %s, want %s", c.want, got, c.text)
		}
	}
	for _, text := range []string{"TQ 317 8010", "TQ31780", "TI 317 801", "AA 317 801", "O 317 801", "TQ38A", "317801", "TQ 531700 180100", "TQ 317.5 801.5"} {
		if got, err := gridref.British.Parse([]byte(text)); err == nil {
			t.Errorf("%s is accepted, as %v", text, got)
		}
	}
	if got := gridref.British.Format(-1, 5); got != "" {
		t.Errorf("a point off the squares is %s", got)
	}
}

func FuzzReferences(f *testing.F) {
	for _, seed := range []string{"TG 51409 13177", "18S UJ 23487 06483", "ZAH0000", "TQ 31700.25,80100.5"} {
		f.Add([]byte(seed))
	}
	m, _ := military(f, "4326")
	f.Fuzz(func(t *testing.T, text []byte) {
		if square, err := gridref.British.Parse(text); err == nil && square.Size >= 1 {
			if again, err := gridref.British.Parse([]byte(gridref.British.Format(square.East, square.North))); err != nil || again.East != square.East || again.North != square.North {
				t.Errorf("%q is %v, and comes back as %v, %v", text, square, again, err)
			}
		}
		if reference, err := gridref.ParseMGRS(text); err == nil {
			if lon, lat, err := m.Corner(reference); err == nil && !gridref.IsReference([]byte(m.Format(lon, lat))) {
				t.Errorf("%q comes back as %s", text, m.Format(lon, lat))
			}
		}
	})
}

package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Ground ties a project's ground (or surface) coordinates to their map grid:
// ground = origin + (grid - origin) / combined + offset.
type Ground struct {
	Grid *CRS
	// Combined is a length on the grid over the same on the ground.
	Combined float64
	spelled  string
}

var (
	groundPattern = regexp.MustCompile(`(?is)^(.+?)\s+ground\(([^()]*)\)$`)
	groundKeys    = []string{"combined", "surface", "e0", "n0", "de", "dn"}
)

// OnGround returns the system of a grid's ground coordinates. The text is such as "surface=1.00014" or
// "combined=0.9999,e0=2130000,n0=13700000,de=0,dn=0", with the origin and the offsets as the grid counts them.
func (c *CRS) OnGround(text string) (*CRS, error) {
	given, spelled, err := parseGround(text)
	switch {
	case err != nil:
		return nil, err
	case c.Kind != Projected:
		return nil, fmt.Errorf("ground coordinates are scaled from a map grid's, and %s is %s; name the grid", c, c.Kind)
	case c.Ground != nil:
		return nil, fmt.Errorf("%s has ground coordinates already; give the factor once", c)
	}
	combined, stretch := given["combined"], given["surface"]
	combined, stretch = cmp.Or(combined, 1/stretch), cmp.Or(stretch, 1/combined)
	signs := c.AxisSigns()
	shift := func(axis int, origin, offset float64) float64 {
		return (origin*(1-stretch) + offset) * signs[axis] * c.Unit.Metres
	}
	ground := *c
	ground.Ground = &Ground{c, combined, spelled}
	ground.Projection = c.Projection.Stretched(stretch, shift(0, given["e0"], given["de"]), shift(1, given["n0"], given["dn"]))
	suffix := " ground(" + spelled + ")"
	ground.ID, ground.definition = c.ID+suffix, c.Definition()+suffix
	return &ground, nil
}

// Grid is the system itself, unless that has ground coordinates.
func (c *CRS) Grid() *CRS {
	if c.Ground != nil {
		return c.Ground.Grid
	}
	return c
}

// parseGround also spells the text in one way, so that two spellings name one system.
func parseGround(text string) (given map[string]float64, spelled string, err error) {
	if _, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
		return nil, "", fmt.Errorf("a bare factor could be either of two, each the other's inverse; give combined=%s if ground times "+
			"the factor is grid, or surface=%[1]s if grid times the factor is ground", strings.TrimSpace(text))
	}
	given = map[string]float64{}
	for pair := range strings.SplitSeq(text, ",") {
		key, number, _ := strings.Cut(strings.ToLower(pair), "=")
		key = strings.TrimSpace(key)
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		_, isRepeated := given[key]
		switch {
		case !slices.Contains(groundKeys, key):
			return nil, "", fmt.Errorf("%q is not understood; give combined=K or surface=K, and perhaps an origin e0 and n0 and offsets de and dn, "+
				"with decimal points and no marks between thousands", strings.TrimSpace(pair))
		case isRepeated:
			return nil, "", fmt.Errorf("%s is given twice", key)
		case err != nil || !(math.Abs(value) < 1e10):
			return nil, "", fmt.Errorf("%s needs a number, not %q", key, number)
		}
		given[key] = value
	}
	var pairs []string
	for _, key := range groundKeys {
		if given[key] != 0 {
			pairs = append(pairs, key+"="+strconv.FormatFloat(given[key], 'f', -1, 64))
		}
	}
	return given, strings.Join(pairs, ","), checkGround(given)
}

func checkGround(given map[string]float64) error {
	has := func(key string) bool {
		_, isGiven := given[key]
		return isGiven
	}
	switch factor := given["combined"] + given["surface"]; {
	case has("combined") == has("surface"):
		return errors.New("give one factor: combined=K (grid over ground) or surface=K (ground over grid)")
	case has("e0") != has("n0"):
		return errors.New("an origin needs both e0 and n0")
	case factor < 0.99 || factor > 1.01:
		return fmt.Errorf("a factor of %g is too far from 1 to be a grid's and a height's; check it, and give a change of unit with the unit itself", factor)
	}
	return nil
}

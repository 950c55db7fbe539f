package grid

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
)

// This file gives a GeoTIFF's samples their meaning, by PROJ's "Geodetic TIFF grids" format.

// content is what the images of one type hold.
type content struct {
	kind  Kind
	bands []string
	// units has the size of each in ours: arc-seconds, metres, or metres a year.
	units map[string]float64
}

var (
	angleUnits  = map[string]float64{"": 1, "arc-second": 1, "degree": 3600, "radian": 1 / float64(geodesy.ArcSecond)}
	lengthUnits = map[string]float64{"": 1, "metre": 1, "US survey foot": 1200.0 / 3937}
	speedUnits  = map[string]float64{"": 1e-3, "millimetres per year": 1e-3, "metres per year": 1}

	horizontalShifts = content{Horizontal, []string{"longitude_offset", "latitude_offset"}, angleUnits}
	geoidHeights     = content{Geoid, []string{"geoid_undulation"}, lengthUnits}
	heightShifts     = content{Horizontal, []string{"ellipsoidal_height_offset"}, lengthUnits}

	contents = map[string]content{
		"HORIZONTAL_OFFSET":                      horizontalShifts,
		"GEOGRAPHIC_3D_OFFSET":                   horizontalShifts,
		"VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL": geoidHeights,
		"VERTICAL_OFFSET_VERTICAL_TO_VERTICAL":   {VerticalOffset, []string{"vertical_offset"}, lengthUnits},
		"GEOCENTRIC_TRANSLATION":                 {Geocentric, []string{"x_translation", "y_translation", "z_translation"}, lengthUnits},
		"VELOCITY":                               {Velocity, []string{"east_velocity", "north_velocity", "up_velocity"}, speedUnits},
	}
)

// layer is a part of an image, and the grid that it goes into.
type layer struct {
	content
	into *Grid
}

// layersOf returns none for an image that only accompanies the file's grid.
func (g *Grid) layersOf(m *image, samples int) ([]layer, error) {
	declared := m.get("TYPE", wholeGrid)
	own, isKnown := contents[declared]
	switch {
	case declared == "" && samples > 1:
		own = horizontalShifts
	case declared == "":
		own = geoidHeights
	case declared == "ELLIPSOIDAL_HEIGHT_OFFSET":
		return []layer{g.heightLayer()}, nil
	case g.Kind != "" && (!isKnown || own.kind != g.Kind):
		return nil, nil
	case declared == "DEFORMATION_MODEL":
		return nil, &unsupportedError{"a part of a deformation model"}
	case !isKnown:
		return nil, &unsupportedError{"of the type " + declared}
	}
	if g.Kind = cmp.Or(g.Kind, own.kind); g.Kind != own.kind {
		return nil, fmt.Errorf("it mixes a %s and a %s", g.Kind, own.kind)
	}
	if own.kind == Horizontal && m.sampleNamed(heightShifts.bands[0], samples) >= 0 {
		return []layer{{own, g}, g.heightLayer()}, nil
	}
	return []layer{{own, g}}, nil
}

func (g *Grid) heightLayer() layer {
	if g.heights == nil {
		g.heights = &Grid{named: map[string]*subgrid{}}
	}
	return layer{heightShifts, g.heights}
}

// sampleNamed returns -1 if there is none.
func (m *metadata) sampleNamed(name string, samples int) int {
	for sample := range samples {
		if m.get("DESCRIPTION", sample) == name {
			return sample
		}
	}
	return -1
}

// bandMapping takes one of the file's samples to one of our bands. An unused sample has no subgrid.
type bandMapping struct {
	*subgrid
	band           int
	factor, offset float64
}

// sources lists the sample of each band, and then those of their accuracies if all are there.
func (c *content) sources(m *image, samples int) ([]int, error) {
	var values, accuracies []int
	for band, name := range c.bands {
		sample := m.sampleNamed(name, samples)
		switch isUnnamed := m.get("DESCRIPTION", 0) == ""; {
		case sample >= 0:
		case len(c.bands) == 1:
			sample = 0
		case isUnnamed && c.kind == Horizontal:
			sample = 1 - band
		case isUnnamed:
			sample = band
		}
		if sample < 0 || sample >= samples {
			return nil, fmt.Errorf("it lacks the bands %s", strings.Join(c.bands, " and "))
		}
		values, accuracies = append(values, sample), append(accuracies, m.sampleNamed(name+"_accuracy", samples))
	}
	if slices.Min(accuracies) < 0 || c.kind == Geoid {
		return values, nil
	}
	return append(values, accuracies...), nil
}

func (c *content) mapBands(s *subgrid, m *image, mappings []bandMapping) error {
	sources, err := c.sources(m, len(mappings))
	s.bands = len(sources)
	for band, sample := range sources {
		unit := m.get("UNITTYPE", sample)
		factor := c.units[unit]
		switch isShift := len(c.bands) == 2; {
		case isShift && band >= lonAccuracy:
			s.accuracyIsAngular, factor = unit != "metre" && unit != "", cmp.Or(factor, 1)
		case isShift && band == lonShift && m.get("positive_value", sample) == "west":
			factor = -factor
		}
		mappings[sample] = bandMapping{s, band, factor * m.number("SCALE", sample, 1), factor * m.number("OFFSET", sample, 0)}
		if mappings[sample].factor == 0 {
			return fmt.Errorf("its unit, %q, or its scale is not supported", unit)
		}
	}
	return err
}

package grid

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
)

// metadata is GDAL's list of items, in which PROJ's "Geodetic TIFF grids" format describes its bands.
type metadata struct {
	Items []struct {
		Name   string `xml:"name,attr"`
		Sample *int   `xml:"sample,attr"`
		Value  string `xml:",chardata"`
	} `xml:"Item"`
}

// wholeGrid is the sample of an item that describes no single band.
const wholeGrid = -1

func (m *metadata) get(name string, sample int) string {
	for _, item := range m.Items {
		if strings.EqualFold(item.Name, name) && (item.Sample == nil && sample == wholeGrid || item.Sample != nil && *item.Sample == sample) {
			return strings.TrimSpace(item.Value)
		}
	}
	return ""
}

func (m *metadata) number(name string, sample int, absent float64) float64 {
	if value, err := strconv.ParseFloat(m.get(name, sample), 64); err == nil {
		return value
	}
	return absent
}

// The GeoTIFF keys that matter, and their values.
const (
	keyModelType, keyRasterType, keyGeodeticCRS = 1024, 1025, 2048
	modelGeographic, pixelIsPoint               = 2, 2
)

func geoKey(d tiffDirectory, key int) int {
	for entry := range slices.Chunk(d[tagGeoKeys].numbers, 4) {
		if len(entry) == 4 && entry[0] == float64(key) && entry[1] == 0 {
			return int(entry[3])
		}
	}
	return 0
}

func (g *Grid) readGeoTIFF(file *io.SectionReader) error {
	t, offset, err := openTIFF(file)
	if err != nil {
		return err
	}
	var first metadata
	for count := 0; offset != 0; count++ {
		var d tiffDirectory
		if count == maxSubgrids {
			return fmt.Errorf("it has more subgrids than the limit of %d", maxSubgrids)
		}
		if d, offset, err = t.directory(offset); err != nil {
			return err
		}
		const overviewOrMask = 1 | 4
		if d.whole(tagSubfileType, 0)&overviewOrMask != 0 {
			continue
		}
		var own metadata
		if text := d[tagMetadata].text; text != "" && xml.Unmarshal([]byte(text), &own) != nil {
			return errors.New("its metadata is damaged")
		}
		name, parent := own.get("grid_name", wholeGrid), own.get("parent_grid_name", wholeGrid)
		if len(g.roots) == 0 {
			first = own
			g.SourceCRS, g.TargetCRS = geoKey(d, keyGeodeticCRS), int(own.number("target_crs_epsg_code", wholeGrid, 0))
		}
		// Later subgrids may leave out what the first has said.
		own.Items = append(own.Items, first.Items...)
		s, err := g.readImage(t, d, &own)
		if err != nil {
			return err
		}
		g.insert(s, name, parent)
	}
	return nil
}

func (g *Grid) readImage(t *tiffFile, d tiffDirectory, m *metadata) (*subgrid, error) {
	r, err := t.raster(d)
	if err != nil {
		return nil, err
	}
	scale, tie := d[tagPixelScale].numbers, d[tagTiePoint].numbers
	if model := geoKey(d, keyModelType); len(scale) < 2 || len(tie) < 6 || model != modelGeographic && model != 0 {
		return nil, errors.New("it is not laid out in longitude and latitude")
	}
	// The tie point is a cell's corner, unless the file says that it is a node.
	half := 0.5
	if geoKey(d, keyRasterType) == pixelIsPoint {
		half = 0
	}
	s := &subgrid{
		lonStep: scale[0], latStep: scale[1], columns: r.width, rows: r.height,
		west: tie[3] + (half-tie[0])*scale[0], south: tie[4] - (half-tie[1]+float64(r.height-1))*scale[1],
	}
	switch method := m.get("interpolation_method", wholeGrid); method {
	case "", "bilinear", "biquadratic":
		s.biquadratic = method == "biquadratic"
	default:
		return nil, fmt.Errorf("it asks for %s interpolation, which is not supported", method)
	}
	bands, err := g.mapBands(s, m, r.samples)
	if err == nil {
		err = g.allocate(s)
	}
	if err != nil {
		return nil, err
	}
	noData, err := strconv.ParseFloat(d[tagNoData].text, 64)
	if err != nil {
		noData = math.NaN()
	} else if r.format == formatFloat && r.sampleBytes == 4 {
		noData = float64(float32(noData))
	}
	return s, r.decode(func(sample int) bool { return bands[sample].factor != 0 }, func(sample, column, row int, values []float64) {
		to := bands[sample]
		nodes := s.values[((s.rows-1-row)*s.columns+column)*s.bands+to.band:]
		for i, value := range values {
			if value == noData {
				value = math.NaN()
			}
			nodes[i*s.bands] = float32(value*to.factor + to.offset)
		}
	})
}

// bandMapping takes one of the file's samples to one of our bands. An unused sample has no factor.
type bandMapping struct {
	band           int
	factor, offset float64
}

var arcSecondsIn = map[string]float64{"": 1, "arc-second": 1, "degree": 3600, "radian": 1 / float64(geodesy.ArcSecond)}

func (g *Grid) mapBands(s *subgrid, m *metadata, samples int) ([]bandMapping, error) {
	kind, names := Geoid, []string{"geoid_undulation"}
	switch declared := m.get("TYPE", wholeGrid); {
	case declared == "HORIZONTAL_OFFSET" || declared == "GEOGRAPHIC_3D_OFFSET" || declared == "" && samples > 1:
		kind, names = Horizontal, []string{"longitude_offset", "latitude_offset", "longitude_offset_accuracy", "latitude_offset_accuracy"}
	case declared != "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL" && declared != "":
		return nil, fmt.Errorf("it is of the type %s, which is neither a horizontal shift nor a geoid", declared)
	}
	if g.Kind = cmp.Or(g.Kind, kind); g.Kind != kind {
		return nil, errors.New("it mixes horizontal shifts and geoid heights")
	}
	sources := make([]int, len(names))
	for band, name := range names {
		sources[band] = -1
		for sample := range samples {
			if m.get("DESCRIPTION", sample) == name {
				sources[band] = sample
			}
		}
	}
	if kind == Geoid && sources[0] < 0 {
		sources[0] = 0
	} else if m.get("DESCRIPTION", 0) == "" && samples > 1 && kind == Horizontal {
		sources[latShift], sources[lonShift] = 0, 1
	}
	if kind == Horizontal && min(sources[lonAccuracy], sources[latAccuracy]) < 0 {
		sources = sources[:lonAccuracy]
	}
	if s.bands = len(sources); slices.Min(sources) < 0 {
		return nil, errors.New("it lacks the bands latitude_offset and longitude_offset")
	}
	bands := make([]bandMapping, samples)
	for band, sample := range sources {
		unit := m.get("UNITTYPE", sample)
		factor := arcSecondsIn[unit]
		if kind == Geoid {
			factor = map[string]float64{"": 1, "metre": 1, "US survey foot": 1200.0 / 3937}[unit]
		} else if band >= lonAccuracy {
			s.accuracyIsAngular, factor = unit != "metre" && unit != "", cmp.Or(factor, 1)
		} else if band == lonShift && m.get("positive_value", sample) == "west" {
			factor = -factor
		}
		bands[sample] = bandMapping{band, factor * m.number("SCALE", sample, 1), factor * m.number("OFFSET", sample, 0)}
		if bands[sample].factor == 0 {
			return nil, fmt.Errorf("its unit, %q, or its scale is not supported", unit)
		}
	}
	return bands, nil
}

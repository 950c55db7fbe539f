package grid

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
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
	keyModelType, keyRasterType, keyGeodeticCRS   = 1024, 1025, 2048
	modelProjected, modelGeographic, pixelIsPoint = 1, 2, 2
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
		if len(g.roots) == 0 {
			first = own
			g.SourceCRS, g.TargetCRS = geoKey(d, keyGeodeticCRS), int(own.number("target_crs_epsg_code", wholeGrid, 0))
			g.SourceHeights = int(own.number("source_crs_epsg_code", wholeGrid, 0))
		}
		image := image{name: own.get("grid_name", wholeGrid), parent: own.get("parent_grid_name", wholeGrid), metadata: own}
		// Later subgrids may leave out what the first has said.
		if declared := own.get("TYPE", wholeGrid); declared == "" || declared == first.get("TYPE", wholeGrid) {
			image.Items = slices.Concat(own.Items, first.Items)
		}
		if err := g.readImage(t, d, &image); err != nil {
			return err
		}
	}
	return nil
}

// image is one of a file's lattices.
type image struct {
	metadata
	name, parent string
}

func (g *Grid) readImage(t *tiffFile, d tiffDirectory, m *image) error {
	layers, err := g.layersOf(m, d.whole(tagSamples, 1))
	if err != nil || layers == nil {
		return err
	}
	r, err := t.raster(d)
	if err != nil {
		return err
	}
	shape, err := latticeOf(d, m, r.width, r.height)
	if err != nil {
		return err
	}
	bands := make([]bandMapping, r.samples)
	for _, l := range layers {
		s := new(shape)
		if err := l.mapBands(s, m, bands); err != nil {
			return err
		}
		if err := g.allocate(s); err != nil {
			return err
		}
		l.into.insert(s, m.name, m.parent)
	}
	noData, err := strconv.ParseFloat(d[tagNoData].text, 64)
	if err != nil {
		noData = math.NaN()
	} else if r.format == formatFloat && r.sampleBytes == 4 {
		noData = float64(float32(noData))
	}
	return r.decode(func(sample int) bool { return bands[sample].subgrid != nil }, func(sample, column, row int, values []float64) {
		to := bands[sample]
		nodes := to.values[((to.rows-1-row)*to.columns+column)*to.bands+to.band:]
		for i, value := range values {
			if value == noData {
				value = math.NaN()
			}
			nodes[i*to.bands] = float32(value*to.factor + to.offset)
		}
	})
}

// latticeOf returns a subgrid with no bands.
func latticeOf(d tiffDirectory, m *image, width, height int) (s subgrid, err error) {
	scale, tie := d[tagPixelScale].numbers, d[tagTiePoint].numbers
	if geoKey(d, keyModelType) == modelProjected {
		return s, &unsupportedError{"laid out on a map grid"}
	}
	if model := geoKey(d, keyModelType); len(scale) < 2 || len(tie) < 6 || model != modelGeographic && model != 0 {
		return s, errors.New("it is not laid out in longitude and latitude")
	}
	// The tie point is a cell's corner, unless the file says that it is a node.
	half := 0.5
	if geoKey(d, keyRasterType) == pixelIsPoint {
		half = 0
	}
	s = subgrid{
		lonStep: scale[0], latStep: scale[1], columns: width, rows: height,
		west: tie[3] + (half-tie[0])*scale[0], south: tie[4] - (half-tie[1]+float64(height-1))*scale[1],
	}
	method := m.get("interpolation_method", wholeGrid)
	s.biquadratic = method == "biquadratic"
	if method != "" && method != "bilinear" && !s.biquadratic {
		return s, &unsupportedError{"made for " + method + " interpolation"}
	}
	return s, nil
}

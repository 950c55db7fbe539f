// Package grid reads grids of datum shifts, heights and velocities in the NTv2,
// GeoTIFF and GTX formats, and applies them as steps.
package grid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
)

// Limits, stated in docs/limits.md. The largest published grid, EGM2008 at one minute, has 233 million values.
const (
	maxValues   = 1 << 28
	maxSubgrids = 4096
)

// Kind is what a grid holds.
type Kind string

// The kinds of grid.
const (
	Horizontal Kind = "horizontal shift grid"
	Geoid      Kind = "geoid model"
	// VerticalOffset leads between two vertical datums.
	VerticalOffset Kind = "grid of offsets between vertical datums"
	Geocentric     Kind = "grid of geocentric translations"
	Velocity       Kind = "velocity grid"
)

// Grid is an immutable grid file, held in memory.
type Grid struct {
	// Name is the file's, without its folder.
	Name string
	Kind Kind
	// SourceCRS and TargetCRS are EPSG codes, and SourceAxes and TargetAxes the
	// ellipsoids' two radii. Each is zero when the file does not give it.
	SourceCRS, TargetCRS int
	// SourceHeights is the code of the vertical system that offsets lead from.
	SourceHeights          int
	SourceAxes, TargetAxes [2]float64

	hasAccuracy bool
	digest      func() string
	roots       []*subgrid
	named       map[string]*subgrid
	values      int
	// heights has a horizontal grid's changes of ellipsoidal height, if it gives any.
	heights *Grid
}

// unsupportedError describes a sound file of a kind or a format that cannot be used.
type unsupportedError struct{ what string }

func (e *unsupportedError) Error() string { return "it is " + e.what + ", which is not supported" }

// Open reads a grid file of any supported format.
func Open(path string) (*Grid, error) {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("the grid file %s does not exist; check its name and folder", path)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	grid, err := Read(io.NewSectionReader(file, 0, info.Size()))
	if _, isSound := errors.AsType[*unsupportedError](err); isSound {
		return nil, fmt.Errorf("the grid file %s cannot be used: %w; docs/grids.md lists the kinds that are", path, err)
	}
	if err != nil {
		return nil, fmt.Errorf("the grid file %s cannot be used: %w; get a fresh copy from its publisher", path, err)
	}
	grid.Name = filepath.Base(path)
	return grid, nil
}

var errTruncated = errors.New("it is shorter than its header says")

// Read reads a grid, and tells its format from its content.
func Read(file *io.SectionReader) (*Grid, error) {
	start, err := readAt(file, 0, min(file.Size(), signatureBytes))
	if err != nil {
		return nil, err
	}
	grid := &Grid{named: map[string]*subgrid{}}
	switch {
	case bytes.HasPrefix(start, []byte("II")) || bytes.HasPrefix(start, []byte("MM")):
		err = grid.readGeoTIFF(file)
	case foreignFormat(start) != "":
		err = &unsupportedError{foreignFormat(start)}
	case bytes.HasPrefix(start, []byte("NUM_OREC")):
		err = grid.readNTv2(file)
	default:
		err = grid.readGTX(file)
	}
	if err == nil && len(grid.roots) == 0 && grid.heights != nil {
		err = &unsupportedError{"a grid of changes in ellipsoidal height alone"}
	}
	if err == nil && len(grid.roots) == 0 {
		err = errors.New("it holds no grid")
	}
	grid.hasAccuracy, grid.digest = grid.Kind == Horizontal && statesAccuracy(grid.roots), sync.OnceValue(grid.digestNodes)
	return grid, err
}

// signatureBytes takes in the keys at the head of a model in JSON.
const signatureBytes = 512

// foreignFormat describes a file that starts as those of some other format do.
func foreignFormat(start []byte) string {
	isJSON := bytes.HasPrefix(bytes.TrimSpace(start), []byte("{"))
	switch {
	case isJSON && bytes.Contains(start, []byte("triangulation_file")):
		return "a triangulation"
	case isJSON && bytes.Contains(start, []byte("deformation_model")):
		return "a deformation model"
	case bytes.HasPrefix(start, []byte("NUM_OREC ")):
		return "in the text form of NTv2"
	case bytes.HasPrefix(start, []byte("HEADER  ")):
		return "in the NTv1 format"
	case bytes.HasPrefix(start, []byte("CTABLE V2")):
		return "in the CTable2 format"
	case bytes.HasPrefix(start, []byte("NADCON EXTRACTED")):
		return "in NADCON's own format"
	}
	return ""
}

// readAt checks the range against the file before it allocates.
func readAt(file *io.SectionReader, offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || offset > file.Size() || length > file.Size()-offset {
		return nil, errTruncated
	}
	data := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(file, offset, length), data)
	return data, err
}

// The bands of a horizontal grid. In any grid the accuracies, if there are any, follow the values in the same order.
// Shifts are arc-seconds, east and north positive.
const (
	lonShift = iota
	latShift
	lonAccuracy
	latAccuracy
)

// subgrid is one regular lattice of nodes. Angles are degrees.
type subgrid struct {
	west, south, lonStep, latStep float64
	columns, rows, bands          int
	// values runs west to east, then south to north, with a node's bands together. NaN is no data.
	values      []float32
	biquadratic bool
	// accuracyIsAngular reports accuracy bands in arc-seconds, not metres.
	accuracyIsAngular bool
	// wraps reports a global grid whose last column is followed by its first.
	wraps    bool
	children []*subgrid
}

// allocate validates the lattice and makes room for its values.
func (g *Grid) allocate(s *subgrid) error {
	width, height := float64(s.columns-1)*s.lonStep, float64(s.rows-1)*s.latStep
	switch {
	case s.columns < 2 || s.rows < 2 || !(s.lonStep > 1e-9 && s.latStep > 1e-9):
		return errors.New("its size or its spacing is impossible")
	case !(math.Abs(s.west) <= 720 && width <= 400 && s.south >= -100 && s.south+height <= 100):
		return errors.New("its extent is not one of longitudes and latitudes")
	case float64(s.columns)*float64(s.rows)*float64(s.bands) > float64(maxValues-g.values):
		return fmt.Errorf("it has more values than the limit of %d", maxValues)
	}
	s.wraps = math.Abs(width+s.lonStep-360) < 1e-6
	s.values = make([]float32, s.columns*s.rows*s.bands)
	g.values += len(s.values)
	return nil
}

// insert puts a subgrid under the parent that it names, or else under the finest that surrounds it.
func (g *Grid) insert(s *subgrid, name, parent string) {
	siblings := &g.roots
	if named := g.named[parent]; named != nil && parent != "" {
		siblings = &named.children
	} else {
		for i := 0; i < len(*siblings); i++ {
			if other := (*siblings)[i]; other.surrounds(s) {
				siblings, i = &other.children, -1
			}
		}
	}
	*siblings, g.named[name] = append(*siblings, s), s
}

func (s *subgrid) surrounds(inner *subgrid) bool {
	_, _, holdsFirst := s.locate(inner.west, inner.south, edgeCells)
	_, _, holdsLast := s.locate(inner.west+float64(inner.columns-1)*inner.lonStep, inner.south+float64(inner.rows-1)*inner.latStep, edgeCells)
	return holdsFirst && holdsLast
}

// edgeCells is how far outside a grid, in cells, a point still counts as on its edge. It is about PROJ's.
const edgeCells = 2e-5

// locate gives a position in cells from the south-west node.
func (s *subgrid) locate(lon, lat, margin float64) (x, y float64, inside bool) {
	east, last := lon-s.west, float64(s.columns-1)
	if s.wraps {
		last++
	}
	if least := -margin * s.lonStep; east < least || east >= 360+least {
		east -= 360 * math.Floor((east-least)/360)
	}
	x, y = east/s.lonStep, (lat-s.south)/s.latStep
	return x, y, x <= last+margin && y >= -margin && y <= float64(s.rows-1)+margin
}

// place is a position in the finest subgrid that holds it.
type place struct {
	*subgrid
	x, y float64
}

func (g *Grid) find(lon, lat geodesy.Angle, margin float64) (found place) {
	lonDegrees, latDegrees := lon.Degrees(), lat.Degrees()
	for level, i := g.roots, 0; i < len(level); i++ {
		if x, y, inside := level[i].locate(lonDegrees, latDegrees, margin); inside {
			found, level, i, margin = place{level[i], x, y}, level[i].children, -1, edgeCells
		}
	}
	return found
}

// valueAt interpolates a grid of one value. Its sigma is NaN where the grid states none.
func (g *Grid) valueAt(lon, lat geodesy.Angle) (value sample, sigma float64, found bool) {
	at := g.find(lon, lat, edgeCells)
	if at.subgrid == nil {
		return value, 0, false
	}
	around := at.cell()
	value, sigma = at.sample(&around, 0), math.NaN()
	if at.bands > 1 {
		sigma = around.stated(1)
	}
	return value, sigma, math.Abs(value.value) < math.MaxFloat64
}

// HasAccuracy reports whether a horizontal grid states its own accuracy anywhere.
func (g *Grid) HasAccuracy() bool { return g.hasAccuracy }

// statesAccuracy passes over bands that claim a millimetre or better at every node. The British
// and Swiss grids fill theirs with such a constant, where others put 0 or -1 for "unknown".
func statesAccuracy(subgrids []*subgrid) bool {
	const placeholderMetres, metresPerArcSecond = 0.0011, 31
	for _, s := range subgrids {
		least := float32(placeholderMetres)
		if s.accuracyIsAngular {
			least /= metresPerArcSecond
		}
		for i := 0; s.bands > latAccuracy && i < len(s.values); i += s.bands {
			if s.values[i+lonAccuracy] > least || s.values[i+latAccuracy] > least {
				return true
			}
		}
		if statesAccuracy(s.children) {
			return true
		}
	}
	return false
}

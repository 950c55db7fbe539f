package gridref

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// National is a grid whose squares are lettered in blocks of five by five, from the north-west.
// Ordnance Survey, "A Guide to Coordinate Systems in Great Britain", section 7.
type National struct {
	// Name ends "a reference of", and System is the usual one.
	Name, System string
	letters      int
	// across and up count the lettered squares.
	across, up int
	// lat0, lon0, falseEasting and falseNorthing tell the grid from any other.
	lat0, lon0, falseEasting, falseNorthing float64
}

// The grids.
var (
	British = &National{"the British National Grid", "EPSG:27700", 2, 7, 13, 49, -2, 400e3, -100e3}
	Irish   = &National{"the Irish Grid", "EPSG:29903", 1, 5, 5, 53.5, -8, 200e3, 250e3}
)

// NationalOf returns nil for a system that is neither grid.
func NationalOf(system *crs.CRS) *National {
	// Both lie on a form of Airy's ellipsoid. The same projection on another is some tens of metres off.
	const airyRadius, slack = 6377450, 120
	p := system.Projection
	if p == nil || p.Method() != projection.TransverseMercator || system.Ground != nil || math.Abs(system.Datum.Ellipsoid.A()-airyRadius) > slack {
		return nil
	}
	own := p.Parameters()
	for _, grid := range []*National{British, Irish} {
		isOrigin := (own.Lat0-geodesy.Degrees(grid.lat0)).Abs()+(own.Lon0-geodesy.Degrees(grid.lon0)).Abs() < 1e-9
		if isOrigin && own.FalseEasting == grid.falseEasting && own.FalseNorthing == grid.falseNorthing {
			return grid
		}
	}
	return nil
}

const blockLetters = "ABCDEFGHJKLMNOPQRSTUVWXYZ"

// The British grid starts in the square S of the larger block.
const britishColumn, britishRow = 2, 1

var errNoLetters = errors.New("a grid reference starts with its square's letters, as in TQ 3170 8010")

// Parse reads such as "TG 51409 13177", "TQ317801", or the letters alone.
func (n *National) Parse(text []byte) (Square, error) {
	c := cursor(text)
	column, row, count := 0, 0, 0
	for letter := c.letter(); letter != 0; letter = c.letter() {
		at := strings.IndexByte(blockLetters, letter)
		if count++; at < 0 || count > n.letters {
			return Square{}, n.errLetters()
		}
		column, row = 5*column+at%5, 5*row+4-at/5
	}
	if count == 2 {
		column, row = column-5*britishColumn, row-5*britishRow
	}
	if count == 0 {
		return Square{}, errNoLetters
	} else if count != n.letters || !n.holds(column, row) {
		return Square{}, n.errLetters()
	}
	square, err := c.within()
	square.East, square.North = square.East+float64(column)*SquareSize, square.North+float64(row)*SquareSize
	return square, err
}

func (n *National) errLetters() error {
	return fmt.Errorf("these letters are no square of %s; check them, and the system", n.Name)
}

func (n *National) holds(column, row int) bool {
	return column >= 0 && column < n.across && row >= 0 && row < n.up
}

// Format gives the reference to a metre, or nothing for a point beyond the lettered squares.
func (n *National) Format(easting, northing float64) string {
	column, east := split(easting)
	row, north := split(northing)
	if !n.holds(column, row) {
		return ""
	}
	letter := func(column, row int) string { return string(blockLetters[5*(4-row%5)+column%5]) }
	letters := letter(column, row)
	if n.letters == 2 {
		letters = letter(column/5+britishColumn, row/5+britishRow) + letters
	}
	return fmt.Sprintf("%s %05d %05d", letters, east, north)
}

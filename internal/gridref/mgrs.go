package gridref

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/projection"
)

// Military is MGRS on one ellipsoid, as NGA.STND.0037 defines it: UTM from 80°S to 84°N, and UPS beyond.
type Military struct {
	// utm has its central meridian at 0 and no false northing, and serves every zone. ups is the southern, then the northern.
	utm *projection.Projection
	ups [2]*projection.Projection
	// rowShift is that of the older lettering, "AL", which the Bessel and Clarke ellipsoids have.
	rowShift int
}

const (
	bandLetters   = "CDEFGHJKLMNPQRSTUVWX"
	columnLetters = "ABCDEFGHJKLMNPQRSTUVWXYZ"
	rowLetters    = "ABCDEFGHJKLMNPQRSTUV"
	// Each zone has 8 of the columns' letters, and the rows' letters of an even zone start 5 further on.
	columnsInZone, evenRowShift = 8, 5
)

// NewMilitary fails only for a figure that is no ellipsoid.
func NewMilitary(ellipsoid geodesy.Ellipsoid) (m *Military, err error) {
	m = new(Military)
	var errs [3]error
	m.utm, errs[2] = projection.New(projection.TransverseMercator, ellipsoid, projection.Parameters{Scale: 0.9996, FalseEasting: 500e3})
	for i, pole := range [2]geodesy.Angle{-geodesy.RightAngle, geodesy.RightAngle} {
		m.ups[i], errs[i] = projection.New(projection.PolarStereographicA, ellipsoid, projection.Parameters{Lat0: pole, Scale: 0.994, FalseEasting: 2e6, FalseNorthing: 2e6})
	}
	// Bessel 1841 and its Namibian form, Clarke 1866, and Clarke 1880.
	for _, radius := range []float64{6377397.155, 6377483.865, 6378206.4, 6378249.145} {
		if math.Abs(ellipsoid.A()-radius) < 0.1 {
			m.rowShift = 10
		}
	}
	return m, errors.Join(errs[:]...)
}

func (m *Military) firstRow(zone int) int { return m.rowShift + evenRowShift*(1-zone%2) }

func centralMeridian(zone int) geodesy.Angle { return geodesy.Degrees(float64(6*zone - 183)) }

// Reference is an MGRS reference whose parts have been told apart. Its zone is 0 at a pole.
type Reference struct {
	zone              int
	band, column, row byte
	Square
}

var (
	errNoMGRS  = errors.New("an MGRS reference has a zone from 1 to 60, three letters, and digits, as in 18SUJ2348706483")
	errLetters = errors.New("its zone, band and square do not go together; check them, and the datum, since old ellipsoids have another lettering")
)

// ParseMGRS reads such as "18SUJ2348706483" and "18S UJ 23487 06483".
func ParseMGRS(text []byte) (r Reference, err error) {
	c := cursor(text)
	zone := c.digits()
	for _, digit := range zone[:min(len(zone), 3)] {
		r.zone = 10*r.zone + int(digit-'0')
	}
	r.band, r.column, r.row = c.letter(), c.letter(), c.letter()
	bands := bandLetters
	if len(zone) == 0 {
		bands = "ABYZ"
	} else if r.zone < 1 || r.zone > 60 || len(zone) > 2 {
		return r, errNoMGRS
	}
	if r.row == 0 || strings.IndexByte(bands, r.band) < 0 {
		return r, errNoMGRS
	}
	r.Square, err = c.within()
	return r, err
}

// Corner finds the south-west corner of a reference's square.
func (m *Military) Corner(r Reference) (lon, lat geodesy.Angle, err error) {
	if r.zone == 0 {
		return m.polarCorner(r)
	}
	column := strings.IndexByte(columnLetters, r.column) - columnsInZone*((r.zone-1)%3)
	row := strings.IndexByte(rowLetters, r.row)
	if column < 0 || column >= columnsInZone || row < 0 {
		return 0, 0, errLetters
	}
	// The rows' letters repeat every 2,000 km, and the band says which round is meant.
	const round, metresInDegree = 20 * SquareSize, 111e3
	south, north := bandLimits(r.band)
	northing := float64(row-m.firstRow(r.zone))*SquareSize + r.North
	northing += round * math.Round(((south+north)/2*metresInDegree-northing)/round)
	lon, lat, _, err = m.utm.Inverse(float64(column+1)*SquareSize+r.East, northing)
	// A lettered square may straddle the edge of its band, and a corner may lie a square's side beyond it.
	const straddle = 1.0
	if err != nil || lat.Degrees() < south-straddle || lat.Degrees() > north+straddle {
		return 0, 0, errLetters
	}
	return (lon + centralMeridian(r.zone)).Signed(), lat, nil
}

// bandLimits are in degrees. The last band has 12, and the others 8.
func bandLimits(band byte) (south, north float64) {
	south = float64(8*strings.IndexByte(bandLetters, band) - 80)
	if band == 'X' {
		return south, 84
	}
	return south, south + 8
}

// polarBlock is the lettering of one half of a polar cap. Its first column and row count squares from the false origin.
type polarBlock struct {
	band                  byte
	columns, rows         string
	firstColumn, firstRow int
}

// polarBlocks has the southern cap's west and east, and then the northern's.
var polarBlocks = [4]polarBlock{
	{'A', "JKLPQRSTUXYZ", columnLetters, 8, 8}, {'B', "ABCFGHJKLPQR", columnLetters, 20, 8},
	{'Y', "RSTUXYZ", columnLetters[:14], 13, 13}, {'Z', "ABCFGHJ", columnLetters[:14], 20, 13},
}

func (m *Military) polarCorner(r Reference) (lon, lat geodesy.Angle, err error) {
	at := strings.IndexByte("ABYZ", r.band)
	block := polarBlocks[at]
	column, row := strings.IndexByte(block.columns, r.column), strings.IndexByte(block.rows, r.row)
	if column < 0 || row < 0 {
		return 0, 0, errLetters
	}
	lon, lat, _, err = m.ups[at/2].Inverse(float64(block.firstColumn+column)*SquareSize+r.East, float64(block.firstRow+row)*SquareSize+r.North)
	return lon, lat, err
}

// Format gives the reference to a metre.
func (m *Military) Format(lon, lat geodesy.Angle) string {
	// Rounding keeps a boundary that was given in whole degrees on its own side.
	x, y := math.Round(lon.Signed().Degrees()*1e11)/1e11, math.Round(lat.Degrees()*1e11)/1e11
	if y < -80 || y >= 84 {
		return m.formatPolar(lon, lat)
	}
	band := bandLetters[min(int(math.Floor(y/8))+10, len(bandLetters)-1)]
	zone := zoneOf(x, band)
	// A point in its own zone always has a place on the map.
	easting, northing, _, _ := m.utm.Forward(lon-centralMeridian(zone), lat)
	if y < 0 {
		northing = min(northing, -1)
	}
	column, east := split(easting)
	row, north := split(northing)
	row = ((row+m.firstRow(zone))%len(rowLetters) + len(rowLetters)) % len(rowLetters)
	return fmt.Sprintf("%02d%c%c%c%05d%05d", zone, band, columnLetters[columnsInZone*((zone-1)%3)+column-1], rowLetters[row], east, north)
}

// zoneOf has the wider zones of south-west Norway and of Svalbard.
func zoneOf(degrees float64, band byte) int {
	switch {
	case band == 'V' && degrees >= 3 && degrees < 6:
		return 32
	case band == 'X' && degrees >= 0 && degrees < 42:
		return 31 + 2*int((degrees+3)/12)
	}
	return int(math.Floor((degrees+180)/6))%60 + 1
}

func (m *Military) formatPolar(lon, lat geodesy.Angle) string {
	at := 0
	if lat > 0 {
		at = 2
	}
	easting, northing, _, _ := m.ups[at/2].Forward(lon, lat)
	column, east := split(easting)
	row, north := split(northing)
	block := polarBlocks[at]
	if eastern := polarBlocks[at+1]; column >= eastern.firstColumn {
		block = eastern
	}
	return fmt.Sprintf("%c%c%c%05d%05d", block.band, block.columns[column-block.firstColumn], block.rows[row-block.firstRow], east, north)
}

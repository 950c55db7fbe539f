package decode

import (
	"bytes"
	"errors"
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// Reference is a column of grid references: a national grid's, or else MGRS.
type Reference struct {
	Field
	National *gridref.National
	Military *gridref.Military
	// LettersOnly reports that it has only the square, from whose corner the easting and the northing count.
	LettersOnly bool
	// DoubtsFigures reports that nothing says that those are metres.
	DoubtsFigures bool
}

// sizeNotices has one for each power of ten, from the smallest square.
var sizeNotices = func() (notices [12]string) {
	for i := range notices {
		notices[i] = "a grid reference stands for the south-west corner of its square, whose side is " + gridref.Size(math.Pow10(i-6))
	}
	return notices
}()

func (r *Reference) read(row *schemas.Row, system *crs.CRS, point *geodesy.Point) error {
	text := notation.Trim(r.cell(row).Text)
	if notation.IsBlank(text) {
		return r.Fault(row, notation.ErrBlank)
	}
	size, err := r.corner(text, system, point)
	if err != nil {
		return r.Fault(row, err)
	}
	point.Notices = append(point.Notices, sizeNotices[int(math.Round(math.Log10(size)))+6])
	return nil
}

func (r *Reference) corner(text []byte, system *crs.CRS, point *geodesy.Point) (size float64, err error) {
	if r.National != nil {
		square, err := r.National.Parse(text)
		point.Coord[0], point.Coord[1] = square.East, square.North
		return square.Size, err
	}
	reference, err := gridref.ParseMGRS(text)
	if err != nil {
		return 0, err
	}
	return reference.Size, r.place(reference, system, point)
}

func (r *Reference) place(reference gridref.Reference, system *crs.CRS, point *geodesy.Point) error {
	lon, lat, err := r.Military.Corner(reference)
	point.Coord[0], point.Coord[1] = float64(lon), float64(lat)
	if err == nil && system.Projection != nil {
		point.Coord[0], point.Coord[1], _, err = system.Projection.Forward(lon, lat)
	}
	return err
}

var (
	errNotLetters  = errors.New("it should have the square's letters alone, as the other rows do")
	errOffSquare   = errors.New("the easting and the northing do not lie in this square; correct the one or the other")
	errLacksSquare = errors.New("the easting and the northing count from the corner of a square, which is not given; fill in its letters")
)

// addCorner takes numbers that are whole coordinates already as they are, if they lie in the square.
func (r *Reference) addCorner(row *schemas.Row, system *crs.CRS, point *geodesy.Point) error {
	const side = gridref.SquareSize
	isWithin := func(east, north float64) bool { return min(east, north) >= 0 && max(east, north) < side }
	text, east, north := notation.Trim(r.cell(row).Text), point.Coord[0], point.Coord[1]
	if notation.IsBlank(text) && isWithin(east, north) {
		return r.Fault(row, errLacksSquare)
	} else if notation.IsBlank(text) {
		return nil
	}
	if r.Military != nil {
		reference, err := gridref.ParseMGRS(text)
		reference.East, reference.North = east, north
		if err == nil && (reference.Size != side || !isWithin(east, north)) {
			err = errOffSquare
		}
		if err == nil {
			err = r.place(reference, system, point)
		}
		if err != nil {
			return r.Fault(row, err)
		}
		return nil
	}
	square, err := r.National.Parse(text)
	switch {
	case err != nil:
		return r.Fault(row, err)
	case square.Size != side:
		return r.Fault(row, errNotLetters)
	case isWithin(east, north):
		point.Coord[0], point.Coord[1] = east+square.East, north+square.North
	case !isWithin(east-square.East, north-square.North):
		return r.Fault(row, errOffSquare)
	}
	return nil
}

func (p *Points) readReferenced(row *schemas.Row, point *geodesy.Point) (err error) {
	if !p.Reference.LettersOnly {
		err = p.Reference.read(row, p.System, point)
	} else if err = p.readPair(row, p.Axes[0].cell(row), p.Axes[1].cell(row), point); err == nil {
		if p.Reference.DoubtsFigures && areFigures(p.Axes[0].cell(row).Text, p.Axes[1].cell(row).Text) {
			row.Doubt("the easting and the northing were read as metres, but could be the figures of a shorter reference; if so, fill them out with zeros")
		}
		err = p.Reference.addCorner(row, p.System, point)
	}
	if err != nil || p.HeightKind == geodesy.NoHeight {
		return err
	}
	return p.readHeight(row, p.Axes[2].cell(row), point)
}

// areFigures reports two whole numbers of one length, with fewer than the five digits of metres.
func areFigures(east, north []byte) bool {
	east, north = notation.Trim(east), notation.Trim(north)
	return len(east) == len(north) && len(east) < 5 && !bytes.ContainsAny(east, ".,") && !bytes.ContainsAny(north, ".,")
}

// check allows for a reference that was rounded, and not cut short.
func (r *Reference) check(row *schemas.Row, point *geodesy.Point) {
	square, err := r.National.Parse(notation.Trim(r.cell(row).Text))
	isNear := func(value, corner float64) bool { return value >= corner-square.Size/2 && value <= corner+square.Size }
	if err == nil && (!isNear(point.Coord[0], square.East) || !isNear(point.Coord[1], square.North)) {
		row.Doubt(r.Header + " puts the point elsewhere than its easting and northing, which were used")
	}
}

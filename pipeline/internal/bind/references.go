package bind

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gridref"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file binds grid references, and the lettered square that may stand beside an easting and a northing.

func isMGRS(text []byte) bool {
	_, err := gridref.ParseMGRS(notation.Trim(text))
	return err == nil
}

func hasDigits(text []byte) bool { return bytes.ContainsAny(text, "0123456789") }

func isOf(grid *gridref.National) func([]byte) bool {
	return func(text []byte) bool {
		_, err := grid.Parse(notation.Trim(text))
		return err == nil
	}
}

func isReference(text []byte) bool { return gridref.IsReference(notation.Trim(text)) }

// nationalGridOf returns the grid that most of a column's references are of, or nil.
func (d *decision) nationalGridOf(c column) *gridref.National {
	for _, grid := range []*gridref.National{gridref.British, gridref.Irish} {
		if d.share(c, isOf(grid)) > 0.5 {
			return grid
		}
	}
	return nil
}

// referenceSets lists the columns of references that are to be weighed against other sets. Numbers of their own generation are finer.
func (s *scope) referenceSets(others []coordinateSet) []coordinateSet {
	return slices.DeleteFunc(s.sets(referenceFamily), func(set coordinateSet) bool {
		hasFiner := slices.ContainsFunc(others, func(other coordinateSet) bool { return other.generation() == set.generation() })
		if set.any((*column).isAssigned) {
			return hasFiner && s.share(set.columns[0], hasDigits) == 0
		}
		return hasFiner || set.generation() > 0 || s.share(set.columns[0], isReference) == 0
	})
}

func (s *scope) bindReferences(points *Points) {
	c := s.set.columns[0]
	points.Reference = decode.Reference{Field: s.use(schemas.RoleGridRef, c, "")}
	points.AxisColumns[0], points.AxisColumns[1] = []int{c.index}, []int{c.index}
	own, given := gridref.NationalOf(s.System), s.nationalGridOf(c)
	switch {
	case s.unnamed:
		points.Reference.National = given
	case given != nil && given != own:
		s.askAboutGrid(c, given)
		points.Reference.National = given
	case s.share(c, isMilitarySquare) > 0.5 && s.sets(gridFamily) != nil:
		s.ask(schemas.AskSystem, c, "these are whole squares, from whose corners the eastings and northings seem to count; "+
			"for that, give a zone of UTM as the system, such as EPSG:32618 for 18S")
	case s.share(c, isMGRS) > 0.5 && s.System.Kind == crs.Local:
		s.ask(schemas.AskSystem, c, "these are MGRS references, which need a system with a datum", s.offerAnySystem("EPSG:4326")...)
	case s.share(c, isMGRS) <= 0.5:
		points.Reference.National = own
	}
	if points.Reference.National == nil {
		points.Reference.Military = s.military()
	}
}

func (s *scope) military() *gridref.Military {
	system := s.System
	if s.unnamed || system.Kind == crs.Local {
		system, _ = crs.Parse("EPSG:4326")
	}
	if !system.Datum.IsWGS84() {
		s.note(schemas.AskSystem, "the MGRS references are taken to be on %s, the datum of %s", system.Datum.Name, system.ID)
	}
	// The ellipsoid of a system is a sound one.
	military, _ := gridref.NewMilitary(system.Datum.Ellipsoid)
	return military
}

func (s *scope) askAboutGrid(c column, grid *gridref.National) {
	if s.System.Ground != nil {
		s.ask(schemas.AskSystem, c, "grid references are never ground coordinates; drop the factor")
		return
	}
	text := fmt.Sprintf("these are references of %s, but the points are read in %s", grid.Name, s.System)
	s.ask(schemas.AskSystem, c, text, s.offerAnySystem(grid.System)...)
}

// offerAnySystem offers one of whatever kind, since a reference is no column of either.
func (s *scope) offerAnySystem(name string) []schemas.Answer {
	return s.offerSystemIf(name, func(*crs.CRS) bool { return true })
}

// bindSquare is for eastings and northings that are too small to be whole, beside a column that could say from where they count.
func (s *scope) bindSquare(points *Points) {
	if s.set.any(func(c *column) bool { return c.stated.isAsIs }) {
		return
	}
	areSmall := s.mostRows(s.set.columns, func(v geodesy.Vector) bool { return max(math.Abs(v[0]), math.Abs(v[1])) < gridref.SquareSize })
	grid := gridref.NationalOf(s.System)
	for _, c := range s.columns {
		isSquare := c.Topic == heading.GridSquare || c.role() == schemas.RoleGridRef
		// Beside whole coordinates, only a header makes a column worth looking into.
		if c.declined || c.generation != s.set.generation() || !isSquare && !areSmall {
			continue
		}
		isOfGrid := grid != nil && s.nationalGridOf(c) == grid
		isLettered := isOfGrid && s.share(c, hasDigits) < 0.5
		switch {
		case isSquare && isLettered:
			s.bindCorner(points, c, decode.Reference{National: grid})
			return
		case !areSmall && isOfGrid:
			s.leave(c, "", "each row is checked against it")
			points.Check = decode.Reference{Field: s.field(c), National: grid}
		case !areSmall:
		case s.share(c, isMilitarySquare) > 0.5:
			s.bindCorner(points, c, decode.Reference{Military: s.military()})
			return
		// Letters that are a square in every row are seldom anything else, whatever stands over them.
		case isLettered && c.role() != schemas.RoleID && s.share(c, isOf(grid)) == 1:
			s.ask(schemas.AskWhich, c, "these could be the letters of squares, from whose corners the coordinates count",
				answer("they are", s.assign(s.Side, pairing{schemas.RoleGridRef, c.index})), s.vouchForSet("they are whole coordinates", asIs))
		case isSquare:
			s.ask(schemas.AskWords, c, "the coordinates may count from the corner of this square; give them in full, or put the whole of an MGRS square, such as 18SUJ, in this column",
				s.vouchForSet("they are whole coordinates", asIs))
		}
	}
}

func isMilitarySquare(text []byte) bool {
	reference, err := gridref.ParseMGRS(notation.Trim(text))
	return err == nil && reference.Size == gridref.SquareSize && hasDigits(text)
}

func (s *scope) bindCorner(points *Points, c column, reference decode.Reference) {
	reference.Field, reference.LettersOnly = s.use(schemas.RoleGridRef, c, ""), true
	reference.DoubtsFigures = !s.isVouchedFor() && s.set.columns[0].Unit == ""
	points.Reference, points.AxisColumns[0], points.Least = reference, append(points.AxisColumns[0], c.index), [2]float64{}
	s.askAboutFigures()
}

// askAboutFigures is for numbers that never have the five digits of metres, as the 317 and 801 of a six-figure reference.
func (s *scope) askAboutFigures() {
	const metreDigits = 5
	most := 0
	for _, row := range s.sample {
		for _, c := range s.set.columns {
			text := notation.Trim(row.Cell(c.index).Text)
			most = max(most, len(text)-len(bytes.TrimLeft(text, "0123456789")))
		}
	}
	if most == 0 || most >= metreDigits || s.isVouchedFor() || s.set.columns[0].Unit != "" {
		return
	}
	unit := fmt.Sprint(math.Pow10(metreDigits-most), "m")
	s.raise(finding{
		code: schemas.AskUnit, severity: schemas.Blocking, about: s.set.columns,
		text:    fmt.Sprintf("the numbers have at most %d digits, so they may be the figures of a shorter reference", most),
		answers: []schemas.Answer{s.vouchForSet("each counts units of "+unit, unit), s.vouchForSet("they are metres", "m")},
	})
}

// Package blocks reads and writes tables of the covariance between points. In a
// block, the first letter of a term is the axis at "from" and the second that at "to".
package blocks

import (
	"context"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// terms lists a block's cells in the order of their columns: the horizontal four first.
var terms = [9][2]int{{0, 0}, {0, 1}, {1, 0}, {1, 1}, {0, 2}, {2, 0}, {1, 2}, {2, 1}, {2, 2}}

const horizontalTerms = 4

func termName(term [2]int) string { return "cov_" + "enu"[term[0]:][:1] + "enu"[term[1]:][:1] }

// Axes takes a point's errors, as package geodesy holds them, to a table's axes and
// units: those of the system, or local ones for a geocentric system.
func Axes(system *crs.CRS, p *geodesy.Point) geodesy.Matrix {
	scale := results.PerMetre(system)
	axes := geodesy.Diagonal(scale[0], scale[1], scale[2])
	if system.Kind == crs.Geocentric {
		lon, lat, _ := system.Datum.Ellipsoid.Geodetic(p.Coord)
		return axes.Mul(geodesy.LocalFrame(lon, lat))
	}
	return axes
}

// Read passes on each block in the table's own units. A blank term is 0. Any fault fails the whole table.
// A file that declares its own network may stand in for one.
func Read(ctx context.Context, path string, subject Subject, given *schemas.Reading, use func(from, to []byte, block geodesy.Matrix) error) error {
	if err := read(ctx, path, subject, &schemas.Reading{Encoding: given.Encoding, DecimalMark: given.DecimalMark}, use); err != nil {
		return bind.InFile(path, err, "encoding", "decimal_mark")
	}
	return nil
}

func read(ctx context.Context, path string, subject Subject, options *schemas.Reading, use func(from, to []byte, block geodesy.Matrix) error) error {
	source, err := reader.Open(path, options)
	if err != nil {
		return err
	}
	defer source.Close()
	if source.Table.Network != nil {
		return readNetwork(source.Table.Network, subject, use)
	}
	want := &bind.Want{Ends: true, CRS: true}
	for i, term := range terms {
		role := schemas.Role(termName(term))
		if want.Measures = append(want.Measures, role); i < horizontalTerms {
			want.Needs = append(want.Needs, bind.Need{What: string(role), Roles: []schemas.Role{role}})
		}
	}
	var unreported schemas.FileReport
	binding, err := bind.Into(&unreported, &source.Table, options, want)
	if err != nil {
		return err
	}
	var cells [len(terms)]decode.Number
	for i, role := range want.Measures {
		cells[i] = binding.Numbers[role]
	}
	checked := ""
	return flow.Each(ctx, source, &unreported, func(row *schemas.Row, err error) error {
		if name := binding.CRS.Text(row); err == nil && len(name) > 0 && string(name) != checked {
			checked = string(name)
			err = subject.check(checked)
		}
		var block geodesy.Matrix
		for i, term := range terms {
			if err == nil {
				block[term[0]][term[1]], _, err = cells[i].Read(row)
			}
		}
		if err == nil && len(row.Doubts) > 0 {
			err = errors.New(row.Doubts[0])
		}
		if err == nil {
			err = use(binding.From.Name(row), binding.To.Name(row), block)
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", row.Line, err)
		}
		return nil
	})
}

// GivenTwice is the error for a pair that has two different blocks.
func GivenTwice(from, to []byte) error {
	return fmt.Errorf("the pair %q, %q was given before with other values; keep one of them", from, to)
}

// OnePoint is the error for a pair whose ends are the same.
func OnePoint(id []byte) error {
	return fmt.Errorf("both ends are %q; a point's own covariance belongs with the points", id)
}

// Columns lists those of a table of blocks.
func Columns() (list results.List) {
	list.Add(schemas.Label, "from", "to")
	for _, term := range terms {
		list.Add(schemas.Covariance, termName(term))
	}
	list.Add(schemas.Label, "crs", "note")
	return list
}

// Row gives a block's values. Terms along an axis whose uncertainty is not known at that end are blank.
func Row(from, to string, block geodesy.Matrix, known [2]geodesy.Known, system, note string) (row results.Row) {
	row.Text(from)
	row.Text(to)
	along := [3]geodesy.Known{geodesy.KnownHorizontal, geodesy.KnownHorizontal, geodesy.KnownVertical}
	for _, term := range terms {
		if known[0]&along[term[0]] == 0 || known[1]&along[term[1]] == 0 {
			row.Blanks(1)
		} else {
			row.Number(block[term[0]][term[1]])
		}
	}
	row.Text(system)
	row.Text(note)
	return row
}

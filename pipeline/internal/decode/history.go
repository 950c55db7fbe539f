package decode

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/schemas"
)

// HeightElsewhere is the doubt of a command that computes with a passed-through height as it is.
const HeightElsewhere = "the height was passed through a change of datum, so it is on the earlier ellipsoid; convert the points with their heights"

// History is what a row of this program's results says about how it was made.
type History struct {
	Status, Note Field
	// Operations are the columns of those that the coordinates may have gone through.
	Operations []Field
	// HeightSkipped are those that a passed-through height did not go through, and HeightMadeBy those that it did.
	HeightSkipped []Field
	HeightMadeBy  Field
	// Misclosure and AngularMisclosure are a traverse's.
	Misclosure, AngularMisclosure Field
	// For repeat cells of the row that the results were made for, where they stand apart from a
	// sheet's table. That table has the first OwnColumns.
	For        []Field
	OwnColumns int

	records memo[route.Record]
}

func (h *History) record(field *Field, row *schemas.Row) route.Record {
	return h.records.get(field.Text(row), route.ReadRecord)
}

// IsClosing reports a traverse's row that ends on a known point. A nil History has none.
func (h *History) IsClosing(row *schemas.Row) bool {
	return h != nil && len(h.Misclosure.Text(row)) > 0
}

// IsClosingAngle reports a traverse's row that has an angle to a known point, and so no point of its own.
func (h *History) IsClosingAngle(row *schemas.Row) bool {
	return h != nil && len(h.AngularMisclosure.Text(row)) > 0 && !h.IsClosing(row)
}

var errParted = errors.New("these results were made for another row, and a sort has left them behind; convert the table from the start")

// checkRow rejects results that stand apart from a table which has been sorted since.
func (h *History) checkRow(row *schemas.Row) error {
	own := row.Cells[:min(h.OwnColumns, len(row.Cells))]
	for i := range h.For {
		copied := h.For[i].Text(row)
		if !slices.ContainsFunc(own, func(cell schemas.Cell) bool { return bytes.Equal(bytes.TrimSpace(cell.UTF8()), copied) }) && len(copied) > 0 {
			return h.For[i].Fault(row, errParted)
		}
	}
	return nil
}

// explain gives the cause for a row that has no position.
func (h *History) explain(row *schemas.Row, err error) error {
	if h.IsClosingAngle(row) {
		return h.AngularMisclosure.Fault(row, errors.New("the row is a traverse's closing angle, and has no point; remove it"))
	}
	if schemas.Status(h.Status.Text(row)) != schemas.Rejected {
		return err
	}
	return h.Status.Fault(row, errors.New("the row was rejected when these results were made; correct it, and convert it from the start"))
}

func (h *History) read(row *schemas.Row, system *crs.CRS, point *geodesy.Point) {
	if string(h.Status.Text(row)) == string(schemas.Warning) {
		row.Doubt(fmt.Sprintf("these results were made with a warning; see %s", h.Note.Header))
	}
	for i := range h.Operations {
		h.record(&h.Operations[i], row)
	}
	for i := range h.HeightSkipped {
		skipped := h.record(&h.HeightSkipped[i], row)
		if !skipped.MovesPoints {
			continue
		}
		datum := skipped.From
		if made := h.record(&h.HeightMadeBy, row); made.MovesPoints {
			datum = made.To
		}
		if datum == 0 || datum != system.Datum.Code {
			point.HeightCarried, point.HeightDatum = true, datum
		}
		return
	}
}

// Includes reports whether any row so far had gone through an operation, in either direction.
func (h *History) Includes(operation string) bool {
	name := route.ReadRecord(operation).Operations[0]
	return slices.ContainsFunc(h.records.values(), func(r route.Record) bool { return slices.Contains(r.Operations, name) })
}

// SharesErrors reports results whose sigmas may hold the error of a datum change, going by the rows so far.
func (p *Points) SharesErrors() bool {
	changesDatum := func(r route.Record) bool { return r.MovesPoints || r.From != 0 }
	return p.History != nil && p.HasUncertainty() && slices.ContainsFunc(p.History.records.values(), changesDatum)
}

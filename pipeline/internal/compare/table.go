package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// point is one row, kept small since all of two tables are held.
type point struct {
	id   string
	line int
	// system is nil for a row that has no position, and remark then says why. Otherwise the remark is a warning.
	system *crs.CRS
	remark string
	coord  geodesy.Vector
	// cov is the upper triangle, row by row.
	cov    [6]float64
	known  geodesy.Known
	height geodesy.HeightKind
}

func (p *point) expand() *geodesy.Point {
	c := p.cov
	return &geodesy.Point{Coord: p.coord, Height: p.height, Known: p.known, Cov: geodesy.Matrix{{c[0], c[1], c[2]}, {c[1], c[3], c[4]}, {c[2], c[4], c[5]}}}
}

// Table is the points of one file, in its order.
type Table struct {
	points []point
	// Binding is that of the first point. It is nil if that names a system which is not known.
	Binding *bind.Binding
	// sharesErrors reports results whose sigmas hold the error of a datum change.
	sharesErrors bool
	// gone are those of other tables, which have no partners. Each one's remark says why.
	gone []point
}

// AddGone takes in the points of a table that no longer exists.
func (t *Table) AddGone(other *Table, remark string) {
	for _, p := range other.points {
		if p.id != "" {
			p.remark = remark
			t.gone = append(t.gone, p)
		}
	}
}

// Way is how a table is to be read.
type Way struct {
	Reading schemas.Reading
	// System is that of the rows that name none.
	System *crs.CRS
	// IsOwnOutput reports a job's results, about which nobody can be asked: heights that would need a question are left out.
	IsOwnOutput bool
}

// loader reads one table.
type loader struct {
	*Way
	table *schemas.Table
	file  *schemas.FileReport
	names *bind.Binding
	// readers has one for each name in the column of systems.
	readers map[string]pointsOrError
	scratch geodesy.Point
}

type pointsOrError struct {
	*bind.Points
	binding *bind.Binding
	// flat reads a job's results without the cells that it passed over, in which anything may stand.
	flat *bind.Points
	err  error
}

const maxSystems = 1000

var (
	errNoID     = errors.New("the point has no name, so it cannot be found in the other file; fill in the cell")
	errRejected = errors.New("its row was rejected")
)

// Load reads a table whole, and says in the report how it was understood.
func Load(ctx context.Context, source *reader.Source, way *Way, file *schemas.FileReport) (*Table, error) {
	l := &loader{Way: way, table: &source.Table, file: file, readers: map[string]pointsOrError{}}
	var err error
	if l.names, err = bind.Bind(l.table, &way.Reading, &bind.Want{ID: bind.IDOrEnd, CRS: true, From: way.System}); err != nil {
		return nil, err
	}
	first := &schemas.Row{}
	if len(l.table.Sample) > 0 {
		first = &l.table.Sample[0]
	}
	firstReader, err := l.readerFor(first)
	if err != nil && !errors.As(err, new(*decode.CellError)) {
		return nil, err
	}
	loaded := &Table{Binding: firstReader.binding}
	err = flow.Each(ctx, source, file, func(row *schemas.Row, fault error) error {
		own := point{id: string(l.names.ID.Name(row)), line: row.Line}
		var isPoint bool
		if fault == nil {
			if isPoint, fault = l.read(row, &own); !isPoint {
				return nil
			}
		}
		if fault != nil {
			own.system, own.remark = nil, fault.Error()
		}
		loaded.points = append(loaded.points, own)
		return nil
	})
	for _, r := range l.readers {
		loaded.sharesErrors = loaded.sharesErrors || r.err == nil && r.SharesErrors()
	}
	if err == nil && len(loaded.points) == 0 {
		err = errors.New("it has no rows of data")
	}
	return loaded, err
}

// read reports false for a traverse's closing row, which only checks a point that is listed elsewhere.
func (l *loader) read(row *schemas.Row, into *point) (isPoint bool, err error) {
	points, err := l.readerFor(row)
	if err != nil {
		return true, err
	}
	if points.History.IsClosing(row) || points.History.IsClosingAngle(row) {
		return false, nil
	}
	p := &l.scratch
	switch err := points.Read(row, p); {
	case err != nil && !l.IsOwnOutput:
		return true, err
	case err != nil && points.flat.Read(row, p) != nil:
		return true, errRejected
	}
	if into.id == "" {
		return true, l.names.ID.Fault(row, errNoID)
	}
	into.system, into.coord, into.known, into.height = points.System, p.Coord, p.Known, p.Height
	into.cov = [6]float64{p.Cov[0][0], p.Cov[0][1], p.Cov[0][2], p.Cov[1][1], p.Cov[1][2], p.Cov[2][2]}
	if len(row.Doubts) > 0 && !l.IsOwnOutput {
		into.remark = row.Doubts[0]
	}
	return true, nil
}

// readerFor binds the columns for the system that a row is in.
func (l *loader) readerFor(row *schemas.Row) (pointsOrError, error) {
	name := l.names.CRS.Text(row)
	found, isKnown := l.readers[string(name)]
	if isKnown {
		return found, found.err
	}
	if len(l.readers) == maxSystems {
		return found, fmt.Errorf("the table names more systems than the limit of %d", maxSystems)
	}
	system, text := l.System, string(name)
	if !notation.IsBlank(name) {
		system, found.err = crs.Parse(text)
	}
	if found.err != nil {
		found.err = &decode.CellError{Column: l.names.CRS.Header, Value: decode.Shorten(text), Cause: found.err}
	} else {
		found = l.bind(system, func(other *schemas.Row) bool { return string(l.names.CRS.Text(other)) == text })
	}
	l.readers[text] = found
	return found, found.err
}

func (l *loader) bind(system *crs.CRS, rows func(*schemas.Row) bool) (found pointsOrError) {
	with := func(height bind.HeightUse) (*bind.Points, error) {
		points := bind.PointsWant{System: system, SystemKey: "crs", Height: height, ComparesHeights: !l.IsOwnOutput}
		binding, err := bind.Into(l.file, l.table, &l.Reading, &bind.Want{ID: bind.IDOrEnd, CRS: true, From: l.System, Rows: rows, Points: []bind.PointsWant{points}})
		if err != nil {
			return nil, err
		}
		found.binding = binding
		return binding.Points[0], nil
	}
	if found.Points, found.err = with(bind.HeightAsGiven); l.IsOwnOutput {
		found.flat, found.err = with(bind.HeightNever)
		found.Points = cmp.Or(found.Points, found.flat)
	}
	return found
}

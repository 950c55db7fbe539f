package geopackage

import (
	"database/sql"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// Rows travel in batches as bytes, like those of any format. A row is its length in four bytes and then
// its cells; a cell is its kind in one byte, its length in four, and its text.
const (
	lengthBytes = 4
	// nullKind is for a cell with no value, which is not an empty text.
	nullKind = 255
)

// features reads a layer's rows as such bytes.
type features struct {
	database *gpkg.Database
	rows     *sql.Rows
	// values has the geometry and the attributes as the driver gives them, and places points to each.
	values, places []any
	// parts lists those of a point that have columns, and epoch is 0 if that has none.
	parts   []int
	epoch   float64
	pending []byte

	// These are of the rows so far: how many were points, and what the first other was.
	points int
	other  error
}

func (f *features) Close() error {
	if f.rows != nil {
		f.rows.Close()
	}
	return f.database.Close()
}

func (f *features) Read(into []byte) (int, error) {
	for len(f.pending) < len(into) && f.rows.Next() {
		if err := f.rows.Scan(f.places...); err != nil {
			return 0, errDamaged(err)
		}
		f.pending = f.appendFeature(f.pending)
	}
	if err := f.rows.Err(); err != nil {
		return 0, errDamaged(err)
	} else if len(f.pending) == 0 {
		return 0, io.EOF
	}
	count := copy(into, f.pending)
	f.pending = f.pending[:copy(f.pending, f.pending[count:])]
	return count, nil
}

// sized puts before some bytes how many they are.
func sized(dst []byte, add func([]byte) []byte) []byte {
	start := len(dst) + lengthBytes
	dst = add(append(dst, 0, 0, 0, 0))
	binary.LittleEndian.PutUint32(dst[start-lengthBytes:], uint32(len(dst)-start))
	return dst
}

func appendText(dst []byte, text string) []byte {
	return sized(append(dst, byte(schemas.Text)), func(dst []byte) []byte { return append(dst, text...) })
}

func appendHeader(dst []byte, names []string) []byte {
	return sized(dst, func(dst []byte) []byte {
		for _, name := range names {
			dst = appendText(dst, name)
		}
		return dst
	})
}

func appendNull(dst []byte) []byte { return append(dst, nullKind, 0, 0, 0, 0) }

func appendNumber(dst []byte, value float64) []byte {
	if math.IsNaN(value) {
		return appendNull(dst)
	}
	form := byte('f')
	if size := math.Abs(value); size > 1e21 || size < 1e-9 && size != 0 {
		form = 'g'
	}
	return sized(append(dst, byte(schemas.Number)), func(dst []byte) []byte { return strconv.AppendFloat(dst, value, form, -1, 64) })
}

func appendValue(dst []byte, value any) []byte {
	// A spreadsheet's number keeps 15 digits.
	const largestExact = 999_999_999_999_999
	switch value := value.(type) {
	case string:
		return appendText(dst, value)
	case float64:
		return appendNumber(dst, value)
	case int64:
		if value > largestExact || value < -largestExact {
			return appendText(dst, strconv.FormatInt(value, 10))
		}
		return appendNumber(dst, float64(value))
	case []byte:
		return appendText(dst, hex.EncodeToString(value))
	}
	return appendNull(dst)
}

func (f *features) appendFeature(dst []byte) []byte {
	return sized(dst, func(dst []byte) []byte {
		for _, value := range f.values[1:] {
			dst = appendValue(dst, value)
		}
		blob, _ := f.values[0].([]byte)
		point, err := gpkg.ReadPoint(blob)
		f.count(point, err)
		for i, part := range f.parts {
			if err != nil && i < 2 {
				// The row is then rejected, with this as the value that is at fault.
				dst = appendText(dst, err.Error())
			} else {
				dst = appendNumber(dst, point[part])
			}
		}
		if f.epoch != 0 {
			dst = appendNumber(dst, f.epoch)
		}
		return dst
	})
}

func (f *features) count(point gpkg.Point, err error) {
	if !math.IsNaN(point[0]) {
		f.points++
	} else if f.other == nil {
		f.other = err
	}
}

func cut(data []byte, atEnd bool, _ int) (span rows.Span, err error) {
	for rest := data; len(rest) >= lengthBytes; rest = data[span.Length:] {
		length := lengthBytes + int(binary.LittleEndian.Uint32(rest))
		if length > len(rest) {
			break
		}
		span.Length, span.Lines, span.Records = span.Length+length, span.Lines+1, span.Records+1
	}
	span.Last = atEnd && span.Length == len(data)
	return span, nil
}

type scanner struct {
	data   []byte
	record int
}

func (s *scanner) Reset(batch *schemas.Batch) { s.data, s.record = batch.Data, batch.Record }

// take splits off the bytes whose length stands first.
func take(data []byte) (taken, rest []byte) {
	end := lengthBytes + int(binary.LittleEndian.Uint32(data))
	return data[lengthBytes:end:end], data[end:]
}

func (s *scanner) Next(row *schemas.Row) (bool, error) {
	if len(s.data) == 0 {
		return false, nil
	}
	s.record++
	*row = schemas.Row{Kind: schemas.Data, Line: s.record, Record: s.record, Cells: row.Cells[:0], Doubts: row.Doubts[:0]}
	if s.record == 1 {
		row.Kind = schemas.Header
	}
	var cells []byte
	for cells, s.data = take(s.data); len(cells) > 0; {
		cell := schemas.Cell{Kind: schemas.CellKind(cells[0])}
		if cell.Text, cells = take(cells[1:]); cell.Kind == nullKind {
			cell = schemas.Cell{}
		}
		row.Cells = append(row.Cells, cell)
	}
	return true, nil
}

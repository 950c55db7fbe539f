// Package reader turns the bytes of a CSV file or a workbook into batches of
// rows, and the text of a cell into a number or an angle.
//
// One goroutine cuts batches, which costs little. Any number of others split
// them into cells, each with a Scanner of its own and without allocating.
package reader

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/trigpoint/trigpoint/schemas"
)

// Limits, stated in docs/limits.md.
const (
	maxRowBytes = 8 << 20
	maxColumns  = 16384
)

const (
	// batchBytes keeps a batch and its output inside a core's own cache.
	batchBytes = 128 << 10
	// paddedCells bounds the cells that a batch can have once short rows are filled out to the header.
	paddedCells = 4 << 20
	// sampleBytes and sampleRows bound what is looked at to find a file's form.
	sampleBytes = 256 << 10
	sampleRows  = 300
)

var errTooManyColumns = fmt.Errorf("a row has more columns than the limit of %d; check that this is a table of points", maxColumns)

// Source is an open table.
type Source struct {
	// Table may be refined by its reader until the first batch is scanned.
	Table schemas.Table
	// Form says in words how the file is written and where its header is.
	Form string

	stream     *stream
	newScanner func() cellScanner
	frame      frame
	closers    []io.Closer
}

// Open finds the form of a CSV file or a workbook, whatever its name says it is.
func Open(path string, options *schemas.Reading) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, plainFileError(err)
	}
	source, err := openFile(file, options)
	if err != nil {
		file.Close()
		return nil, err
	}
	source.closers = append(source.closers, file)
	return source, nil
}

func plainFileError(err error) error {
	switch {
	case errors.Is(err, os.ErrNotExist):
		return errors.New("no such file; check its name and folder")
	case errors.Is(err, os.ErrPermission):
		return errors.New("no permission to read it; check who owns it, and that no other program has it locked")
	}
	return err
}

const zipSignature = "PK\x03\x04"

func openFile(file *os.File, options *schemas.Reading) (*Source, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("it is a folder, not a file")
	}
	var signature [len(zipSignature)]byte
	if _, err := file.ReadAt(signature[:], 0); err == nil && string(signature[:]) == zipSignature {
		return openWorkbook(file, info.Size(), options)
	}
	return OpenText(file, info.Size(), options)
}

// Next fills the batch with the next rows, reusing its buffer. It returns io.EOF after the last.
func (s *Source) Next(batch *schemas.Batch) error {
	return s.stream.next(batch, min(batchBytes, paddedCells/len(s.Table.Header)))
}

// Progress returns the bytes read so far and those to read in all, which is 0 when unknown.
func (s *Source) Progress() (done, total int64) { return s.stream.consumed, s.stream.size }

// Close releases the file.
func (s *Source) Close() {
	for _, closer := range s.closers {
		closer.Close()
	}
}

// cellScanner splits the rows of one format.
type cellScanner interface {
	reset(batch *schemas.Batch)
	next(row *schemas.Row) (found bool, err error)
}

// Scanner splits batches into rows. It is for one goroutine.
type Scanner struct {
	cells cellScanner
	frame frame
	err   error
}

// NewScanner returns a scanner for this source's batches.
func (s *Source) NewScanner() *Scanner { return &Scanner{cells: s.newScanner(), frame: s.frame} }

// Reset starts on a batch.
func (s *Scanner) Reset(batch *schemas.Batch) { s.cells.reset(batch) }

// Next fills the row, reusing its buffers. It reports false at the end of the batch, or on an error.
func (s *Scanner) Next(row *schemas.Row) bool {
	found, err := s.cells.next(row)
	if err != nil {
		s.err = fmt.Errorf("row %d: %w", row.Line, err)
	}
	if found && err == nil {
		s.frame.classify(row)
	}
	return found && err == nil
}

// Err returns the error that stopped Next, if one did.
func (s *Scanner) Err() error { return s.err }

// sample returns copies of the first rows of a batch.
func sample(scanner cellScanner, batch *schemas.Batch) ([]schemas.Row, error) {
	var rows []schemas.Row
	scanner.reset(batch)
	for cells := 0; len(rows) < sampleRows && cells < sampleBytes; {
		var row schemas.Row
		if found, err := scanner.next(&row); !found || err != nil {
			return rows, err
		}
		for i := range row.Cells {
			row.Cells[i].Text = bytes.Clone(row.Cells[i].Text)
		}
		row.Raw = bytes.Clone(row.Raw)
		rows, cells = append(rows, row), cells+len(row.Cells)
	}
	return rows, nil
}

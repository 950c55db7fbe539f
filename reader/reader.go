// Package reader turns the bytes of a CSV file, a workbook, a GeoPackage or a SINEX file into batches of
// rows, and the text of a cell into a number or an angle.
//
// One goroutine cuts batches, which costs little. Any number of others split
// them into cells, each with a Scanner of its own and without allocating.
package reader

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/internal/nearfile"
	"github.com/trigpoint/trigpoint/internal/sinex"
	"github.com/trigpoint/trigpoint/reader/internal/delimited"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/reader/internal/xlsx"
	"github.com/trigpoint/trigpoint/schemas"
)

// paddedCells bounds the cells that a batch can have once short rows are filled out to the header.
const paddedCells = 4 << 20

// Source is an open table.
type Source struct {
	// Table may be refined by its reader until the first batch is scanned.
	Table schemas.Table
	// Form says in words how the file is written and where its header is.
	Form string
	// Notes say what else the file has, or what was done to read it.
	Notes []string

	opened  *extent.Opened
	closers []io.Closer
}

// Open finds the table in a file of any format, whatever its name says it is.
// Where that needs a setting, the error is a schemas.Questions.
func Open(path string, options *schemas.Reading) (*Source, error) {
	sources, err := open(path, options, xlsx.Wanted{})
	if err != nil {
		return nil, err
	}
	return sources[0], nil
}

// OpenSheets is Open for a caller that can take several sheets of a workbook. Where the settings ask
// for all, it gets those of lines or those of points. The sources share a file: close none until all are read.
func OpenSheets(path string, options *schemas.Reading, ofLines bool) ([]*Source, error) {
	return open(path, options, xlsx.Wanted{Several: true, Lines: ofLines})
}

func open(path string, options *schemas.Reading, wanted xlsx.Wanted) (sources []*Source, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, plainFileError(path, err)
	}
	wanted.Path = path
	tables, err := openFile(file, options.Of(path, ""), wanted)
	if err != nil {
		file.Close()
		return nil, err
	}
	for _, table := range tables {
		table.Table.Path = path
		sources = append(sources, newSource(table))
	}
	sources[0].closers = append(sources[0].closers, file)
	return sources, nil
}

// OpenText finds the encoding, the dialect and the header of delimited text.
// The size serves only to show progress, and is 0 when it is unknown.
func OpenText(from io.Reader, size int64, options *schemas.Reading) (*Source, error) {
	opened, err := openText(from, size, options)
	if err != nil {
		return nil, err
	}
	return newSource(opened), nil
}

// openText looks for SINEX as it reads, since a pipe cannot be looked into beforehand.
func openText(from io.Reader, size int64, options *schemas.Reading) (*extent.Opened, error) {
	const byteOrderMark = "\uFEFF"
	text := bufio.NewReader(from)
	start, err := text.Peek(len(byteOrderMark + sinex.Signature))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("it cannot be read to the end: %w", err)
	}
	if strings.HasPrefix(strings.TrimPrefix(string(start), byteOrderMark), sinex.Signature) {
		return openSINEX(text)
	}
	if start, _ := text.Peek(len(gpkg.Signature)); string(start) == gpkg.Signature {
		return nil, errors.New("a GeoPackage cannot be read from a pipe; give the file's name")
	}
	return delimited.Open(text, size, options)
}

func plainFileError(path string, err error) error {
	switch {
	case errors.Is(err, os.ErrNotExist):
		return errors.New("no such file; " + cmp.Or(nearfile.Suggestion(path), "check its name and folder"))
	case errors.Is(err, os.ErrPermission):
		return errors.New("no permission to read it; check who owns it, and that no other program has it locked")
	}
	return err
}

func openFile(file *os.File, options *schemas.Reading, wanted xlsx.Wanted) ([]*extent.Opened, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("it is a folder, not a file")
	}
	return formatOf(file).open(file, info.Size(), options, wanted)
}

func newSource(opened *extent.Opened) *Source {
	source := &Source{Table: opened.Table, Form: opened.Form + "; " + opened.Frame.String(), Notes: opened.Notes, opened: opened}
	if opened.Table.Network != nil || opened.IsDeclared {
		// Its rows are not those of the file.
		source.Form = opened.Form
	}
	if opened.Closer != nil {
		source.closers = []io.Closer{opened.Closer}
	}
	return source
}

// Next fills the batch with the next rows, reusing its buffer. It returns io.EOF after the last.
func (s *Source) Next(batch *schemas.Batch) error {
	return s.opened.Stream.Next(batch, min(rows.BatchBytes, paddedCells/len(s.Table.Header)))
}

// Progress returns the bytes read so far and those to read in all, which is 0 when unknown.
func (s *Source) Progress() (done, total int64) {
	return s.opened.Stream.Consumed, s.opened.Stream.Size
}

// Close releases the file.
func (s *Source) Close() {
	for _, closer := range s.closers {
		closer.Close()
	}
}

// Scanner splits batches into rows. It is for one goroutine.
type Scanner struct {
	rows *extent.Scanner
	err  error
}

// NewScanner returns a scanner for this source's batches.
func (s *Source) NewScanner() *Scanner { return &Scanner{rows: s.opened.Scanner()} }

// Reset starts on a batch.
func (s *Scanner) Reset(batch *schemas.Batch) { s.rows.Reset(batch) }

// Next fills the row, reusing its buffers. It reports false at the end of the batch, or on an error.
func (s *Scanner) Next(row *schemas.Row) bool {
	found, err := s.rows.Next(row)
	if err != nil {
		s.err = err
	}
	return found && err == nil
}

// Err returns the error that stopped Next, if one did.
func (s *Scanner) Err() error { return s.err }

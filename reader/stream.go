package reader

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/trigpoint/trigpoint/schemas"
)

// span is a run of whole rows at the start of some bytes.
type span struct {
	length, lines, records int
	// last reports that no rows follow.
	last bool
}

// cutter finds the whole rows in data, which follows the given number of lines.
// The span is empty when it needs more bytes.
type cutter func(data []byte, atEnd bool, line int) (span, error)

// stream cuts a flow of bytes into batches of whole rows.
type stream struct {
	from           io.Reader
	cut            cutter
	pending        []byte
	atEnd, done    bool
	line, record   int
	consumed, size int64
}

// fill reads until the buffer holds that many bytes, or the input ends.
func (s *stream) fill(buffer []byte, length int) ([]byte, error) {
	if s.atEnd || len(buffer) >= length {
		return buffer, nil
	}
	buffer = slices.Grow(buffer, length-len(buffer))
	for len(buffer) < length {
		count, err := s.from.Read(buffer[len(buffer):length])
		buffer = buffer[:len(buffer)+count]
		if s.atEnd = errors.Is(err, io.EOF); s.atEnd {
			break
		} else if err != nil {
			return buffer, fmt.Errorf("it cannot be read to the end: %w", err)
		}
	}
	return buffer, nil
}

// gather reads into the buffer until whole rows of about that length stand at its start.
func (s *stream) gather(buffer []byte, length int) ([]byte, span, error) {
	for ; ; length = min(4*length, maxRowBytes+1) {
		var err error
		if buffer, err = s.fill(buffer, length); err != nil {
			return buffer, span{}, err
		}
		rows, err := s.cut(buffer[:min(length, len(buffer))], s.atEnd && len(buffer) <= length, s.line)
		if err != nil || rows.length > 0 || rows.last {
			return buffer, rows, err
		}
		if length > maxRowBytes {
			return buffer, rows, errLongRow(s.line + 1)
		}
	}
}

func errLongRow(line int) error {
	return fmt.Errorf("row %d is longer than the limit of %d MiB; check that this is a table of points", line, maxRowBytes>>20)
}

// peek returns the first rows without consuming them. It reads on if they are so long that it has only a few.
func (s *stream) peek() (*schemas.Batch, error) {
	const few = 10
	var rows span
	var err error
	for length := sampleBytes; err == nil && !rows.last && rows.records < few && length <= 2*maxRowBytes; length *= 4 {
		s.pending, rows, err = s.gather(s.pending, length)
	}
	if rest := len(s.pending) - rows.length; err == nil && rest > maxRowBytes && rows.records < few {
		err = errLongRow(s.line + rows.lines + 1)
	}
	return &schemas.Batch{Data: s.pending[:rows.length], Line: s.line, Record: s.record}, err
}

// next fills a batch with about that many bytes, and at most that many rows.
func (s *stream) next(batch *schemas.Batch, length int) error {
	if s.done {
		return io.EOF
	}
	buffer, rows, err := s.gather(append(batch.Data[:0], s.pending...), length)
	// Reading on to the end of a long row may have taken in very many short ones.
	for tooShort := 0; err == nil && rows.records > length && rows.length > tooShort+1; {
		middle := (tooShort + rows.length) / 2
		var fewer span
		if fewer, err = s.cut(buffer[:middle], false, s.line); fewer.length > 0 {
			rows = fewer
		} else {
			tooShort = middle
		}
	}
	if err != nil {
		return err
	}
	*batch = schemas.Batch{Data: buffer[:rows.length], Line: s.line, Record: s.record}
	s.pending = append(s.pending[:0], buffer[rows.length:]...)
	s.line, s.record, s.consumed, s.done = s.line+rows.lines, s.record+rows.records, s.consumed+int64(rows.length), rows.last
	return nil
}

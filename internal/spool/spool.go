// Package spool holds bytes back for later: in memory while they are few, and then in a temporary file.
package spool

import (
	"bytes"
	"io"
	"os"
	"runtime"
)

// inMemory is how much a Spool keeps before it needs a file, in bytes.
const inMemory = 4 << 20

// Spool is ready for use as its zero value. Call Close when done.
type Spool struct {
	memory bytes.Buffer
	spill  *os.File
}

func (s *Spool) Write(data []byte) (count int, err error) {
	if s.spill == nil && s.memory.Len()+len(data) <= inMemory {
		return s.memory.Write(data)
	}
	if s.spill == nil {
		if s.spill, err = os.CreateTemp("", "trigpoint-*"); err != nil {
			return 0, err
		}
		if runtime.GOOS != "windows" {
			os.Remove(s.spill.Name()) // It lives on until closed, and no kill can leave it behind.
		}
	}
	return s.spill.Write(data)
}

// Reader gives back what was written, once.
func (s *Spool) Reader() (io.Reader, error) {
	if s.spill == nil {
		return &s.memory, nil
	}
	_, err := s.spill.Seek(0, io.SeekStart)
	return io.MultiReader(&s.memory, s.spill), err
}

// WriteTo passes it on.
func (s *Spool) WriteTo(out io.Writer) (int64, error) {
	held, err := s.Reader()
	if err != nil {
		return 0, err
	}
	return io.Copy(out, held)
}

// Close drops what is still held.
func (s *Spool) Close() {
	if s.spill != nil {
		s.spill.Close()
		os.Remove(s.spill.Name())
	}
}

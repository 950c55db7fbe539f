package writer

import (
	"fmt"
	"io"

	"github.com/trigpoint/trigpoint/internal/spool"
)

// Held keeps what is written to a stream back until Commit, and then lets
// everything through. Standard output thus gets nothing from a file that fails.
type Held struct {
	out       io.Writer
	committed bool
	held      spool.Spool
}

// Hold starts holding what is meant for out. Call Discard when done, even after Commit.
func Hold(out io.Writer) *Held { return &Held{out: out} }

func (h *Held) Write(data []byte) (count int, err error) {
	if h.committed {
		count, err = h.out.Write(data)
	} else {
		count, err = h.held.Write(data)
	}
	return count, streamError(err)
}

// Commit writes out what was held. It may be called again.
func (h *Held) Commit() (err error) {
	if h.committed {
		return nil
	}
	h.committed = true
	_, err = h.held.WriteTo(h.out)
	return streamError(err)
}

// Discard drops what is still held.
func (h *Held) Discard() { h.held.Close() }

func streamError(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}

package writer

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
)

// heldInMemory is how much a Held keeps before it needs a temporary file, in bytes.
const heldInMemory = 4 << 20

// Held keeps what is written to a stream back until Commit, and then lets
// everything through. Standard output thus gets nothing from a file that fails.
type Held struct {
	out       io.Writer
	committed bool
	memory    bytes.Buffer
	spill     *os.File
}

// Hold starts holding what is meant for out. Call Discard when done, even after Commit.
func Hold(out io.Writer) *Held { return &Held{out: out} }

func (h *Held) Write(data []byte) (count int, err error) {
	switch {
	case h.committed:
		count, err = h.out.Write(data)
	case h.spill == nil && h.memory.Len()+len(data) <= heldInMemory:
		return h.memory.Write(data)
	default:
		if h.spill == nil {
			if h.spill, err = os.CreateTemp("", "trigpoint-*"); err != nil {
				break
			}
			if runtime.GOOS != "windows" {
				os.Remove(h.spill.Name()) // It lives on until closed, and no kill can leave it behind.
			}
		}
		count, err = h.spill.Write(data)
	}
	return count, streamError(err)
}

// Commit writes out what was held. It may be called again.
func (h *Held) Commit() (err error) {
	if h.committed {
		return nil
	}
	h.committed = true
	if _, err = h.memory.WriteTo(h.out); err == nil && h.spill != nil {
		if _, err = h.spill.Seek(0, io.SeekStart); err == nil {
			_, err = io.Copy(h.out, h.spill)
		}
	}
	return streamError(err)
}

// Discard drops what is still held.
func (h *Held) Discard() {
	if h.spill != nil {
		h.spill.Close()
		os.Remove(h.spill.Name())
	}
}

func streamError(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}

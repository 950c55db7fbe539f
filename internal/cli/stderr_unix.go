//go:build unix

package cli

import (
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// outlasting returns the same stream under another descriptor. Go ends a program that writes to a broken
// pipe through 1 or 2. That suits results that nobody reads, but a log that closes must not end a batch.
func outlasting(stderr io.Writer) io.Writer {
	if stderr != os.Stderr {
		return stderr
	}
	const firstFree = 3
	descriptor, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, firstFree)
	if err != nil {
		return stderr
	}
	return os.NewFile(uintptr(descriptor), os.Stderr.Name())
}

package filelock

import (
	"errors"

	"golang.org/x/sys/windows"
)

func heldElsewhere(handle uintptr) bool {
	// Windows enforces its locks, so lock a byte far beyond any content.
	beyond := &windows.Overlapped{OffsetHigh: 1 << 30}
	err := windows.LockFileEx(windows.Handle(handle), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, beyond)
	return errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}

//go:build unix

package filelock

import (
	"errors"

	"golang.org/x/sys/unix"
)

func heldElsewhere(handle uintptr) bool {
	return errors.Is(unix.Flock(int(handle), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}

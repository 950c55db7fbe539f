// Package filelock marks an open file as in use. The operating system drops the
// mark when the file is closed or the process dies, so none is ever left behind.
//
// gofrs/flock does not serve: it locks through a handle of its own, which on
// Windows shuts our other handle out of the file's first byte.
package filelock

import "os"

// TryLock reports false when another open handle holds the lock. On a file
// system that has no locks it reports true.
func TryLock(file *os.File) bool { return !heldElsewhere(file.Fd()) }

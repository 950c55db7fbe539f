package writer

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/internal/filelock"
)

// partialSuffix ends the name of a file that is still being written.
const partialSuffix = ".trigpoint-partial"

// File is an output that appears whole or not at all. It is written under
// another name, synced, and then renamed over any earlier one.
type File struct {
	path string
	file *os.File
	// partial is empty for a device, a pipe or a socket, which can only be written directly.
	partial string
}

// Create starts an output, and makes its folder if need be. Call Discard when done, even after Commit.
func Create(path string) (*File, error) {
	f := &File{path: path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		f.path = target
	}
	existing, err := os.Stat(path)
	switch {
	case err == nil && existing.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder", path)
	case err == nil && !filekind.IsStored(existing.Mode()):
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
		return f, f.explain(err)
	}
	if owner := f.officeLock(); owner != "" && existing != nil {
		return nil, fmt.Errorf("cannot write %s: it is open in Excel or LibreOffice; close it and run again (if it is not open, delete %s)", path, owner)
	}
	if err := f.createPartial(); err != nil {
		return nil, f.explain(err)
	}
	if existing != nil {
		takeOwner(f.file, existing)
		// Not every file system has permissions to keep.
		_ = f.file.Chmod(existing.Mode().Perm())
	}
	return f, nil
}

// officeLock returns the file by which a spreadsheet marks the output as open, if there is one.
func (f *File) officeLock() string {
	dir, name := filepath.Split(f.path)
	for _, owner := range []string{dir + "~$" + name, dir + ".~lock." + name + "#"} {
		if _, err := os.Stat(owner); err == nil {
			return owner
		}
	}
	return ""
}

func (f *File) createPartial() (err error) {
	dir := filepath.Dir(f.path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for {
		f.partial = filepath.Join(dir, "."+rand.Text()[:12]+partialSuffix)
		if f.file, err = os.OpenFile(f.partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
		// Until it is locked, another run may take the new file for a leftover.
		if filelock.TryLock(f.file) {
			if _, err := os.Stat(f.partial); err == nil {
				return nil
			}
		}
		f.Discard()
	}
}

func (f *File) Write(data []byte) (int, error) {
	count, err := f.file.Write(data)
	return count, f.explain(err)
}

// Commit publishes the file.
func (f *File) Commit() error {
	if f.partial == "" {
		return f.explain(f.file.Close())
	}
	if err := f.file.Sync(); err != nil {
		return f.explain(err)
	}
	if runtime.GOOS == "windows" {
		// Windows renames no open file. Elsewhere it stays open, and so locked, until it has its name.
		f.file.Close()
	}
	if err := patiently(func() error { return os.Rename(f.partial, f.path) }, isHeldOpen, time.Sleep); err != nil {
		return f.explain(err)
	}
	f.partial = ""
	if dir, err := os.Open(filepath.Dir(f.path)); err == nil {
		// This makes the rename itself survive a power cut, where the system allows it.
		_ = dir.Sync()
		dir.Close()
	}
	return nil
}

// Windows's error codes.
const sharingViolation, lockViolation, diskFull = 32, 33, 112

// isHeldOpen reports Windows refusing a file that another program has open.
func isHeldOpen(err error) bool {
	code, _ := errors.AsType[syscall.Errno](err)
	_, isRename := errors.AsType[*os.LinkError](err)
	return runtime.GOOS == "windows" && (code == sharingViolation || code == lockViolation || isRename && errors.Is(err, fs.ErrPermission))
}

// patiently tries again for some seconds while a fault may pass. A virus scanner or an indexer opens each new file for a moment.
func patiently(try func() error, mayPass func(error) bool, wait func(time.Duration)) error {
	err := try()
	for pause := 10 * time.Millisecond; err != nil && mayPass(err) && pause < 2*time.Second; pause *= 2 {
		wait(pause)
		err = try()
	}
	return err
}

// Discard closes the file, and removes it unless it was committed.
func (f *File) Discard() {
	if f.file.Close(); f.partial != "" {
		os.Remove(f.partial)
	}
}

func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	var code syscall.Errno
	errors.As(err, &code)
	switch {
	case isHeldOpen(err):
		return fmt.Errorf("cannot write %s: it is open in Excel or another program, or is read-only; close it and run again", f.path)
	case code == syscall.ENOSPC || code == syscall.EDQUOT || runtime.GOOS == "windows" && code == diskFull:
		return fmt.Errorf("cannot write %s: the disk is full; free some space and run again", f.path)
	case errors.Is(err, fs.ErrPermission) || code == syscall.EROFS:
		return fmt.Errorf("cannot write %s: no permission to write in its folder; choose another output", f.path)
	case code != 0:
		return fmt.Errorf("cannot write %s: %w", f.path, code)
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// WriteFile publishes a small file whole.
func WriteFile(path string, content []byte) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := file.Write(content); err != nil {
		return err
	}
	return file.Commit()
}

// RemoveLeftovers deletes the partial files that a killed run left in a folder.
// Those of a run that is still going are locked, and stay.
func RemoveLeftovers(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") || !strings.HasSuffix(entry.Name(), partialSuffix) || !filekind.IsStored(entry.Type()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		if runtime.GOOS == "windows" {
			os.Remove(path) // It refuses while the file is open.
		} else if file, err := os.Open(path); err == nil {
			if filelock.TryLock(file) {
				os.Remove(path)
			}
			file.Close()
		}
	}
}

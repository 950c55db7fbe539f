package web

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
	"unicode"

	"github.com/trigpoint/trigpoint/internal/filelock"
)

const (
	folderPrefix = "trigpoint-page-"
	// The lock on this file marks the folder as in use.
	lockName = ".in-use"
	// resultsFolder is inside the private one.
	resultsFolder = "results"
)

// privateFolder has the dropped files and their results, for as long as the program runs. Only the user can open it.
type privateFolder struct {
	path string
	lock *os.File
}

// pathVariables may name folders relative to the working directory, which is about to change.
var pathVariables = []string{"PROJ_DATA", "PROJ_LIB", "PROJ_USER_WRITABLE_DIRECTORY", "XDG_DATA_HOME", "TMPDIR"}

func enterPrivateFolder() (folder *privateFolder, err error) {
	for _, name := range pathVariables {
		if paths := filepath.SplitList(os.Getenv(name)); len(paths) > 0 {
			os.Setenv(name, strings.Join(absolute(paths), string(filepath.ListSeparator)))
		}
	}
	removeAbandonedFolders()
	folder = new(privateFolder)
	if folder.path, err = os.MkdirTemp("", folderPrefix); err != nil {
		return nil, fmt.Errorf("there is no temporary folder to work in: %w", err)
	}
	if folder.lock, err = os.Create(filepath.Join(folder.path, lockName)); err == nil {
		filelock.TryLock(folder.lock)
		err = os.Chdir(folder.path)
	}
	if err != nil {
		_ = folder.leave()
		return nil, err
	}
	return folder, nil
}

func (f *privateFolder) leave() error {
	// Windows removes neither the working directory nor an open file.
	_ = os.Chdir(os.TempDir())
	f.lock.Close()
	if err := removeAll(f.path); err != nil {
		return fmt.Errorf("the copies of your files in %s could not all be removed, and will be at the next start: %w", f.path, err)
	}
	return nil
}

// removeAbandonedFolders clears up after a program that was killed.
func removeAbandonedFolders() {
	// One that has only just been made may not be locked yet.
	const starting = 2 * time.Second
	entries, _ := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), folderPrefix) {
			continue
		}
		path := filepath.Join(os.TempDir(), entry.Name())
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > starting && !isInUse(path) {
			_ = removeAll(path)
		}
	}
}

func isInUse(folder string) bool {
	lock, err := os.Open(filepath.Join(folder, lockName))
	if err != nil {
		return !os.IsNotExist(err)
	}
	defer lock.Close()
	return !filelock.TryLock(lock)
}

// removeAll is os.RemoveAll by the oldest calls: under Wine, the newer one that that uses fails and removes nothing.
func removeAll(path string) error {
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			// Whatever stays keeps its folder from going too.
			_ = removeAll(filepath.Join(path, entry.Name()))
		}
	}
	return os.Remove(path)
}

func absolute(paths []string) (whole []string) {
	for _, path := range paths {
		if own, err := filepath.Abs(path); err == nil {
			whole = append(whole, own)
		}
	}
	return whole
}

// baseName takes either system's separator, since a job may come from the other.
func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

// bareName makes a name inside the private folder of any path. Every name from a request or from a job goes through it.
func bareName(path string) string {
	// A setting for one file is written NAME:KEY=VALUE, and its name may have wildcards.
	forbidden := ":*?"
	if runtime.GOOS == "windows" {
		forbidden += `<>|"`
	}
	name := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(forbidden, r) {
			return '_'
		}
		return r
	}, baseName(path))
	name = shortened(strings.TrimRight(strings.TrimSpace(name), ". "))
	// These are the folder's own names, that of standard input, and on Windows the devices'.
	if name == "" || name == "-" || name[0] == '.' || strings.EqualFold(name, resultsFolder) || !filepath.IsLocal(name) {
		return "_" + name
	}
	return name
}

// shortened leaves room, within a file system's 255 bytes, for the ending that a result adds.
func shortened(name string) string {
	const most, kept = 200, 20
	if len(name) <= most {
		return name
	}
	return strings.ToValidUTF8(name[:most-kept]+name[len(name)-kept:], "")
}

package grid

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// Library finds grid files in a list of folders, and reads each only once. It is safe for concurrent use.
type Library struct {
	// folders holds each folder's files, by their names in lower case: agencies and PROJ disagree on case.
	folders func() []map[string]string

	mutex  sync.Mutex
	grids  map[string]func() (*Grid, error)
	sought [][]string
}

// NewLibrary searches the given folders first, and then those where PROJ keeps its grids.
func NewLibrary(dirs ...string) *Library {
	return &Library{grids: map[string]func() (*Grid, error){}, folders: sync.OnceValue(func() (folders []map[string]string) {
		for _, dir := range slices.Concat(dirs, projFolders()) {
			files := map[string]string{}
			entries, _ := os.ReadDir(dir)
			for _, entry := range entries {
				files[strings.ToLower(entry.Name())] = filepath.Join(dir, entry.Name())
			}
			folders = append(folders, files)
		}
		return folders
	})}
}

func projFolders() (dirs []string) {
	home, _ := os.UserHomeDir()
	for _, user := range [][2]string{
		{os.Getenv("PROJ_USER_WRITABLE_DIRECTORY"), ""}, {os.Getenv("XDG_DATA_HOME"), "proj"}, {os.Getenv("LOCALAPPDATA"), "proj"},
		{home, ".local/share/proj"}, {home, "Library/Application Support/proj"},
	} {
		if user[0] != "" {
			dirs = append(dirs, filepath.Join(user[0], user[1]))
		}
	}
	// As in PROJ, either variable stands in place of the installed data.
	if listed := append(filepath.SplitList(os.Getenv("PROJ_DATA")), filepath.SplitList(os.Getenv("PROJ_LIB"))...); len(listed) > 0 {
		return append(dirs, listed...)
	}
	if runtime.GOOS == "windows" {
		return append(dirs, `C:\OSGeo4W\share\proj`)
	}
	return append(dirs, "/usr/local/share/proj", "/opt/homebrew/share/proj", "/usr/share/proj")
}

// Find returns the path of the first file that has one of the names, or "".
func (l *Library) Find(names ...string) string {
	l.mutex.Lock()
	if !slices.ContainsFunc(l.sought, func(earlier []string) bool { return slices.Equal(earlier, names) }) {
		l.sought = append(l.sought, names)
	}
	l.mutex.Unlock()
	for _, files := range l.folders() {
		for _, name := range names {
			if path := files[strings.ToLower(name)]; path != "" {
				return path
			}
		}
	}
	return ""
}

// Open reads a grid, which must be of that kind.
func (l *Library) Open(path string, kind Kind) (*Grid, error) {
	l.mutex.Lock()
	if l.grids[path] == nil {
		l.grids[path] = sync.OnceValues(func() (*Grid, error) { return Open(path) })
	}
	open := l.grids[path]
	l.mutex.Unlock()
	grid, err := open()
	if err == nil && grid.Kind != kind {
		return nil, fmt.Errorf("the grid file %s is a %s, but a %s is needed; --grid takes a shift grid and --geoid a geoid model", path, grid.Kind, kind)
	}
	return grid, err
}

// History returns the lists of names that Find was given, and the paths that Open was.
func (l *Library) History() (sought [][]string, opened []string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for path := range l.grids {
		opened = append(opened, path)
	}
	slices.Sort(opened)
	return slices.Clone(l.sought), opened
}

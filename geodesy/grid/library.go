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

// UserFolder is where PROJ keeps the grids that the user has downloaded. It is empty if the user has no home.
func UserFolder() string {
	home, _ := os.UserHomeDir()
	switch {
	case os.Getenv("PROJ_USER_WRITABLE_DIRECTORY") != "":
		return os.Getenv("PROJ_USER_WRITABLE_DIRECTORY")
	case runtime.GOOS == "windows":
		return under(os.Getenv("LOCALAPPDATA"), "proj")
	case os.Getenv("XDG_DATA_HOME") != "":
		return under(os.Getenv("XDG_DATA_HOME"), "proj")
	case runtime.GOOS == "darwin":
		return under(home, macFolder)
	}
	return under(home, unixFolder)
}

const unixFolder, macFolder = ".local/share/proj", "Library/Application Support/proj"

func under(parent, folder string) string {
	if parent == "" {
		return ""
	}
	return filepath.Join(parent, folder)
}

func projFolders() []string {
	home, _ := os.UserHomeDir()
	dirs := []string{
		os.Getenv("PROJ_USER_WRITABLE_DIRECTORY"), under(os.Getenv("XDG_DATA_HOME"), "proj"), under(os.Getenv("LOCALAPPDATA"), "proj"),
		under(home, unixFolder), under(home, macFolder),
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
func (l *Library) Open(path string, kind Kind) (*Grid, error) { return l.OpenAny(path, kind) }

// usedBy says what takes each kind of grid.
var usedBy = map[Kind]string{Horizontal: "--grid", Geocentric: "--grid", Geoid: "--geoid", VerticalOffset: "--geoid, between two vertical systems", Velocity: "--velocity-grid"}

// OpenAny reads a grid, which must be of one of those kinds.
func (l *Library) OpenAny(path string, kinds ...Kind) (*Grid, error) {
	l.mutex.Lock()
	if l.grids[path] == nil {
		l.grids[path] = sync.OnceValues(func() (*Grid, error) { return Open(path) })
	}
	open := l.grids[path]
	l.mutex.Unlock()
	grid, err := open()
	if err == nil && !slices.Contains(kinds, grid.Kind) {
		return nil, fmt.Errorf("the grid file %s is a %s, but a %s is needed; such a file goes with %s", path, grid.Kind, kinds[0], usedBy[grid.Kind])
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

package suggest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
)

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// Namesake returns the .prj that has a table's name, or nothing.
func Namesake(path string) string {
	for _, ending := range []string{".prj", ".PRJ"} {
		if about, err := os.Stat(stem(path) + ending); err == nil && filekind.IsStored(about.Mode()) && path != "" {
			return stem(path) + ending
		}
	}
	return ""
}

// beside offers the table's namesake whatever it says, or else a folder's only definition if it fits the numbers.
func beside(path string, evidence []bind.Evidence) (candidates []*candidate, remarks []string) {
	if path == "" || path == "-" {
		return nil, nil
	}
	file := Namesake(path)
	isNamesake := file != ""
	if !isNamesake {
		file = onlyDefinition(filepath.Dir(path))
	}
	system, err := crs.Load(file)
	if err != nil && isNamesake {
		return nil, []string{"the definition beside it cannot be used: " + err.Error()}
	} else if err != nil {
		return nil, nil
	}
	if c := tryFile(system, file, isNamesake, evidence); c != nil {
		candidates = append(candidates, c)
	}
	return candidates, nil
}

func onlyDefinition(dir string) string {
	entries, _ := os.ReadDir(dir)
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
		path, _ := filekind.SystemFile(entry.Name())
		return path != entry.Name()
	})
	if len(entries) != 1 {
		return ""
	}
	return filepath.Join(dir, entries[0].Name())
}

func tryFile(system *crs.CRS, file string, isNamesake bool, evidence []bind.Evidence) (c *candidate) {
	for i := range evidence {
		if c = try(system, &evidence[i]); c != nil {
			c.file, c.isNamesake = file, isNamesake
			return c
		}
	}
	if !isNamesake {
		return nil
	}
	c = &candidate{system: system, file: file, isNamesake: true, evidence: new(bind.Evidence)}
	for i := range evidence {
		if evidence[i].Kind == system.Kind {
			c.evidence = &evidence[i]
			c.place()
		}
	}
	return c
}

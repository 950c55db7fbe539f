package suggest

import (
	"os"
	"path/filepath"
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

// beside offers the table's namesake whatever it says, and the folder's other definitions if they fit the numbers.
func beside(path string, evidence []bind.Evidence) (candidates []*candidate, remarks []string) {
	const mostFiles = 20
	if path == "" || path == "-" {
		return nil, nil
	}
	namesake, tried := Namesake(path), map[string]bool{}
	entries, _ := os.ReadDir(filepath.Dir(path))
	files := []string{namesake}
	for _, entry := range entries {
		if own, _ := filekind.SystemFile(entry.Name()); own == entry.Name() && len(files) < mostFiles {
			files = append(files, filepath.Join(filepath.Dir(path), own))
		}
	}
	for i, file := range files {
		system, err := crs.Load(file)
		if err != nil && i == 0 && file != "" {
			remarks = append(remarks, "the definition beside it cannot be used: "+err.Error())
		}
		if err != nil || tried[system.Definition()] {
			continue
		}
		tried[system.Definition()] = true
		if c := tryFile(system, file, i == 0, evidence); c != nil {
			candidates = append(candidates, c)
		}
	}
	return candidates, remarks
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

// Package filekind tells files that hold their content from those through which it only passes.
package filekind

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
)

// IsStored is not IsRegular: on Windows, Go can report an ordinary file in a OneDrive folder as irregular.
func IsStored(mode fs.FileMode) bool {
	return mode&(fs.ModeDir|fs.ModeSymlink|fs.ModeDevice|fs.ModeCharDevice|fs.ModeNamedPipe|fs.ModeSocket) == 0
}

var systemFile = regexp.MustCompile(`(?is)^(.+\.(?:prj|wkt|qpj))(\s*\+\s*(?:epsg\s*:\s*)?\d{4,9})?$`)

// SystemFile splits a system that is given as a file of WKT into its path and any vertical code, as in site.prj+5703.
// The path is empty for a system in any other form.
func SystemFile(system string) (path, vertical string) {
	parts := systemFile.FindStringSubmatch(strings.TrimSpace(system))
	if parts == nil {
		return "", ""
	}
	return parts[1], parts[2]
}

// Use is what a file serves for, by its name.
type Use string

// The uses. Any name that says nothing else is a table's.
const (
	Table  Use = "table"
	System Use = "system"
	Job    Use = "job"
	Grid   Use = "grid"
	Model  Use = "model"
)

// UseOf goes by the extension.
func UseOf(name string) Use {
	if path, _ := SystemFile(name); path == name {
		return System
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".yaml", ".yml":
		return Job
	case ".tif", ".tiff", ".gsb", ".gtx":
		return Grid
	case ".json":
		return Model
	}
	return Table
}

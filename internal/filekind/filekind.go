// Package filekind tells files that hold their content from those through which it only passes.
package filekind

import (
	"io/fs"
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

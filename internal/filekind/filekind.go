// Package filekind tells files that hold their content from those through which it only passes.
package filekind

import "io/fs"

// IsStored is not IsRegular: on Windows, Go can report an ordinary file in a OneDrive folder as irregular.
func IsStored(mode fs.FileMode) bool {
	return mode&(fs.ModeDir|fs.ModeSymlink|fs.ModeDevice|fs.ModeCharDevice|fs.ModeNamedPipe|fs.ModeSocket) == 0
}

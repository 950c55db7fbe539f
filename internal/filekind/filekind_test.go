package filekind

import (
	"io/fs"
	"testing"
)

func TestAnIrregularFileIsStored(t *testing.T) {
	for mode, want := range map[fs.FileMode]bool{
		0o644: true, fs.ModeIrregular | 0o666: true,
		fs.ModeDevice: false, fs.ModeDevice | fs.ModeCharDevice: false, fs.ModeNamedPipe: false, fs.ModeSocket: false, fs.ModeDir: false,
	} {
		if IsStored(mode) != want {
			t.Errorf("%v is stored: %v", mode, !want)
		}
	}
}

package pipeline

import (
	"fmt"
	"os"

	"github.com/trigpoint/trigpoint/internal/filekind"
)

// watch has the state of each file that is read, from before its first byte. A program that is still
// writing one, or that cuts it short, would otherwise have half a table replace a whole one.
type watch []watched

type watched struct {
	path string
	was  os.FileInfo
}

// watchFiles passes over what is not there, which reading will report, and pipes, which always change.
func watchFiles(paths ...string) (w watch) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && path != standardStream && filekind.IsStored(info.Mode()) {
			w = append(w, watched{path, info})
		}
	}
	return w
}

func (w watch) check() error {
	for _, file := range w {
		now, err := os.Stat(file.path)
		if err != nil || !os.SameFile(file.was, now) || now.Size() != file.was.Size() || !now.ModTime().Equal(file.was.ModTime()) {
			return fmt.Errorf("%s changed while it was being read, so any earlier output stays; run again once it has been saved or copied whole", file.path)
		}
	}
	return nil
}

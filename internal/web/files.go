package web

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// The limits on what is dropped. The page and docs/limits.md state them.
const (
	maxFileBytes = 1 << 30
	maxFiles     = 200
)

var errNoFile = errors.New("it is not a file; if it is a folder, open it and drop the files that are in it")

var errTooLarge = errors.New("it is larger than the page's limit of 1 GB; split it, or convert it with the command line, which has no limit")

// dropped is a file in the private folder.
type dropped struct {
	Name string
	Size int64
	Use  filekind.Use
	// digest is of its name and its content.
	digest string
}

func (d *desk) fileAt(name string) int {
	// Windows and macOS take names in any case of letters for one, and so do the settings.
	return slices.IndexFunc(d.files, func(f dropped) bool { return strings.EqualFold(f.Name, name) })
}

func namesOf(files []dropped, use filekind.Use) (names []string) {
	for _, file := range files {
		if file.Use == use {
			names = append(names, file.Name)
		}
	}
	return names
}

// receive copies a file into the private folder. A definition becomes the system on that side, if one is named.
func (d *desk) receive(path string, content io.Reader, size int64, on side) {
	name := bareName(path)
	file, arrival, err := store(name, content, size)
	if err != nil {
		d.update(func() { d.refuse(name, err) })
		return
	}
	defer file.Discard()
	d.revise(func() {
		if err := d.enter(arrival, file, on); err != nil {
			d.refuse(name, err)
		} else if name != baseName(path) {
			d.tell("%q is called %q here, and in the job and the command too", baseName(path), name)
		}
	})
}

func (d *desk) refuse(name string, cause error) {
	d.fail(fmt.Sprintf("%q was not added: %v", name, cause))
}

// store leaves the file to be committed, so that any earlier one of that name stays until no task reads it.
func store(name string, content io.Reader, stated int64) (file *writer.File, stored dropped, err error) {
	switch {
	case stated > maxFileBytes:
		return nil, stored, errTooLarge
	case strings.HasPrefix(name, "~$"):
		return nil, stored, errors.New("it is only the marker that Excel makes beside an open workbook; drop the workbook itself")
	}
	if file, err = writer.Create(name); err != nil {
		return nil, stored, err
	}
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(file, digest), io.LimitReader(content, maxFileBytes+1))
	if size > maxFileBytes {
		err = errTooLarge
	}
	if err != nil {
		file.Discard()
		return nil, stored, err
	}
	return file, dropped{name, size, filekind.UseOf(name), name + string(digest.Sum(nil))}, nil
}

func (d *desk) enter(arrival dropped, file *writer.File, on side) error {
	at := d.fileAt(arrival.Name)
	switch {
	case at < 0 && len(d.files) >= maxFiles:
		return fmt.Errorf("the page takes %d files at a time; convert these, and then start again", maxFiles)
	case at >= 0 && on != "" && d.files[at].digest != arrival.digest && d.choices.usesFile(on.other(), arrival.Name):
		return errors.New("the other system is defined by a file of the same name; rename one of the two")
	case at >= 0 && d.files[at].Name != arrival.Name:
		return fmt.Errorf("its name differs from %q only in the case of its letters; rename it, or remove the other", d.files[at].Name)
	}
	if err := file.Commit(); err != nil {
		return err
	}
	switch {
	case arrival.Use == filekind.Job:
		defer os.Remove(arrival.Name)
		return d.openJob(arrival.Name)
	case at >= 0:
		d.files[at] = arrival
		d.tell("%q has taken the place of the earlier file of that name", arrival.Name)
	default:
		d.files = append(d.files, arrival)
	}
	if arrival.Use == filekind.System && on != "" {
		d.setSystem(on, arrival.Name)
	}
	return nil
}

// takeGiven receives the files that were dropped on the program itself.
func (d *desk) takeGiven(paths []string) {
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			d.update(func() { d.refuse(bareName(path), errors.Unwrap(err)) })
			continue
		}
		if info, err := file.Stat(); err == nil && filekind.IsStored(info.Mode()) {
			d.receive(path, file, info.Size(), "")
		} else {
			d.update(func() { d.refuse(bareName(path), errNoFile) })
		}
		file.Close()
	}
}

// remove takes a file off the page, with what was said about it.
func (d *desk) remove(name string) {
	at := d.fileAt(name)
	if at < 0 {
		return
	}
	file := d.files[at]
	// If Windows still has it open, it goes with the folder.
	_ = os.Remove(file.Name)
	d.files = slices.Delete(d.files, at, at+1)
	d.choices.drop(func(c *choice) bool {
		return c.table.File == file.Name || slices.ContainsFunc(c.settings, func(s schemas.Setting) bool {
			path, _ := filekind.SystemFile(s.Value)
			return file.Use != filekind.Table && (s.Value == file.Name || path == file.Name)
		})
	})
	if len(namesOf(d.files, filekind.Table)) == 0 {
		d.near = nil
	}
}

func (d *desk) clear() {
	for len(d.files) > 0 {
		d.remove(d.files[0].Name)
	}
	d.choices = choices{lastID: d.choices.lastID}
}

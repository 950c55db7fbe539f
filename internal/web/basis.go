package web

import (
	"cmp"
	"slices"

	"github.com/trigpoint/trigpoint/internal/filekind"
)

// A choice is made for certain files and systems: a ground factor for one project's grid, a swap of columns for one
// faulty file. When those change, keeping it and dropping it could each give a wrong number that looks right. So each
// choice records what it was made for, and the user is asked whether it still holds. Nothing is converted until then.

// aspect is something that a choice may rest on.
type aspect int

const (
	// ownFile is the content of the file that the choice is about, and allFiles that of every table, with its sheets.
	ownFile aspect = iota
	allFiles
	// firstSystem and secondSystem leave out their heights.
	firstSystem
	secondSystem
	bothHeights
	aspects
)

// changes says what has happened to each.
var changes = [aspects]string{
	"its file was replaced", "a file or a sheet was added or replaced", "the first system changed", "the second system changed", "the heights changed",
}

// basis has, for each aspect, texts that are the same only for the same thing. It has none for one that is not known yet.
type basis [aspects][]string

// situation is the basis of a choice that is made now.
type situation struct {
	files []dropped
	basis
}

func (c *choices) situation(files []dropped) *situation {
	job, _ := c.job(nil)
	now := &situation{files: files}
	for _, file := range files {
		if file.Use != filekind.Table {
			continue
		}
		// Where none is named, the pipeline takes the one that has points, or all that have.
		sheets := c.sheetsOf(file.Name)
		if sheets == nil {
			sheets = []string{c.value(tableName{File: file.Name}, "all_sheets")}
		}
		for _, sheet := range sheets {
			now.basis[allFiles] = append(now.basis[allFiles], file.digest+sheet)
		}
	}
	note := func(of aspect, text string) {
		chosen := load(text)
		if chosen.system == nil {
			return
		}
		now.basis[bothHeights] = append(now.basis[bothHeights], changes[of]+chosen.system.Vertical.Name+chosen.heights.chosen)
		if flat := load(cmp.Or(chosen.heights.flat, text)); flat.system != nil {
			now.basis[of] = append(now.basis[of], flat.system.Definition())
		}
	}
	note(firstSystem, job.From)
	for _, text := range job.To {
		note(secondSystem, text)
	}
	if now.basis[firstSystem] == nil || now.basis[secondSystem] == nil {
		now.basis[bothHeights] = nil
	}
	return now
}

func (now *situation) of(made *choice, which aspect) []string {
	if which != ownFile {
		return now.basis[which]
	}
	if at := slices.IndexFunc(now.files, func(f dropped) bool { return f.Name == made.table.File }); at >= 0 {
		return []string{now.files[at].digest}
	}
	return nil
}

func (c *choice) restsOn() (list []aspect) {
	for _, s := range c.settings {
		own := fieldOf(s.Key)
		switch {
		// Which sheets are taken is plain to see.
		case picksSheets(s.Key):
		case s.Key == stepsKey:
			list = append(list, firstSystem)
		case s.Key == fromHeightsKey:
			list = append(list, ofPoints...)
		case s.IsForReading() && c.table.File != "":
			list = append(list, ownFile)
		case own != nil:
			list = append(list, own.restsOn...)
		}
	}
	if c.picksAmong {
		list = append(list, firstSystem)
	}
	// A job is made to be used on other files.
	return slices.DeleteFunc(list, func(which aspect) bool { return c.isOpened && which == allFiles })
}

// compare finds the choices that were made for something else than there is now.
func (c *choices) compare(files []dropped) {
	now := c.situation(files)
	for i := range c.list {
		made := &c.list[i]
		made.outdatedBy = nil
		for _, which := range made.restsOn() {
			present := now.of(made, which)
			isNew := func(text string) bool { return !slices.Contains(made.basis[which], text) }
			if made.basis[which] == nil {
				made.basis[which] = present
			} else if slices.ContainsFunc(present, isNew) {
				made.outdatedBy = &which
			}
		}
	}
}

// confirm takes choices as made anew.
func (c *choices) confirm(test func(*choice) bool) {
	for i := range c.list {
		if test(&c.list[i]) {
			c.list[i].basis = basis{}
		}
	}
}

package pipeline

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// This file keeps the answer to one table's question from changing how the others of a run are read.

// readers are the files that a run's settings for reading apply to.
type readers struct {
	// inputs get results, and others are read beside each: the points of lines, or the old side of a comparison.
	inputs, others []string
	// inputsName and othersName tell the two apart where one file is among both.
	inputsName, othersName string
	// isOpen reports inputs from a folder or a pattern, which other files may join another day.
	isOpen bool
}

// narrow makes a question's answers hold for its own table alone, where the run has several.
func (r *run) narrow(q schemas.Question, input string) schemas.Question {
	if q.Table != "" || r.rehearses {
		return q
	}
	if q.Table = r.readers.name(&q, input); q.Table == "" {
		return q
	}
	q.Answers = slices.Clone(q.Answers)
	for i := range q.Answers {
		answer := &q.Answers[i]
		answer.Settings = slices.Clone(answer.Settings)
		isShared := false
		for k, setting := range answer.Settings {
			if setting.IsForReading() {
				answer.Settings[k] = setting.For(q.Table)
			}
			isShared = isShared || slices.Contains([]string{"from", "crs"}, setting.Key)
		}
		if isShared {
			answer.Meaning += "; that goes for every table, so run this one by itself if the others differ"
		}
	}
	return q
}

// name is that of a question's table, as Exceptions take it. It is empty where the settings reach no other table.
func (r *readers) name(q *schemas.Question, input string) string {
	file, part := input, r.inputsName
	if q.File != "" {
		file, part = q.File, r.othersName
	}
	isFile := func(other string) bool { return other == file }
	all := slices.Concat(r.inputs, r.others)
	isSame := func(other string) bool { return identity(other) == identity(file) }
	switch {
	case !slices.ContainsFunc(all, isFile):
		return ""
	case q.Sheet == "" && slices.ContainsFunc(r.others, isSame) && slices.ContainsFunc(r.inputs, isSame):
		return part
	case len(all) == 1 && !r.isOpen:
		return q.Sheet
	}
	namesakes := slices.DeleteFunc(all, func(other string) bool {
		return isFile(other) || !strings.EqualFold(filepath.Base(other), filepath.Base(file))
	})
	return path.Join(shortestName(file, namesakes), q.Sheet)
}

// shortestName is the least of the end of a file's path that none of the others has.
func shortestName(file string, others []string) string {
	ending := func(file string, parts int) string {
		absolute, _ := filepath.Abs(file)
		all := strings.Split(filepath.ToSlash(absolute), "/")
		return strings.Join(all[max(len(all)-parts, 0):], "/")
	}
	for parts := 1; ; parts++ {
		name := ending(file, parts)
		isShared := slices.ContainsFunc(others, func(other string) bool { return strings.EqualFold(ending(other, parts), name) })
		if !isShared || name == ending(file, parts+1) {
			return name
		}
	}
}

// sawTable strikes the exceptions that a table takes from those that have found none.
func (r *run) sawTable(file, sheet string) {
	r.unmatched.For = r.unmatched.Of(file, sheet).For
}

// noteUnmatched points out a name that may be mistyped. It can tell only if every sheet has been seen.
func (r *run) noteUnmatched() {
	for _, file := range append([]string{r.readers.inputsName, r.readers.othersName}, r.readers.others...) {
		if strings.HasPrefix(extension(file), ".xl") && r.report.LineJob != nil {
			return
		}
		r.sawTable(file, "")
	}
	wasNotRead := func(file schemas.FileReport) bool { return file.Verdict == schemas.Skipped || file.Form == "" }
	if slices.ContainsFunc(r.report.Files, wasNotRead) || len(r.report.Files) == 0 {
		return
	}
	for _, exception := range r.unmatched.For {
		r.report.Notes = append(r.report.Notes, fmt.Sprintf("the setting for %q had no effect: no file or sheet that was read has that name", exception))
	}
}

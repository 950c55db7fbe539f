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

// narrow makes a question's answers hold for its own table alone, where the run has several.
func (r *run) narrow(q schemas.Question, input string) schemas.Question {
	if q.Table != "" {
		return q
	}
	if q.File != "" {
		input = q.File
	}
	if q.Table = path.Join(r.nameAmongPeers(input), q.Sheet); q.Table == "" {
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

// nameAmongPeers is the shortest end of a file's path that no other has. It is empty for a file that is the only one of its kind.
func (r *run) nameAmongPeers(file string) string {
	ending := func(file string, parts int) string {
		absolute, _ := filepath.Abs(file)
		all := strings.Split(filepath.ToSlash(absolute), "/")
		return strings.Join(all[max(len(all)-parts, 0):], "/")
	}
	for _, peers := range r.peers {
		others := slices.DeleteFunc(slices.Clone(peers), func(other string) bool { return other == file })
		if len(others) == 0 || len(others) == len(peers) {
			continue
		}
		for parts := 1; ; parts++ {
			name := ending(file, parts)
			isShared := slices.ContainsFunc(others, func(other string) bool { return strings.EqualFold(ending(other, parts), name) })
			if !isShared || name == ending(file, parts+1) {
				return name
			}
		}
	}
	return ""
}

// sawTable strikes the exceptions that a table takes from those that have found none.
func (r *run) sawTable(file, sheet string) {
	r.unmatched.For = r.unmatched.Of(file, sheet).For
}

// noteUnmatched points out a name that may be mistyped. It can tell only if every sheet has been seen.
func (r *run) noteUnmatched() {
	for _, file := range r.tables {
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

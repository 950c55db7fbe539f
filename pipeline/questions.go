package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file puts a file's questions into the words of its report.

// phraseDoubts gives the report a warning or a note for each question that did not stop the file.
func (r *run) phraseDoubts(file *schemas.FileReport) {
	for i, q := range file.Questions {
		if q.File == "" {
			q.Sheet = cmp.Or(q.Sheet, file.Sheet)
		}
		q = r.narrow(q, file.Input.Path)
		file.Questions[i] = q
		list := &file.Notes
		if q.Severity == schemas.Doubt {
			list = &file.Warnings
		}
		if text := r.env.Phrase(q); q.Severity != schemas.Blocking && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
}

// phraseError gives all the questions that stopped a file at once, and enters them in its report.
func (r *run) phraseError(err error, file *schemas.FileReport) string {
	questions, isQuestions := errors.AsType[schemas.Questions](err)
	if !isQuestions {
		return err.Error()
	}
	questions = slices.Clone(questions)
	for i, q := range questions {
		questions[i] = r.narrow(q, file.Input.Path)
	}
	file.Questions = append(file.Questions, questions...)
	if len(questions) == 1 {
		return r.env.Phrase(questions[0])
	}
	text := fmt.Sprintf("%d questions must be answered first", len(questions))
	for i, q := range questions {
		text += fmt.Sprintf("\n  %d. %s", i+1, r.env.Phrase(q))
	}
	return text
}

func phraseForJob(q schemas.Question) string {
	parts := []string{q.Text}
	if q.File != "" {
		parts[0] = q.File + ": " + q.Text
	}
	for _, answer := range q.Answers {
		var settings []string
		for _, s := range answer.Settings {
			settings = append(settings, fmt.Sprintf("%s: %q", s.Key, s.Value))
		}
		parts = append(parts, fmt.Sprintf("%s: set %s", answer.Meaning, strings.Join(settings, " and ")))
	}
	return strings.Join(parts, "; ")
}

// asksForSource reports the one question that is about the job, not the file.
func asksForSource(q schemas.Question) bool { return q.Code == schemas.AskSource }

// isReadAsError reports a fault in the one setting that is checked only when a table is bound.
func isReadAsError(err error) bool {
	fault, isSetting := errors.AsType[*schemas.SettingError](err)
	return isSetting && fault.Key == "read_as"
}

// idleWriting notes each setting that shapes a kind of result which the table does not get.
func (r *run) idleWriting(columns []schemas.Column) (notes []schemas.Question) {
	has := func(quantities ...schemas.Quantity) bool {
		return slices.ContainsFunc(columns, func(c schemas.Column) bool { return slices.Contains(quantities, c.Quantity) })
	}
	if r.options.Confidence != 0 && !has(schemas.Axis) {
		notes = append(notes, bind.NoEffect("confidence", "the results have no error ellipses"))
	}
	if r.options.OutAngles != "" && !has(schemas.Latitude, schemas.Azimuth, schemas.SignedAngle, schemas.Axis) {
		notes = append(notes, bind.NoEffect("out_angles", "the results have no such angles"))
	}
	return notes
}

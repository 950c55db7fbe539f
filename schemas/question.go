package schemas

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Question is something that a file leaves open, with the ways to settle it.
type Question struct {
	Code     QuestionCode `json:"code"`
	Severity Severity     `json:"severity"`
	// File is set when the question is about another file than the input, such as the points of a table of lines.
	File string `json:"file,omitempty"`
	// Sheet is set where several of a workbook's are read.
	Sheet string `json:"sheet,omitempty"`
	// Table is set where a run reads several. It names this one as Exceptions do, and the answers hold for it alone.
	Table string `json:"table,omitempty"`
	// Columns are positions from 1.
	Columns []int `json:"columns,omitempty"`
	// Roles are those that have no column. Any column may be given one, whether or not an answer offers it.
	Roles []Role `json:"roles,omitempty"`
	Text  string `json:"text"`
	// Answers is empty when only a change to the file or to the command can settle it.
	Answers []Answer `json:"answers,omitempty"`
}

// Severity says what happens while a question has no answer.
type Severity string

// The severities. With Doubt and Aside the file is converted, in the way that the text says.
const (
	Blocking Severity = "blocking"
	Doubt    Severity = "warning"
	Aside    Severity = "note"
)

// QuestionCode names a kind of question. Later releases may add more.
type QuestionCode string

// The kinds of question.
const (
	AskSheet       QuestionCode = "sheet"
	AskTable       QuestionCode = "table"
	AskLayout      QuestionCode = "layout"
	AskMissing     QuestionCode = "missing_column"
	AskWhich       QuestionCode = "which_column"
	AskUnused      QuestionCode = "unused_column"
	AskWords       QuestionCode = "header_words"
	AskUnit        QuestionCode = "unit"
	AskAngles      QuestionCode = "angle_form"
	AskSign        QuestionCode = "sign"
	AskDecimalMark QuestionCode = "decimal_mark"
	AskGround      QuestionCode = "ground"
	AskSystem      QuestionCode = "system"
	AskSource      QuestionCode = "source"
	AskZone        QuestionCode = "zone"
	AskHeight      QuestionCode = "height"
	AskAxisOrder   QuestionCode = "axis_order"
	AskArea        QuestionCode = "area"
	AskNoEffect    QuestionCode = "no_effect"
)

// Answer is one way to settle a question.
type Answer struct {
	// Meaning says in words what choosing it says about the file.
	Meaning  string    `json:"meaning"`
	Settings []Setting `json:"settings"`
}

// Setting is a patch to a job: one of its keys, and the value as its flag takes it.
// For columns and read_as, the roles that it does not name keep what they have. The key sheets adds one to those that are named.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Questions is the error for a file that cannot be read until they are answered.
type Questions []Question

func (q Questions) Error() string {
	texts := make([]string, len(q))
	for i := range q {
		texts[i] = q[i].Text
	}
	return strings.Join(texts, "; ")
}

// InSheet says which of several sheets an error, or each of its questions, is about.
func InSheet(name string, err error) error {
	if questions, isQuestions := errors.AsType[Questions](err); isQuestions {
		return questions.InSheet(name)
	} else if err != nil {
		return fmt.Errorf("sheet %q: %w", name, err)
	}
	return nil
}

// InSheet returns the questions as being about one of several sheets, unless they are about another file.
func (q Questions) InSheet(name string) Questions {
	q = slices.Clone(q)
	for i := range q {
		if q[i].File == "" {
			q[i].Sheet, q[i].Text = name, fmt.Sprintf("sheet %q: %s", name, q[i].Text)
		}
	}
	return q
}

// Apply changes the setting that the patch names.
func (r *Reading) Apply(s Setting) error {
	patch := &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{
		{Kind: yaml.ScalarNode, Value: s.Key},
		{Kind: yaml.ScalarNode, Value: s.Value},
	}}
	if refuseUnknownKeys(patch, reflect.TypeFor[Reading]()) != nil {
		return fmt.Errorf("%q is not a setting for reading a table", s.Key)
	}
	if s.Key == "sheet" || s.Key == "all_sheets" {
		r.Sheet, r.Sheets, r.AllSheets = "", nil, false
	}
	if s.Key == "sheets" {
		r.Sheets, r.AllSheets = slices.Concat(r.Sheets, List{s.Value}), false
		return nil
	}
	return setting(s.Key, patch.Decode(r))
}

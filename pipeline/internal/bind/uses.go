package bind

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// use records that a column has a role, and what is held about it.
type use struct {
	column column
	role   schemas.Role
	why    string
	facts  []schemas.ColumnFact
	// unit is the column's unit, level and sign in one phrase, for a summary.
	unit string

	// The rest says what was assumed for want of a word, which a remark may object to.

	// length is the unit of a column of lengths. isDefault reports that nobody stated it.
	length     crs.Unit
	isDefault  bool
	isOneSigma bool
	// isBareDegrees reports plain numbers that are read as decimal degrees.
	isBareDegrees bool
	// isForward reports an angle that counts east or north, and isUnsigned that none of its values has a sign or a letter.
	isForward, isUnsigned bool
	// assumed is what a height is taken to be measured from.
	assumed heading.Surface
	// isTakenAsEllipsoidal reports a height that is used as such, in a system that does not say so.
	isTakenAsEllipsoidal bool
}

// latest is the use that was made last.
func (d *decision) latest() *use { return &d.uses[len(d.uses)-1] }

func fact(topic, value string, origin schemas.Origin) schemas.ColumnFact {
	return schemas.ColumnFact{Topic: topic, Value: value, Origin: cmp.Or(origin, schemas.FromDefault)}
}

var reasonsForRole = map[schemas.Origin]string{
	schemas.FromGeometry: "it is a part of the layer's points",
	schemas.FromUser:     "the settings say so",
	schemas.FromHeader:   "its header says so",
	schemas.FromUnitsRow: "the row under its header says so",
	schemas.FromGroup:    "the heading over it says so",
	schemas.FromPartner:  "its header says so, and it stands beside the angle",
	schemas.FromValues:   "its place and its values fit",
}

// use binds a column that exists. The facts are those besides its role.
func (d *decision) use(role schemas.Role, c column, unit string, facts ...schemas.ColumnFact) decode.Field {
	if !c.exists() {
		return decode.Field{}
	}
	role = sided(schemas.Role(c.Side), role)
	if !slices.ContainsFunc(d.uses, func(u use) bool { return u.column.index == c.index && u.role == role }) {
		facts = append([]schemas.ColumnFact{fact("role", string(role), c.roleFrom)}, facts...)
		d.uses = append(d.uses, use{column: c, role: role, why: reasonsForRole[c.roleFrom], facts: facts, unit: unit})
	}
	return d.field(c)
}

func (d *decision) field(c column) decode.Field {
	return decode.Field{Position: c.index + 1, Header: c.name(), InSheet: d.table.Sheet != "" && d.table.Geometry == nil}
}

func (d *decision) isUsed(c column) bool {
	return slices.ContainsFunc(d.uses, func(u use) bool { return u.column.index == c.index })
}

// because adds to the reason for a column's role.
func (d *decision) because(c column, format string, arguments ...any) {
	for i := range d.uses {
		if d.uses[i].column.index == c.index {
			d.uses[i].why += ", and " + fmt.Sprintf(format, arguments...)
		}
	}
}

// Report enters the bindings of one table in its report, and gives the table the header and the
// decimal mark that they found. The error is their blocking questions.
func Report(table *schemas.Table, file *schemas.FileReport, bindings ...*Binding) error {
	table.Header, table.Dialect.DecimalComma = bindings[0].Header, bindings[0].DecimalComma
	var blocking schemas.Questions
	for _, b := range bindings {
		for _, u := range b.uses {
			report := schemas.ColumnReport{Role: u.role, Header: u.column.name(), Position: u.column.index + 1, Unit: u.unit}
			file.Columns = appendOnce(file.Columns, report)
		}
	}
	for _, q := range questionsOf(bindings) {
		if q.Severity == schemas.Blocking {
			blocking = append(blocking, q)
		} else if !holds(file.Questions, q) {
			file.Questions = append(file.Questions, q)
		}
	}
	if blocking != nil {
		return blocking
	}
	return nil
}

// Into is Bind and Report in one, for a table that has one binding.
func Into(file *schemas.FileReport, table *schemas.Table, settings *schemas.Reading, want *Want) (*Binding, error) {
	binding, err := Bind(table, settings, want)
	if err != nil {
		return nil, err
	}
	return binding, Report(table, file, binding)
}

// questionsOf gives each question once, and then the notes on the columns that none of the bindings uses.
func questionsOf(bindings []*Binding) (questions []schemas.Question) {
	isBlocked := false
	for _, b := range bindings {
		for _, q := range b.Questions {
			if isBlocked = isBlocked || q.Severity == schemas.Blocking; !holds(questions, q) {
				questions = append(questions, q)
			}
		}
	}
	// Until the questions are answered, it is not known which columns are left over.
	if isBlocked && slices.ContainsFunc(bindings, func(b *Binding) bool { return slices.Contains(b.Points, nil) }) {
		return questions
	}
	var notes decision
	for _, idle := range idleIn(bindings) {
		if idle.finding != nil {
			notes.raise(*idle.finding)
		}
	}
	return append(questions, notes.questions()...)
}

// idleIn lists the columns that none of the bindings uses, as the last one explains them.
func idleIn(bindings []*Binding) (idle []idleColumn) {
	last := bindings[len(bindings)-1]
	for index := range last.Header {
		isUsed := func(b *Binding) bool { _, isIdle := b.idle[index]; return !isIdle }
		if !slices.ContainsFunc(bindings, isUsed) {
			idle = append(idle, last.idle[index])
		}
	}
	return idle
}

// AboutFile marks questions as being about another file than the input. Each setting gets the key that
// applies to that file; an answer with a setting that has none, for which the key is empty, is left out.
func AboutFile(path string, questions []schemas.Question, keyFor func(key string) string) schemas.Questions {
	questions = slices.Clone(questions)
	for i := range questions {
		q := &questions[i]
		answers := q.Answers
		q.File, q.Answers = path, nil
		for _, a := range answers {
			a.Settings = slices.Clone(a.Settings)
			for k := range a.Settings {
				a.Settings[k].Key = keyFor(a.Settings[k].Key)
			}
			if !slices.ContainsFunc(a.Settings, func(s schemas.Setting) bool { return s.Key == "" }) {
				q.Answers = append(q.Answers, a)
			}
		}
	}
	return questions
}

// InFile names the file in an error about a table for which only those settings can be given.
func InFile(path string, err error, keys ...string) error {
	questions, isQuestions := errors.AsType[schemas.Questions](err)
	if !isQuestions {
		return fmt.Errorf("%s: %w", path, err)
	}
	return AboutFile(path, questions, func(key string) string {
		if slices.Contains(keys, key) {
			return key
		}
		return ""
	})
}

// Restate gives a role's column, from 0, and its unit and level as read_as takes them. The words are empty if no length has that role.
func (b *Binding) Restate(role schemas.Role) (index int, words string) {
	for _, u := range b.uses {
		if u.role != role || u.length.Metres == 0 {
			continue
		}
		words = string(nameOfUnit(u.length))
		if u.column.hasLevel() {
			words += " " + levelWords(u.column)
		}
		return u.column.index, words
	}
	return 0, ""
}

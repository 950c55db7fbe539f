package bind

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// finding is a question in the making. Those that say the same of several columns become one.
type finding struct {
	code     schemas.QuestionCode
	severity schemas.Severity
	// about are the columns whose headers start the sentence. It may be empty.
	about []column
	// also are columns that the text names by itself.
	also []column
	// roles are those that have no column.
	roles   []schemas.Role
	text    string
	answers []schemas.Answer
}

func (d *decision) raise(f finding) {
	for i := range d.findings {
		earlier := &d.findings[i]
		sameAnswers := slices.EqualFunc(earlier.answers, f.answers, func(a, b schemas.Answer) bool { return a.Meaning == b.Meaning })
		if earlier.code != f.code || earlier.severity != f.severity || earlier.text != f.text || !sameAnswers {
			continue
		}
		earlier.about = append(earlier.about, f.about...)
		for k := range f.answers {
			earlier.answers[k].Settings = mergeSettings(earlier.answers[k].Settings, f.answers[k].Settings)
		}
		return
	}
	f.about, f.answers = slices.Clone(f.about), slices.Clone(f.answers)
	d.findings = append(d.findings, f)
}

func (d *decision) ask(code schemas.QuestionCode, c column, text string, answers ...schemas.Answer) {
	d.raise(finding{code: code, severity: schemas.Blocking, about: []column{c}, text: text, answers: answers})
}

func (d *decision) warn(code schemas.QuestionCode, c column, text string, answers ...schemas.Answer) {
	d.raise(finding{code: code, severity: schemas.Doubt, about: []column{c}, text: text, answers: answers})
}

func (d *decision) note(code schemas.QuestionCode, format string, arguments ...any) {
	d.raise(finding{code: code, severity: schemas.Aside, text: fmt.Sprintf(format, arguments...)})
}

// blockingSince reports a blocking finding among those raised after the first count.
func (d *decision) blockingSince(count int) bool {
	return slices.ContainsFunc(d.findings[count:], func(f finding) bool { return f.severity == schemas.Blocking })
}

func (d *decision) questions() (questions []schemas.Question) {
	for _, f := range d.findings {
		q := schemas.Question{Code: f.code, Severity: f.severity, Roles: f.roles, Text: f.text, Answers: f.answers}
		for _, c := range slices.Concat(f.about, f.also) {
			q.Columns = append(q.Columns, c.index+1)
		}
		q.Columns = slices.Compact(slices.Sorted(slices.Values(q.Columns)))
		if len(f.about) > 0 {
			q.Text = quoted(f.about...) + ": " + q.Text
		}
		questions = append(questions, q)
	}
	return questions
}

// quoted lists headers as a sentence would, in the table's order.
func quoted(columns ...column) string {
	const most = 12
	columns = slices.SortedStableFunc(slices.Values(columns), func(a, b column) int { return a.index - b.index })
	columns = slices.CompactFunc(columns, func(a, b column) bool { return a.isSame(b) })
	var names []string
	for _, c := range columns[:min(len(columns), most)] {
		if c.header == "" {
			names = append(names, c.name())
		} else {
			names = appendOnce(names, strconv.Quote(decode.Shorten(c.header)))
		}
	}
	if len(columns) > most {
		names = append(names, fmt.Sprint(len(columns)-most, " more"))
	}
	return listed(names)
}

func listed(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

func answer(meaning string, settings ...schemas.Setting) schemas.Answer {
	return schemas.Answer{Meaning: meaning, Settings: settings}
}

func set(key, value string) schemas.Setting { return schemas.Setting{Key: key, Value: value} }

// readAs says how a column's values are given.
func readAs(c column, words string) schemas.Setting {
	return set("read_as", fmt.Sprintf("%s=%s", c.key(), words))
}

// pairing gives a role to the column at an index, or to none at -1.
type pairing struct {
	role  schemas.Role
	index int
}

// assign gives roles their columns, and frees those columns of any other coordinate that the user gave them.
func (d *decision) assign(side schemas.Role, pairings ...pairing) schemas.Setting {
	var pairs []string
	var roles []schemas.Role
	for _, p := range pairings {
		role := sided(side, p.role)
		if roles = append(roles, role); p.index < 0 {
			pairs = append(pairs, string(role)+"=")
		} else {
			pairs = append(pairs, string(role)+"="+d.refer(p))
		}
	}
	for _, c := range d.roles {
		isMoved := slices.ContainsFunc(pairings, func(p pairing) bool { return p.index == c.index })
		if c.isAssigned() && c.IsKey() && isMoved && !slices.Contains(roles, c.key()) {
			pairs = append(pairs, string(c.key())+"=")
		}
	}
	return set("columns", strings.Join(pairs, ","))
}

// refer gives a column by its position, unless its header names another coordinate. The header itself then shows that this was meant.
func (d *decision) refer(p pairing) string {
	c, given := d.headings[p.index], heading.Read(string(p.role))
	position := strconv.Itoa(p.index + 1)
	isOverruled := c.IsKey() && c.Letter == "" && c.role() != p.role && given.IsKey()
	if !isOverruled || strings.Contains(c.header, "=") {
		return position
	}
	if found, err := d.locate(p.role, c.header); err != nil || found != p.index {
		return position
	}
	return c.header
}

func sided(side, role schemas.Role) schemas.Role {
	if side == "" {
		return role
	}
	return side + "_" + role
}

// mergeSettings gives each key once, with the effect that the two lists would have in turn.
func mergeSettings(earlier, later []schemas.Setting) []schemas.Setting {
	merged := slices.Clone(earlier)
	for _, setting := range later {
		at := slices.IndexFunc(merged, func(other schemas.Setting) bool { return other.Key == setting.Key })
		switch {
		case at < 0:
			merged = append(merged, setting)
		case setting.Key == "columns" || setting.Key == "read_as":
			merged[at].Value = mergePairs(merged[at].Value, setting.Value, setting.Key == "read_as")
		default:
			merged[at] = setting
		}
	}
	return merged
}

func mergePairs(earlier, later string, accumulate bool) string {
	pairs := strings.Split(earlier, ",")
	for pair := range strings.SplitSeq(later, ",") {
		role, value, _ := strings.Cut(pair, "=")
		at := slices.IndexFunc(pairs, func(other string) bool { return strings.HasPrefix(other, role+"=") })
		switch {
		case at < 0:
			pairs = append(pairs, pair)
		case accumulate && pairs[at] != pair:
			pairs[at] += " " + value
		default:
			pairs[at] = pair
		}
	}
	return strings.Join(pairs, ",")
}

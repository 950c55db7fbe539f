package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// doubt is the page's own question: whether a choice holds. Nothing is converted while one is open.
type doubt struct {
	// ID is the choice's, and Words say it.
	ID          int
	Words, Text string
	Replies     []reply
	// isAboutSystem puts it beside the systems.
	isAboutSystem bool
}

// reply is a button.
type reply struct {
	Label, Action, Value string
	// Table is the one that it is about, if the choice has none of its own.
	Table tableName
	// All is the label of one that gives the same reply to several doubts. It is empty where that would be rash.
	All string
}

var (
	keepIt     = reply{Label: "Yes, keep it", Action: "keep", All: "Keep them all"}
	takeItBack = reply{Label: "No, take it back", Action: "undo", All: "Take them all back"}
	extendIt   = reply{Label: "Yes, there too", Action: "extend", Value: "true", All: "Yes to all"}
	confineIt  = reply{Label: "No, not there", Action: "extend", All: "No to all"}
)

func (r *review) findDoubts(made *choices) {
	unmatched := r.job.Reading
	for _, t := range r.tables {
		unmatched.For = unmatched.Of(t.name.File, t.name.Sheet).For
	}
	knowsTables := len(r.tables) > 0 && !slices.ContainsFunc(r.tables, (*table).awaitsSheet)
	for _, own := range made.list {
		first, twins := own.settings[0], made.twinsLacking(r, &own)
		switch {
		case made.isPassedOver(own.table):
		case own.outdatedBy != nil:
			r.doubts = append(r.doubts, own.outdated())
		case first.Key == "for" && knowsTables && slices.Contains(unmatched.For, first.Value):
			r.doubts = append(r.doubts, r.forAnother(&own))
		case twins != nil:
			text := fmt.Sprintf("Does this also hold for %s, with the same columns?", listed(twins))
			r.doubts = append(r.doubts, doubt{ID: own.id, Words: own.inWords(), Text: text, Replies: []reply{extendIt, confineIt}})
		}
	}
}

// forAnother asks which table takes the place of one that a job has a setting for. Its twins are then asked about in turn.
func (r *review) forAnother(made *choice) doubt {
	name, s := splitException(made.settings[0].Value)
	own := doubt{ID: made.id, Words: inWords(s), Text: "The job says this of " + name + ", which is not here. Does it hold for a table that is?"}
	for _, t := range r.tables {
		own.Replies = append(own.Replies, reply{Label: "Yes, for " + t.name.String(), Action: "adopt", Table: t.name})
	}
	own.Replies = append(own.Replies, takeItBack)
	return own
}

func listed(tables []tableName) string {
	if len(tables) == 1 {
		return tables[0].String()
	}
	return fmt.Sprintf("%s and %d more", tables[0], len(tables)-1)
}

func (c *choice) inWords() string {
	words := cmp.Or(c.label, inWords(c.settings[0]))
	if c.table.File == "" {
		return words
	}
	return c.table.String() + ": " + capitalised(words)
}

func (c *choice) outdated() doubt {
	own := doubt{ID: c.id, Words: c.inWords(), Text: "You chose this before " + changes[*c.outdatedBy] + ". Does it still hold?", Replies: []reply{keepIt, takeItBack}}
	switch *c.outdatedBy {
	case ownFile:
	case allFiles:
		own.Text += " Either answer goes for every table on the page, so convert those that differ one at a time."
	default:
		own.isAboutSystem = true
	}
	return own
}

// twinsLacking lists the tables that have the same columns as a choice's own, and of which nothing like it has been said.
// An answer has none, since its question is asked of each table.
func (c *choices) twinsLacking(r *review, made *choice) (twins []tableName) {
	own, key := r.table(made.table), made.settings[0].Key
	isOfPlace := picksSheets(key) || key == "header_row" || key == "last_row"
	// A role that is left with no column is usually about to get another.
	isVacancy := made.role != "" && strings.HasSuffix(made.settings[0].Value, "=")
	if own == nil || made.question != "" || made.restsOnSystems || isOfPlace || isVacancy {
		return nil
	}
	for _, t := range r.tables {
		isAlike := func(other choice) bool { return other.table == t.name && other.sets(key) && other.role == made.role }
		if t.hasColumnsOf(own) && !slices.Contains(made.settledFor, t.name) && !slices.ContainsFunc(c.list, isAlike) {
			twins = append(twins, t.name)
		}
	}
	return twins
}

func (t *table) hasColumnsOf(other *table) bool {
	return !t.awaitsSheet() && slices.EqualFunc(t.Columns, other.Columns, func(a, b schemas.ColumnUse) bool {
		return t.HeaderRow == 0 && other.HeaderRow == 0 || strings.EqualFold(a.Header, b.Header)
	})
}

// extend settles whether some choices hold for their tables' twins too.
func (c *choices) extend(r *review, test func(*choice) bool, holds bool) {
	for i := range len(c.list) {
		if !test(&c.list[i]) {
			continue
		}
		made, twins := c.list[i], c.twinsLacking(r, &c.list[i])
		c.list[i].settledFor = slices.Concat(made.settledFor, twins)
		for _, twin := range twins {
			if holds {
				c.add(choice{table: twin, settings: made.settings, label: made.label, role: made.role, settledFor: c.list[i].settledFor})
			}
		}
	}
}

// adopt gives a table what an opened job says of some other.
func (c *choices) adopt(test func(*choice) bool, table tableName) {
	at := slices.IndexFunc(c.list, func(made choice) bool { return test(&made) && made.sets("for") })
	if at < 0 {
		return
	}
	_, s := splitException(c.list[at].settings[0].Value)
	c.list = slices.Delete(c.list, at, at+1)
	if picksSheets(s.Key) {
		table.Sheet = ""
	}
	c.add(choice{table: table, settings: []schemas.Setting{s}, label: labelOfOpened(s)})
}

// splitException takes apart one of a valid job's.
func splitException(text string) (name string, s schemas.Setting) {
	name, rest, _ := strings.Cut(text, ":")
	key, value, hasValue := strings.Cut(rest, "=")
	if !hasValue {
		value = "true"
	}
	return name, schemas.Setting{Key: strings.ReplaceAll(strings.TrimLeft(key, " -"), "-", "_"), Value: value}
}

// doubts are those of one step of the page.
type doubts []doubt

func (r *review) doubtsAbout(systems bool) doubts {
	const most = 30
	own := slices.DeleteFunc(slices.Clone(r.doubts), func(own doubt) bool { return own.isAboutSystem != systems })
	return own[:min(len(own), most)]
}

// Together lists the replies that can be given to all at once.
func (d doubts) Together() (replies []reply) {
	if len(d) < 2 {
		return nil
	}
	for _, own := range d[0].Replies {
		if own.All != "" && !slices.ContainsFunc(d, func(other doubt) bool { return !slices.Contains(other.Replies, own) }) {
			replies = append(replies, own)
		}
	}
	return replies
}

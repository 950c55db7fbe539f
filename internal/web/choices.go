package web

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/settings"
	"github.com/trigpoint/trigpoint/schemas"
)

// tableName is a sheet of a file, a whole file, or with neither the whole job.
type tableName struct{ File, Sheet string }

func (t tableName) String() string {
	if t.Sheet == "" {
		return t.File
	}
	return t.File + " › " + t.Sheet
}

// These keys are no flag's. A system's heights are kept apart from it, so that they can outlast it and be asked about.
const (
	stepsKey       = "steps"
	fromHeightsKey = "from_heights"
	toHeightsKey   = "to_heights"
)

func isFlag(s schemas.Setting) bool {
	return s.Key != stepsKey && s.Key != fromHeightsKey && s.Key != toHeightsKey
}

// picksSheets reports a key that says which of a workbook's sheets are taken.
func picksSheets(key string) bool { return key == "sheet" || key == "sheets" || key == "all_sheets" }

// choice is one thing that the user has said. It is undone as a whole.
type choice struct {
	id int
	// table is what its settings for reading hold for, so that an answer about one file never changes how another is read.
	table    tableName
	settings []schemas.Setting
	// label says it in words. It is empty where a control on the page shows it.
	label string
	// question is the text of the one that it answers, if it does.
	question string
	// restsOnSystems marks an answer that may be wrong for other systems than those which raised the question.
	restsOnSystems bool
	// role is the one whose column it gives, if it was chosen above a column. isOpened marks one of an opened job's.
	role     schemas.Role
	isOpened bool

	// steps are those of an opened job that has several, under stepsKey.
	steps []schemas.Step

	// picksAmong marks an answer that picked one of several columns which suited the first system.
	picksAmong bool
	// settledFor are the other tables for which the user has said whether it holds.
	settledFor []tableName
	// basis is what it was made for, and outdatedBy is what has changed since, if anything has.
	basis      basis
	outdatedBy *aspect
}

func (c *choice) sets(key string) bool {
	return slices.ContainsFunc(c.settings, func(s schemas.Setting) bool { return s.Key == key })
}

// describes reports a choice that says how a role's values are given.
func (c *choice) describes(role schemas.Role) bool {
	return slices.ContainsFunc(c.settings, func(s schemas.Setting) bool {
		var statements schemas.Statements
		return s.Key == "read_as" && statements.Set(s.Value) == nil && statements[role] != ""
	})
}

// choices are in the order in which they were made. A later one goes over an earlier.
type choices struct {
	list   []choice
	lastID int
}

// clone can be read while the page goes on changing.
func (c *choices) clone() choices { return choices{slices.Clone(c.list), c.lastID} }

func (c *choices) add(made choice) {
	c.lastID++
	made.id = c.lastID
	c.list = append(c.list, made)
}

func (c *choices) drop(test func(*choice) bool) {
	c.list = slices.DeleteFunc(c.list, func(made choice) bool { return test(&made) })
}

// value is the last that was given to a key, for that table or for one that includes it.
func (c *choices) value(table tableName, key string) (value string) {
	for _, made := range c.list {
		for _, s := range made.settings {
			if s.Key == key && (made.table == table || made.table == tableName{} || !s.IsForReading()) {
				value = s.Value
			}
		}
	}
	return value
}

// unshare gives each of some tables its own copy of what an opened job says of a key, so that one of them can do without it.
func (c *choices) unshare(key string, tables []tableName) {
	isShared := func(made *choice) bool { return made.table == tableName{} && made.sets(key) }
	if !slices.ContainsFunc(c.list, func(made choice) bool { return isShared(&made) }) {
		return
	}
	for _, table := range tables {
		c.set(table, key, c.value(table, key))
	}
	c.drop(isShared)
}

// set gives a key a value in place of any other, with any settings that must go with it. An empty value gives it none.
func (c *choices) set(table tableName, key, value string, with ...schemas.Setting) {
	c.drop(func(made *choice) bool { return made.sets(key) && made.table == table })
	if value != "" {
		c.add(choice{table: table, settings: append([]schemas.Setting{{Key: key, Value: value}}, with...)})
	}
}

func (c *choices) answer(q *question, a schemas.Answer) {
	table := q.table
	if q.Code == schemas.AskSheet {
		table.Sheet = ""
		c.setSheets(table.File, nil)
	}
	c.drop(func(made *choice) bool { return made.table == table && made.question == q.Text })
	var own []schemas.Setting
	for _, s := range a.Settings {
		switch {
		case s.IsForReading():
			own = append(own, s)
		// The rest are the whole job's, and have controls of their own.
		case s.Key == string(fromSide):
			c.setSystem(fromSide, s.Value)
		default:
			c.set(tableName{}, s.Key, s.Value)
		}
	}
	if own != nil {
		c.add(choice{
			table: table, settings: own, label: a.Meaning, question: q.Text,
			restsOnSystems: q.isAboutSystems(),
			picksAmong:     q.Code == schemas.AskWhich,
		})
	}
}

func (c *choices) setSheets(file string, sheets []string) {
	whole := tableName{File: file}
	c.drop(func(made *choice) bool {
		return made.table == whole && (made.sets("sheet") || made.sets("all_sheets"))
	})
	var list []schemas.Setting
	for i, sheet := range sheets {
		list = append(list, schemas.Setting{Key: [...]string{"sheet", "sheets"}[min(i, 1)], Value: sheet})
	}
	if list != nil {
		c.add(choice{table: whole, settings: list})
	}
}

// sheetsOf lists those that the user has named in a file.
func (c *choices) sheetsOf(file string) (sheets []string) {
	for _, made := range c.list {
		for _, s := range made.settings {
			if made.table.File == file && (s.Key == "sheet" || s.Key == "sheets") {
				sheets = append(sheets, s.Value)
			}
		}
	}
	return sheets
}

// setRole gives a role to a column, which is named as the settings take it and then in words. With no column, none has the role.
func (c *choices) setRole(table tableName, role schemas.Role, column, inWords string) {
	// What was said of a role's values was said of its former column.
	c.drop(func(made *choice) bool {
		return made.table == table && (made.role == role || made.describes(role))
	})
	label, _ := labelOfRole(role)
	c.add(choice{
		table: table, role: role, label: label + ": " + inWords,
		settings: []schemas.Setting{{Key: "columns", Value: string(role) + "=" + column}},
	})
}

// fault is a choice that cannot be followed. It stops the conversion.
type fault struct {
	table tableName
	key   string
	text  string
}

func faultOf(table tableName, err error) fault {
	if setting, isSetting := errors.AsType[*schemas.SettingError](err); isSetting {
		text := setting.Err.Error()
		if strings.Contains(text, typedComma) {
			text = strings.ReplaceAll(text, typedComma, ",") + "; use a point for decimals, and nothing between thousands"
		}
		return fault{table, setting.Key, text}
	}
	return fault{table: table, text: err.Error()}
}

// job puts the choices together, for those inputs. It leaves out the faulty, and those about a sheet that is passed over.
// Every path in the job is a bare name.
func (c *choices) job(inputs []string) (job *schemas.Job, faults []fault) {
	job = &schemas.Job{Version: schemas.JobVersion}
	for _, made := range c.list {
		if made.steps != nil {
			job.Steps = made.steps
		}
		if !isFlag(made.settings[0]) || c.isPassedOver(made.table) {
			continue
		}
		if err := made.check(job); err != nil {
			faults = append(faults, faultOf(made.table, err))
			continue
		}
		name := path.Join(made.table.File, made.table.Sheet)
		if len(inputs) == 1 && made.table.Sheet != "" {
			// A saved job then suits next month's workbook too.
			name = made.table.Sheet
		}
		for _, s := range made.settings {
			if name != "" && s.IsForReading() {
				s = s.For(name)
			}
			// It has just been checked.
			_ = settings.Apply(job, s)
		}
	}
	job.ChangePaths(bareName)
	job.Input = inputs
	c.addHeights(job)
	return job, faults
}

// isPassedOver reports a sheet that the user has left unticked.
func (c *choices) isPassedOver(table tableName) bool {
	named := c.sheetsOf(table.File)
	return table.Sheet != "" && named != nil && !slices.Contains(named, table.Sheet)
}

// check tries the choice over what the job has so far.
func (c *choice) check(job *schemas.Job) error {
	trial := schemas.Job{Options: schemas.Options{Reading: *job.Of(c.table.File, c.table.Sheet)}}
	trial.For = nil
	for _, s := range c.settings {
		if err := settings.Apply(&trial, s); err != nil {
			return err
		}
	}
	return trial.Options.Validate()
}

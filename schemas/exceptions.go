package schemas

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

// Exceptions are settings for reading that hold for some tables only, each as "NAME:KEY=VALUE".
// The name is a sheet's, the end of a file's path, or FILE/SHEET, and may have wildcards.
type Exceptions []string

const forKey = "for"

// UnmarshalYAML adds one, a list, or a mapping of names to their settings.
func (e *Exceptions) UnmarshalYAML(node *yaml.Node) error {
	var given List
	if node.Kind != yaml.MappingNode {
		err := node.Decode(&given)
		*e = slices.Concat(*e, Exceptions(given))
		return err
	}
	for pair := range slices.Chunk(node.Content, 2) {
		name, settings := pair[0].Value, pair[1]
		if settings.Kind != yaml.MappingNode {
			return atLine(settings, fmt.Errorf("expected the settings for %s, such as {angles: packed-dms}", name))
		}
		for own := range slices.Chunk(settings.Content, 2) {
			given = append(given, Setting{own[0].Value, flagText(own[1])}.For(name).Value)
		}
	}
	*e = slices.Concat(*e, Exceptions(given))
	return nil
}

// flagText gives a job's value as its flag would take it.
func flagText(node *yaml.Node) string {
	var parts []string
	switch node.Kind {
	case yaml.MappingNode:
		for pair := range slices.Chunk(node.Content, 2) {
			parts = append(parts, pair[0].Value+"="+pair[1].Value)
		}
	case yaml.SequenceNode:
		for _, item := range node.Content {
			parts = append(parts, item.Value)
		}
	default:
		return node.Value
	}
	return strings.Join(parts, ",")
}

// For narrows a setting for reading to the tables of that name.
func (s Setting) For(name string) Setting {
	return Setting{forKey, name + ":" + s.Key + "=" + s.Value}
}

// IsForReading reports a setting that can differ from table to table.
func (s Setting) IsForReading() bool {
	return s.Key != forKey && new(Reading).Apply(s) == nil
}

type exception struct {
	name string
	Setting
}

// Neither a sheet's name nor, on Windows, a file's can have a colon.
var exceptionForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(.+?):\s*-*([a-z_-]+)(=.*)?$`)
})

func parseException(text string) (exception, error) {
	parts := exceptionForm().FindStringSubmatch(text)
	if parts == nil {
		return exception{}, fmt.Errorf("%q is not of the form NAME:KEY=VALUE, as in Piles:angles=packed-dms", text)
	}
	value, hasValue := strings.CutPrefix(parts[3], "=")
	if !hasValue {
		value = "true"
	}
	return exception{parts[1], Setting{strings.ReplaceAll(parts[2], "-", "_"), value}}, nil
}

// validateExceptions checks the settings of each name together, over those for all.
func (r *Reading) validateExceptions() error {
	byName := map[string]*Options{}
	var names []string
	for _, text := range r.For {
		e, err := parseException(text)
		if err != nil {
			return err
		}
		if e.Key == forKey {
			return errors.New("it cannot hold another for")
		}
		if byName[e.name] == nil {
			byName[e.name], names = &Options{Reading: *r}, append(names, e.name)
			byName[e.name].For = nil
		}
		err = byName[e.name].Apply(e.Setting)
		if _, isMistyped := errors.AsType[*yaml.TypeError](err); isMistyped {
			return fmt.Errorf("%s: %q is not the kind of value that %s takes", e.name, e.Value, e.Key)
		} else if err != nil {
			return fmt.Errorf("%s: %s", e.name, strings.Replace(err.Error(), "line 0: ", "", 1))
		}
	}
	for _, name := range names {
		if err := byName[name].Validate(); err != nil {
			return fmt.Errorf("%s: %s", name, err.Error())
		}
	}
	return nil
}

// Of returns the settings for one table: those for all, then its file's, then its sheet's, each pattern before
// any exact name. Its For keeps only the exceptions that were not applied. The sheet is empty if there is none, or none yet.
func (r *Reading) Of(file, sheet string) *Reading {
	own := *r
	if len(r.For) == 0 || file == "" {
		return &own
	}
	absolute, _ := filepath.Abs(file)
	whole := filepath.ToSlash(cmp.Or(absolute, file))
	tables := []string{whole}
	if sheet != "" {
		tables = append(tables, whole+"/"+sheet)
	}
	for _, table := range tables {
		own.applyExceptions(table, true)
		own.applyExceptions(table, false)
	}
	return &own
}

func (r *Reading) applyExceptions(table string, withWildcards bool) {
	var others Exceptions
	for _, text := range r.For {
		// A job is validated first, so neither this nor Apply can fail.
		e, _ := parseException(text)
		if strings.ContainsAny(e.name, "*?") == withWildcards && namesTable(e.name, table) {
			_ = r.Apply(e.Setting)
		} else {
			others = append(others, text)
		}
	}
	r.For = others
}

// namesTable compares the last parts of a table's path, in any case of letters.
func namesTable(name, table string) bool {
	wanted := strings.Split(strings.ToLower(path.Clean(filepath.ToSlash(name))), "/")
	parts := strings.Split(strings.ToLower(table), "/")
	return len(wanted) <= len(parts) && slices.EqualFunc(wanted, parts[len(parts)-len(wanted):], func(pattern, part string) bool {
		// Brackets are common in names, and rare as a pattern.
		matches, _ := path.Match(strings.ReplaceAll(pattern, "[", `\[`), part)
		return matches || pattern == part
	})
}

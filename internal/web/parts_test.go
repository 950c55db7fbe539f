package web

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/settings"
	"github.com/trigpoint/trigpoint/schemas"
)

func FuzzBareName(f *testing.F) {
	for _, seed := range []string{"a.csv", "../a", `C:\a\b.csv`, "..", ".", "-", "", "results", "a/", ". .", "a:b", "\x00", strings.Repeat("é", 300) + ".xlsx"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, path string) {
		name := bareName(path)
		if !filepath.IsLocal(name) || filepath.Base(name) != name || name[0] == '.' || name == "-" || name == resultsFolder || len(name) > 210 {
			t.Errorf("%q became %q", path, name)
		}
	})
}

// examplesOf lists values that a field can send.
func examplesOf(f *field) (values []string) {
	switch {
	case f.picks != "":
		return []string{"a.tif"}
	case f.kind == tickField:
		return []string{"true"}
	case f.kind == pairsField:
		return []string{f.options[0].Value + "=1"}
	case f.kind == entryField:
		return []string{"height=m"}
	case f.kind == textField:
		return []string{"5"}
	}
	for _, o := range f.options {
		values = append(values, o.Value)
	}
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}

func TestEveryChoiceOnThePageIsOneThatAJobTakes(t *testing.T) {
	tried := 0
	for _, g := range allGroups {
		for _, f := range g.fields {
			for _, value := range examplesOf(&f) {
				job, s := new(schemas.Job), schemas.Setting{Key: f.key, Value: value}
				err := settings.Apply(job, s)
				if err == nil && f.options != nil {
					err = job.Options.Validate()
				}
				if set := settings.Of(job); err != nil || len(set) != 1 || set[0].Key != f.key || s.IsForReading() != f.isOfTable {
					t.Errorf("%v gives %v: %v", s, set, err)
				}
				tried++
			}
		}
	}
	for _, g := range roleGroups {
		for _, role := range g.Roles {
			if !schemas.Role(role.Value).Valid() {
				t.Errorf("%s is no role", role.Value)
			}
		}
	}
	if tried < 60 {
		t.Errorf("only %d choices were tried", tried)
	}
}

func TestFlagsInMessagesBecomeControls(t *testing.T) {
	for message, want := range map[string]prose{
		"add --epoch YEAR":             {{Text: "Add "}, {Text: "“Epoch of the file's coordinates”", Control: "field-epoch"}, {Text: "."}},
		"which --accuracy 0.5 permits": {{Text: "Which "}, {Text: "Accept an accuracy of (m): 0.5", Action: "do/set?key=accuracy", Value: "0.5"}, {Text: " permits."}},
		// What a file says is only ever text.
		`lat "--accuracy 99": no number`:                         {{Text: `Lat "--accuracy 99": no number.`}},
		`id "check its folder" [the row had note=--accuracy 99]`: {{Text: `Id "check its folder".`}, {Text: " [the row had note=--accuracy 99]"}},
		"use --via EPSG:1696":                                    {{Text: "Use "}, {Text: "“Transformation's code”: EPSG:1696", Control: "field-via"}, {Text: "."}},
		"use --no-such-flag":                                     {{Text: "Use --no-such-flag."}},
	} {
		if got := proseOf(message); !slices.Equal(got, want) {
			t.Errorf("%s became %+v", message, got)
		}
	}
}

package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/internal/worksheet"
	"github.com/trigpoint/trigpoint/schemas"
)

// forEachRelease gives the check the absolute path of each folder of what a release wrote.
func forEachRelease(t *testing.T, check func(t *testing.T, release string)) {
	testdata, err := filepath.Abs("testdata")
	must(t, err)
	for _, name := range storedFiles(t, testdata, "release-*") {
		t.Run(name, func(t *testing.T) { check(t, filepath.Join(testdata, name)) })
	}
}

// storedFiles fails on a pattern that matches nothing, which would otherwise pass for a check.
func storedFiles(t *testing.T, dir string, patterns ...string) (names []string) {
	t.Helper()
	for _, pattern := range patterns {
		matches, err := fs.Glob(os.DirFS(dir), pattern)
		must(t, err)
		if len(matches) == 0 {
			t.Fatalf("%s has no %s", dir, pattern)
		}
		names = append(names, matches...)
	}
	return names
}

// storedRun is a line of a release's runs.txt.
type storedRun struct {
	exitCode  int
	arguments []string
	writes    []string
}

func storedRuns(t *testing.T, release string) (runs []storedRun) {
	t.Helper()
	for line := range strings.Lines(read(t, release, "runs.txt")) {
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			continue
		}
		fields := strings.Split(line, "|")
		if len(fields) != 3 {
			t.Fatalf("runs.txt: %q is not an exit code, arguments and files", line)
		}
		exitCode, err := strconv.Atoi(strings.TrimSpace(fields[0]))
		must(t, err)
		runs = append(runs, storedRun{exitCode, strings.Fields(fields[1]), strings.Fields(fields[2])})
	}
	if len(runs) == 0 {
		t.Fatal("runs.txt has no runs")
	}
	return runs
}

// name is the command with the first file that it writes, or else with the one that it reads.
func (r storedRun) name() string {
	file := slices.Concat(r.writes, r.arguments[1:])[0]
	return r.arguments[0] + " " + filepath.Base(file)
}

// Each run has its own copy of the folder, so the jobs and models that it reads are the release's, never today's.
func TestReleasedRunsGiveTheSameResults(t *testing.T) {
	testenv.NewHome(t)
	forEachRelease(t, func(t *testing.T, release string) {
		for _, run := range storedRuns(t, release) {
			t.Run(run.name(), func(t *testing.T) {
				dir := t.TempDir()
				must(t, os.CopyFS(dir, os.DirFS(release)))
				t.Chdir(dir)
				for _, name := range run.writes {
					must(t, os.Remove(name))
				}
				trigpoint(t, "", run.arguments...).exits(run.exitCode)
				for _, name := range run.writes {
					keepsStoredFile(t, name, filepath.Join(release, name))
				}
				writesNoOtherFile(t, dir, release)
			})
		}
	})
}

func keepsStoredFile(t *testing.T, today, stored string) {
	t.Helper()
	switch filepath.Ext(stored) {
	case ".csv":
		keepsColumns(t, today, csvCells(t, today), csvCells(t, stored))
	case ".xlsx":
		keepsSheets(t, today, stored)
	case ".geojson":
		keepsJSON(t, today, decodedJSON(t, read(t, today)), decodedJSON(t, read(t, stored)))
	case ".json", ".yaml":
		// Reports, models and jobs hold times, versions, comments and unrounded numbers, all of which may differ.
		if read(t, today) == "" {
			t.Errorf("%s is empty", today)
		}
	default:
		t.Fatalf("there is no comparison for %s", today)
	}
}

// writesNoOtherFile passes over what is not stored: HTML reports, and hidden records of what an output was made from.
func writesNoOtherFile(t *testing.T, dir, release string) {
	t.Helper()
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, walkErr error) error {
		if walkErr != nil || strings.HasPrefix(entry.Name(), ".") || filepath.Ext(name) == ".html" {
			return walkErr
		}
		_, err := os.Stat(filepath.Join(release, name))
		if err != nil {
			return fmt.Errorf("the release did not write %s: %w", name, err)
		}
		return nil
	}))
}

var semicolonHeader = regexp.MustCompile(`;\w*status\b`)

// csvCells keeps every row and its bytes, where parseTable gives only the rows of data.
func csvCells(t *testing.T, path string) [][]string {
	t.Helper()
	text := read(t, path)
	parser := csv.NewReader(strings.NewReader(text))
	parser.FieldsPerRecord, parser.LazyQuotes = -1, true
	if semicolonHeader.MatchString(text) {
		parser.Comma = ';'
	}
	rows, err := parser.ReadAll()
	must(t, err)
	return rows
}

func keepsSheets(t *testing.T, today, stored string) {
	t.Helper()
	todaysBook, storedBook := openBook(t, today), openBook(t, stored)
	for _, sheet := range storedBook.GetSheetList() {
		got, err := todaysBook.GetRows(sheet)
		must(t, err)
		want, err := storedBook.GetRows(sheet)
		must(t, err)
		// The sheet that says what was done names the program's version.
		if sheet != "Trigpoint" {
			keepsColumns(t, today+", sheet "+sheet, got, want)
		}
	}
}

// keepsColumns finds each stored column by its header. Above the header, or with none, cells must keep their places.
func keepsColumns(t *testing.T, what string, got, want [][]string) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Errorf("%s has %d rows, and the release wrote %d", what, len(got), len(want))
		return
	}
	header := slices.IndexFunc(want, isResultHeader)
	for row := range want {
		for column := range max(len(want[row]), len(want[max(header, 0)])) {
			place, name := column, strconv.Itoa(column+1)
			if header >= 0 && row >= header {
				name = cellAt(want[header], column)
				place = slices.Index(got[header], name)
			}
			if place < 0 {
				t.Errorf("%s has lost the column %q", what, name)
				return
			}
			today, stored := cellAt(got[row], place), cellAt(want[row], column)
			isNewCaption := row < header && stored == "" && worksheet.IsCaption(today)
			if today != stored && !isNewCaption {
				t.Errorf("%s, row %d, column %s: %q, and the release wrote %q", what, row+1, name, today, stored)
			}
		}
	}
}

// isResultHeader relies on the note column, which every table of results has, under some prefix.
func isResultHeader(row []string) bool {
	return slices.ContainsFunc(row, func(cell string) bool { return cell == "note" || strings.HasSuffix(cell, "_note") })
}

// cellAt allows for a sheet's rows, which end at their last value.
func cellAt(row []string, column int) string {
	if column >= len(row) {
		return ""
	}
	return row[column]
}

// decodedJSON keeps numbers as they are written.
func decodedJSON(t *testing.T, text string) (value any) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	must(t, decoder.Decode(&value))
	return value
}

// keepsJSON allows new keys, and no other difference.
func keepsJSON(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		object, isObject := got.(map[string]any)
		if !isObject {
			t.Errorf("%s is %v, and the release wrote an object", path, got)
			return
		}
		for key, stored := range want {
			today, found := object[key]
			if !found {
				t.Errorf("%s has lost the key %q", path, key)
				continue
			}
			keepsJSON(t, path+"."+key, today, stored)
		}
	case []any:
		list, isList := got.([]any)
		if !isList || len(list) != len(want) {
			t.Errorf("%s is %v, and the release wrote a list of %d", path, got, len(want))
			return
		}
		for i := range want {
			keepsJSON(t, fmt.Sprintf("%s[%d]", path, i), list[i], want[i])
		}
	default:
		if got != want {
			t.Errorf("%s is %#v, and the release wrote %#v", path, got, want)
		}
	}
}

// survivesEncoding checks that a value holds all of the text from which it was decoded.
func survivesEncoding(t *testing.T, name string, value any, text string) {
	t.Helper()
	encoded, err := json.Marshal(value)
	must(t, err)
	keepsJSON(t, name, decodedJSON(t, string(encoded)), decodedJSON(t, text))
}

func TestReleasedReportsDecodeWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		for _, name := range storedFiles(t, release, "reports/*.json", "samples/out/*.json") {
			t.Run(name, func(t *testing.T) {
				text := read(t, release, name)
				validate(t, "report", text)
				var report schemas.Report
				decoder := json.NewDecoder(strings.NewReader(text))
				decoder.DisallowUnknownFields()
				must(t, decoder.Decode(&report))
				survivesEncoding(t, name, &report, text)
			})
		}
	})
}

func TestReleasedModelsOpenWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		for _, name := range storedFiles(t, release, "models/*.json") {
			t.Run(name, func(t *testing.T) {
				text := read(t, release, name)
				validate(t, "model", text)
				model, err := schemas.LoadModel(filepath.Join(release, name))
				must(t, err)
				survivesEncoding(t, name, model, text)
				someRunHas(t, release, "--model", name)
			})
		}
	})
}

func TestReleasedJobsMatchTheSchema(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		for _, name := range storedFiles(t, release, "jobs/*.yaml", "samples/jobs/*.yaml") {
			t.Run(name, func(t *testing.T) {
				var job map[string]any
				must(t, yaml.Unmarshal([]byte(read(t, release, name)), &job))
				asJSON, err := json.Marshal(job)
				must(t, err)
				validate(t, "job", string(asJSON))
				someRunHas(t, release, "run", name)
			})
		}
	})
}

// someRunHas checks that a stored file is put to use, as the argument after the given one.
func someRunHas(t *testing.T, release, before, file string) {
	t.Helper()
	for _, run := range storedRuns(t, release) {
		at := slices.Index(run.arguments, file)
		if at > 0 && run.arguments[at-1] == before {
			return
		}
	}
	t.Errorf("no line of runs.txt has %s %s", before, file)
}

// Every command has --help, so the list of flags names every command too.
func TestReleasedCommandsAndFlagsExist(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		for line := range strings.SplitSeq(strings.TrimSpace(read(t, release, "flags.txt")), "\n") {
			command, flag, found := strings.Cut(line, ": ")
			if !found {
				t.Fatalf("flags.txt: %q is not a command and a flag", line)
			}
			help := trigpoint(t, "", append(strings.Fields(command)[1:], "--help")...).exits(0).stdout
			// An unknown command can get its parent's help.
			if !strings.Contains(help, "Usage:\n  "+command) {
				t.Fatalf("the command %s is gone", command)
			}
			// A flag may gain a short form.
			if !regexp.MustCompile(`(?m)^ +(-\w, )?` + regexp.QuoteMeta(flag) + ` `).MatchString(help) {
				t.Errorf("%s has lost %s", command, flag)
			}
		}
	})
}

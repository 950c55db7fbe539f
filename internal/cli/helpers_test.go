package cli_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/cli"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

var dms = testenv.DMS

// outcome is what one run of the program did.
type outcome struct {
	t              *testing.T
	stdout, stderr string
	code           int
}

func trigpoint(t *testing.T, stdin string, arguments ...string) outcome {
	var stdout, stderr bytes.Buffer
	code := cli.Main(arguments, strings.NewReader(stdin), &stdout, &stderr)
	if t.Helper(); strings.Contains(stderr.String(), "internal error") {
		t.Fatalf("%v: %s", arguments, &stderr)
	}
	return outcome{t, stdout.String(), stderr.String(), code}
}

// convert passes a table through standard input and output.
func convert(t *testing.T, table, from, to string, flags ...string) outcome {
	t.Helper()
	return trigpoint(t, table, append([]string{"convert", "-", "--from", from, "--to", to}, flags...)...)
}

func (o outcome) exits(code int) outcome {
	if o.t.Helper(); o.code != code {
		o.t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stderr, o.stdout[:min(len(o.stdout), 2000)])
	}
	return o
}

func (o outcome) says(fragments ...string) outcome {
	o.t.Helper()
	contains(o.t, o.stderr, fragments...)
	return o
}

// refuses checks for a message and no output.
func (o outcome) refuses(code int, fragments ...string) {
	if o.t.Helper(); o.exits(code).says(fragments...).stdout != "" {
		o.t.Errorf("there is output: %s", o.stdout)
	}
}

var contains = testenv.Contains

// record is a row of output, by its headers.
type record struct {
	t     *testing.T
	cells map[string]string
}

func (o outcome) rows() []record {
	o.t.Helper()
	return parseTable(o.t, o.stdout)
}

// row is the first row of a run in which all went well.
func (o outcome) row() record {
	o.t.Helper()
	return o.exits(0).rows()[0]
}

// parseTable reads output with encoding/csv, taking the row that has a status or the first as the header.
func parseTable(t *testing.T, text string) (records []record) {
	t.Helper()
	text = strings.TrimPrefix(text, "\uFEFF")
	delimiter := ','
	if at := strings.Index(text, "out_status"); at > 0 && strings.ContainsRune(",;\t| ", rune(text[at-1])) {
		text, delimiter = text[strings.LastIndexAny(text[:at], "\r\n")+1:], rune(text[at-1])
	}
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	parser := csv.NewReader(strings.NewReader(text))
	parser.Comma, parser.FieldsPerRecord, parser.LazyQuotes = delimiter, -1, true
	lines, err := parser.ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%v in the table:\n%s", err, text)
	}
	for _, line := range lines[1:] {
		row := record{t, map[string]string{}}
		for i, cell := range line[:min(len(line), len(lines[0]))] {
			row.cells[lines[0][i]] = cell
		}
		if status, has := row.cells["out_status"]; status != "" || !has && len(line) >= len(lines[0]) {
			records = append(records, row)
		}
	}
	return records
}

func (r record) text(column string) string {
	text, found := r.cells[column]
	if r.t.Helper(); !found {
		r.t.Fatalf("no column %s in %v", column, r.cells)
	}
	return text
}

func (r record) number(column string) float64 {
	r.t.Helper()
	value, err := strconv.ParseFloat(strings.Replace(r.text(column), ",", ".", 1), 64)
	if err != nil {
		r.t.Fatalf("%s is not a number in %v", column, r.cells)
	}
	return value
}

func (r record) near(column string, want, tolerance float64) record {
	r.t.Helper()
	testenv.Near(r.t, column, r.number(column), want, tolerance)
	return r
}

// within checks a value to a fraction of itself.
func (r record) within(column string, want, fraction float64) record {
	r.t.Helper()
	return r.near(column, want, max(want, -want)*fraction)
}

func (r record) is(column, want string) record {
	if r.t.Helper(); r.text(column) != want {
		r.t.Errorf("%s is %q, want %q, in %v", column, r.text(column), want, r.cells)
	}
	return r
}

func (r record) has(status string, fragments ...string) record {
	r.t.Helper()
	contains(r.t, r.is("out_status", status).text("out_note"), fragments...)
	return r
}

func (r record) lacks(column string) record {
	r.t.Helper()
	if _, found := r.cells[column]; found {
		r.t.Errorf("there is a column %s", column)
	}
	return r
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if !filepath.IsAbs(path) {
		path = filepath.Join(t.TempDir(), path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func sample(name string) string { return filepath.Join("..", "..", "samples", name) }

// Tolerances: a millimetre on the ground, and the same in degrees of latitude.
const (
	millimetre        = 1e-3
	millimetreDegrees = 9e-9
	arcSecond         = 1.0 / 3600
)

package pipeline

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/sinex"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

const (
	standardStream = "-"
	// outputMark stands before the extension of an output that is named after its input.
	outputMark = ".out"
)

// transfer is one input with its output. The format is empty when it is to be the input's own.
type transfer struct {
	input, output string
	format        schemas.Format
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func usagef(format string, arguments ...any) error {
	return usageError{fmt.Errorf(format, arguments...)}
}

// transfers lists the inputs with their outputs, and refuses any clash before anything is written.
func (r *run) transfers() ([]transfer, error) {
	inputs, err := r.inputs()
	if err != nil {
		return nil, err
	}
	if len(inputs) > 1 && r.companion != "" {
		return nil, usagef("%s can be written for one input only, and there are %d", r.companion, len(inputs))
	}
	transfers := make([]transfer, len(inputs))
	for i, input := range inputs {
		if transfers[i], err = r.transferOf(input); err != nil {
			return nil, err
		}
	}
	return transfers, r.refuseClashes(transfers)
}

func (r *run) inputs() (inputs []string, err error) {
	if len(r.options.Input) == 0 {
		return nil, usagef("no input is given; name a file, a folder or a pattern, or - for standard input")
	}
	seen, own := map[string]bool{}, map[string]bool{}
	for _, path := range slices.Concat(r.resources, r.options.Report, []string{r.companion, r.options.Output}) {
		own[identity(path)] = true
	}
	for _, given := range r.options.Input {
		matches, isSearch := expand(given)
		r.noteOtherEndings(given)
		for _, path := range matches {
			name := filepath.Base(path)
			isOurs := own[identity(path)] || strings.HasPrefix(name, ".") || r.isEarlierOutput(path)
			isOfficeLock := strings.HasPrefix(name, "~$") && (isSearch || len(r.options.Input) > 1)
			if passedOver := seen[identity(path)] || isSearch && isOurs || isOfficeLock; !passedOver {
				inputs, seen[identity(path)] = append(inputs, path), true
			}
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("no input file matches %s; check the folder and the pattern", strings.Join(r.options.Input, ", "))
	}
	return inputs, nil
}

// expand lists the files in a folder, or those that match a pattern. It does so
// itself, and in any case of letters, because no Windows shell will.
func expand(given string) (paths []string, isSearch bool) {
	switch {
	case given != standardStream && isFolder(given):
		return slices.DeleteFunc(matchIn(given, "*"), func(path string) bool { return isFolder(path) || !reader.Reads(extension(path)) }), true
	case isPattern(given):
		return slices.DeleteFunc(glob(given), isFolder), true
	}
	return []string{given}, false
}

// pointEndings are those that field software gives to text, and other programs to other things.
var pointEndings = []string{".pts", ".asc", ".xyz", ".dat", ".pnt", ".prn", ".nez", ".pnezd"}

// noteOtherEndings points out files in a folder that may have points, and are not taken for their names.
func (r *run) noteOtherEndings(folder string) {
	if folder == standardStream || !isFolder(folder) {
		return
	}
	files := matchIn(folder, "*")
	for _, ending := range pointEndings {
		hasEnding := func(path string) bool { return extension(path) == ending }
		if slices.ContainsFunc(files, hasEnding) && !slices.ContainsFunc(r.options.Input, hasEnding) {
			pattern := filepath.Join(folder, "*"+ending)
			r.report.Notes = append(r.report.Notes, fmt.Sprintf("the %s files in %s are not read; if they have points, add the input %q", ending, folder, pattern))
		}
	}
}

// isPattern takes a name as it stands if something has it, since folders may have brackets in theirs.
func isPattern(path string) bool {
	_, err := os.Stat(path)
	return err != nil && strings.ContainsAny(path, "*?[")
}

func glob(pattern string) (paths []string) {
	dir := filepath.Dir(pattern)
	if !isPattern(pattern) || dir == pattern {
		return []string{pattern}
	}
	for _, parent := range glob(dir) {
		paths = append(paths, matchIn(parent, filepath.Base(pattern))...)
	}
	return paths
}

func matchIn(dir, pattern string) (paths []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if matches, _ := filepath.Match(strings.ToLower(pattern), strings.ToLower(entry.Name())); matches {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}

// isEarlierOutput reports a file that is named as our outputs are, in the folder where they go.
func (r *run) isEarlierOutput(path string) bool {
	return strings.HasSuffix(strings.TrimSuffix(path, filepath.Ext(path)), outputMark) &&
		(r.options.Output == "" || identity(r.options.Output) == identity(filepath.Dir(path)))
}

// outputIsFolder takes a name with no extension for a folder, unless it is something else already.
func (r *run) outputIsFolder() bool {
	output := r.options.Output
	if info, err := os.Stat(output); err == nil {
		return info.IsDir()
	}
	return output != standardStream && (os.IsPathSeparator(output[len(output)-1]) || filepath.Ext(output) == "")
}

func (r *run) transferOf(input string) (transfer, error) {
	t := transfer{input, r.options.Output, r.options.Format}
	switch {
	// As a path, /dev/stdout would lead to a redirected log and replace it.
	case t.output == "" && input == standardStream, t.output == "/dev/stdout":
		t.output = standardStream
	case t.output == "" || r.outputIsFolder():
		name := filepath.Base(input)
		if input == standardStream {
			name = "stdin.csv"
		}
		ending := filepath.Ext(name)
		stem := strings.TrimSuffix(name, ending)
		if own, _ := writer.FormatOf(name); t.format != "" && own != t.format {
			ending = "." + string(t.format)
		} else if isOnlyRead(name) {
			ending = ""
		}
		if workbook := templateEndings[extension(name)]; workbook != "" && cmp.Or(t.format, schemas.XLSX) == schemas.XLSX {
			ending = workbook
		}
		t.output = filepath.Join(cmp.Or(t.output, filepath.Dir(input)), stem+outputMark+cmp.Or(ending, ".csv"))
	case t.output != standardStream:
		named, err := writer.FormatOf(t.output)
		if err != nil && t.format == "" && extension(t.output) != "" && (extension(t.output) != extension(input) || isOnlyRead(input)) {
			return t, usageError{err}
		} else if err == nil && t.format != "" && named != t.format {
			return t, usagef("%s does not end as --format %s would; change one of them", t.output, t.format)
		}
		t.format = cmp.Or(t.format, named)
	}
	if t.output == standardStream {
		t.format = cmp.Or(t.format, schemas.CSV)
	}
	if err := r.target(t).Check(); err != nil {
		return t, usageError{err}
	}
	return t, nil
}

// templateEndings gives that of the workbook which each kind of template becomes.
var templateEndings = map[string]string{".xltx": ".xlsx", ".xltm": ".xlsm"}

// isOnlyRead reports the name of a format in which results cannot be given back.
func isOnlyRead(path string) bool {
	return slices.Contains(sinex.Extensions, extension(path)) || templateEndings[extension(path)] != ""
}

func (r *run) target(t transfer) writer.Target {
	target := writer.Target{Path: t.output, Format: t.format, Input: t.input, InWGS84: r.givesWGS84}
	if t.output == standardStream {
		target.Path = ""
	}
	return target
}

// identity is the same for any two paths to one file, whether or not it exists yet.
func identity(path string) string {
	if path == "" || path == standardStream {
		return path
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	if resolved, err := filepath.EvalSymlinks(absolute); err == nil {
		absolute = resolved
	} else if dir := filepath.Dir(absolute); dir != absolute {
		absolute = filepath.Join(identity(dir), filepath.Base(absolute))
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return strings.ToLower(absolute)
	}
	return absolute
}

func (r *run) refuseClashes(transfers []transfer) error {
	read, writtenFor := map[string]bool{}, map[string]string{}
	for _, path := range r.resources {
		read[identity(path)] = true
	}
	for _, t := range transfers {
		read[identity(t.input)] = true
	}
	claim := func(path, purpose string) error {
		id := identity(path)
		if earlier, taken := writtenFor[id]; taken && path != "" {
			return usagef("%s would be written for both %s and %s; give each an output of its own, or rename one", displayName(path, "standard output"), earlier, purpose)
		}
		if writtenFor[id] = purpose; read[id] && path != "" && path != standardStream {
			return usagef("%s is an input, and an input is never overwritten; choose another name for the result of %s", path, purpose)
		}
		return nil
	}
	var err error
	for _, t := range transfers {
		err = cmp.Or(err, claim(t.output, displayName(t.input, "standard input")))
	}
	err = cmp.Or(err, claim(r.companion, "the second table"))
	for _, report := range r.options.Report {
		if clash := claim(report, "the report"); clash != nil {
			r.withholdReports, err = true, cmp.Or(err, clash)
		}
	}
	return err
}

func displayName(path, stream string) string {
	if path == standardStream {
		return stream
	}
	return path
}

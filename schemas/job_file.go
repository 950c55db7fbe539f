package schemas

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/trigpoint/trigpoint/internal/filekind"
)

// Limits on a job file.
const (
	maxJobBytes = 1 << 20
	maxJobDepth = 16
	maxSteps    = 64
)

// JobFile is a job with the means to find its settings' lines.
type JobFile struct {
	Job
	root *yaml.Node
}

// LoadJob reads and validates a job. The paths in it are relative to its file;
// in the result they are relative to the working directory.
func LoadJob(path string) (*JobFile, error) {
	text, err := ReadLimited(path, maxJobBytes)
	if err != nil {
		return nil, err
	}
	file := &JobFile{Job: Job{Path: path}}
	if err := file.parse(text); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := file.Validate(); err != nil {
		return nil, file.Locate(err)
	}
	file.ChangePaths(file.resolve)
	return file, nil
}

func (j *Job) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(j.Path), path)
}

// JobReports finds the reports of a job that LoadJob refuses, so that yesterday's do not pass for today's.
func JobReports(path string) List {
	var readable struct {
		Report List `yaml:"report"`
	}
	text, err := ReadLimited(path, maxJobBytes)
	if err != nil || yaml.Unmarshal(text, &readable) != nil {
		return nil
	}
	job := Job{Path: path, Options: Options{Report: readable.Report}}
	if job.Options.Validate() != nil {
		return nil
	}
	job.ChangePaths(job.resolve)
	return job.Report
}

// ReadLimited reads a whole file, unless it is larger than the limit in bytes.
func ReadLimited(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(text)) > limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB for such a file; check that it is the right one", path, limit>>20)
	}
	return text, err
}

var wrongType = regexp.MustCompile("cannot unmarshal !!\\w+ ?(`.*`)? into (\\S+)")

func (f *JobFile) parse(text []byte) error {
	var document yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("not valid YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return errors.New("this is not a job, which starts with \"version: 1\"; make one with: trigpoint init")
	}
	if err := decoder.Decode(new(yaml.Node)); !errors.Is(err, io.EOF) {
		return errors.New("a job file holds one job; remove the --- and what follows it")
	}
	f.root = document.Content[0]
	if version := child(f.root, "version"); version == nil {
		return fmt.Errorf("the job has no version; add the line \"version: %d\"", JobVersion)
	} else if version.Value != fmt.Sprint(JobVersion) {
		return atLine(version, fmt.Errorf("job version %q is not one that this program reads (%d); a newer Trigpoint may", version.Value, JobVersion))
	}
	if err := checkShape(f.root, 0); err != nil {
		return err
	}
	if err := f.checkKeys(); err != nil {
		return err
	}
	if sheet := child(f.root, "sheet"); sheet != nil && sheet.Kind == yaml.SequenceNode {
		// The field for that key holds one name, as it was released.
		f.root.Content[slices.Index(f.root.Content, sheet)-1].Value = "sheets"
	}
	err := f.root.Decode(&f.Job)
	if mismatch := (*yaml.TypeError)(nil); errors.As(err, &mismatch) {
		return errors.New(wrongType.ReplaceAllString(mismatch.Errors[0], "the value $1 is not of the kind that this key takes ($2)"))
	}
	f.Add = strings.FieldsFunc(strings.Join(f.Add, ","), func(r rune) bool { return r == ',' || r == ' ' })
	return err
}

func checkShape(node *yaml.Node, depth int) error {
	if depth > maxJobDepth {
		return atLine(node, fmt.Errorf("the job is nested beyond the limit of %d levels", maxJobDepth))
	}
	if node.Kind == yaml.AliasNode {
		return atLine(node, errors.New("YAML aliases are not supported; write the value out, and put quotes around a pattern that starts with *"))
	}
	for _, inner := range node.Content {
		if err := checkShape(inner, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (f *JobFile) checkKeys() error {
	if err := refuseUnknownKeys(f.root, reflect.TypeFor[Job]()); err != nil {
		return err
	}
	steps := child(f.root, "steps")
	if steps == nil || steps.Kind != yaml.SequenceNode {
		return nil
	}
	if len(steps.Content) > maxSteps {
		return atLine(steps, fmt.Errorf("the job has more steps than the limit of %d", maxSteps))
	}
	for _, step := range steps.Content {
		if err := refuseUnknownKeys(step, reflect.TypeFor[Step]()); err != nil {
			return err
		}
	}
	return nil
}

func refuseUnknownKeys(mapping *yaml.Node, shape reflect.Type) error {
	known := map[string]bool{}
	for _, field := range reflect.VisibleFields(shape) {
		if key, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); !field.Anonymous && key != "-" {
			known[key] = true
		}
	}
	for i := 0; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if key := mapping.Content[i]; !known[key.Value] {
			return atLine(key, fmt.Errorf("unknown key %q%s", key.Value, suggestion(key.Value, slices.Sorted(maps.Keys(known)))))
		}
	}
	return nil
}

func child(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return mapping.Content[i+1]
		}
	}
	return nil
}

// Locate adds the file and the line to a SettingError, and returns any other error as it is.
func (f *JobFile) Locate(err error) error {
	var fault *SettingError
	if !errors.As(err, &fault) {
		return err
	}
	node := f.root
	if steps := child(f.root, "steps"); fault.Step > 0 && steps != nil && fault.Step <= len(steps.Content) {
		node = steps.Content[fault.Step-1]
	}
	if value := child(node, fault.Key); value != nil {
		node = value
	}
	return fmt.Errorf("%s: %w", f.Path, atLine(node, err))
}

// MarshalRelativeTo gives the job as YAML, for a file in that folder.
func (j Job) MarshalRelativeTo(dir string) ([]byte, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	j.ChangePaths(func(path string) string {
		// A path on another drive can only be absolute.
		path, _ = filepath.Abs(path)
		if relative, err := filepath.Rel(dir, path); err == nil {
			path = relative
		}
		return filepath.ToSlash(path)
	})
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err = encoder.Encode(j)
	return text.Bytes(), err
}

// ChangePaths passes each path that the job names through a function. It keeps the separator
// that ends a folder's name, and the "-" that stands for a standard stream.
func (j *Job) ChangePaths(change func(path string) string) {
	// A copy of the job keeps its own.
	j.Input, j.Report, j.GridDir = slices.Clone(j.Input), slices.Clone(j.Report), slices.Clone(j.GridDir)
	j.ChangeSystemFiles(change)
	paths := []*string{&j.Output, &j.CrossCovariance, &j.OutCrossCovariance, &j.Grid, &j.Geoid, &j.Model, &j.VelocityGrid}
	if j.Pairs != AllPairs {
		paths = append(paths, &j.Pairs)
	}
	for i := range j.Steps {
		paths = append(paths, &j.Steps[i].Grid, &j.Steps[i].Geoid, &j.Steps[i].Model, &j.Steps[i].VelocityGrid)
	}
	for _, list := range []List{j.Input, j.Report, j.GridDir} {
		for i := range list {
			paths = append(paths, &list[i])
		}
	}
	for _, path := range paths {
		if *path == "" || *path == "-" {
			continue
		}
		isFolder := os.IsPathSeparator((*path)[len(*path)-1])
		if *path = change(*path); isFolder && !os.IsPathSeparator((*path)[len(*path)-1]) {
			*path += "/"
		}
	}
}

// ChangeSystemFiles passes the path of each .prj or .wkt file that stands for a system through a function.
func (j *Job) ChangeSystemFiles(change func(path string) string) {
	j.To, j.Steps = slices.Clone(j.To), slices.Clone(j.Steps)
	names := []*string{&j.From}
	lists := []List{j.To}
	for i := range j.Steps {
		j.Steps[i].To = slices.Clone(j.Steps[i].To)
		lists = append(lists, j.Steps[i].To)
	}
	for _, list := range lists {
		for i := range list {
			names = append(names, &list[i])
		}
	}
	for _, name := range names {
		if path, vertical := filekind.SystemFile(*name); path != "" {
			*name = change(path) + vertical
		}
	}
}

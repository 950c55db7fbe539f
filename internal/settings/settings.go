// Package settings takes a job apart into keys and values, puts one together from them, and spells them as flags.
// Both front ends use it.
package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/trigpoint/trigpoint/schemas"
)

// repeated are the keys that take one setting for each item, since an item may itself hold commas.
var repeated = []string{"input", "to", "for", "sheets", "grid_dir", "report"}

// Of lists all that a job sets, but for its version and its steps. Each role of columns and read_as has a setting of its own.
func Of(job *schemas.Job) (list []schemas.Setting) {
	var root yaml.Node
	// A job has nothing that cannot be encoded.
	_ = root.Encode(job)
	for pair := range slices.Chunk(root.Content, 2) {
		key := pair[0].Value
		if key == "version" || key == "steps" {
			continue
		}
		for _, value := range valuesOf(key, pair[1]) {
			list = append(list, schemas.Setting{Key: key, Value: value})
		}
	}
	return list
}

func valuesOf(key string, node *yaml.Node) (values []string) {
	switch node.Kind {
	case yaml.MappingNode:
		for pair := range slices.Chunk(node.Content, 2) {
			values = append(values, pair[0].Value+"="+pair[1].Value)
		}
		return values
	case yaml.SequenceNode:
		for _, item := range node.Content {
			values = append(values, item.Value)
		}
		if slices.Contains(repeated, key) {
			return values
		}
		return []string{strings.Join(values, ",")}
	}
	return []string{node.Value}
}

// Apply changes a job as the flag of the same name would. The error is a *schemas.SettingError.
func Apply(job *schemas.Job, s schemas.Setting) error {
	isSeparator := func(r rune) bool { return r == ',' || r == ' ' }
	var err error
	switch {
	case s.Key == "to":
		job.To = append(slices.Clip(job.To), s.Value)
	case s.Key == "via":
		job.Via = strings.FieldsFunc(s.Value, isSeparator)
	case s.Key == "add":
		job.Add = strings.FieldsFunc(s.Value, isSeparator)
	case s.IsForReading():
		err = job.Apply(s)
	default:
		patch := yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{{Kind: yaml.ScalarNode, Value: s.Key}, {Kind: yaml.ScalarNode, Value: s.Value}}}
		err = patch.Decode(job)
	}
	if err == nil {
		return nil
	}
	if _, isMistyped := errors.AsType[*yaml.TypeError](err); isMistyped {
		return &schemas.SettingError{Key: s.Key, Err: fmt.Errorf("%q is not a number of the kind that is needed; use digits, and a point for any decimals", s.Value)}
	}
	return &schemas.SettingError{Key: s.Key, Err: errors.New(strings.TrimPrefix(err.Error(), "line 0: "))}
}

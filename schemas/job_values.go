package schemas

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// List is one text or several: a job may give either.
type List []string

// UnmarshalYAML implements yaml.Unmarshaler.
func (l *List) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*l = List{node.Value}
		return nil
	}
	return node.Decode((*[]string)(l))
}

// MarshalYAML writes a list of one as that one.
func (l List) MarshalYAML() (any, error) {
	if len(l) == 1 {
		return l[0], nil
	}
	return []string(l), nil
}

// Numbers is a list of numbers, which a job may also write as a flag does: 0.01,0.02.
type Numbers []float64

// Set reads numbers with commas between them.
func (n *Numbers) Set(text string) error {
	*n = nil
	for field := range strings.SplitSeq(text, ",") {
		value, err := finiteNumber(field)
		if err != nil {
			return err
		}
		*n = append(*n, value)
	}
	return nil
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (n *Numbers) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return atLine(node, n.Set(node.Value))
	}
	return node.Decode((*[]float64)(n))
}

func finiteNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// ColumnMap gives roles their columns, by header or by position from 1. An
// empty value says that no column has the role.
type ColumnMap map[Role]string

// pairStart finds each "key=", so that a header may itself hold commas.
var pairStart = regexp.MustCompile(`(?:^|,)\s*(\w+)\s*=`)

func eachPair(text string, use func(key, value string) error) error {
	starts := pairStart.FindAllStringSubmatchIndex(text, -1)
	if len(starts) == 0 || starts[0][0] != 0 {
		return fmt.Errorf("%q is not of the form name=value,name=value", text)
	}
	for i, start := range starts {
		end := len(text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		if err := use(strings.ToLower(text[start[2]:start[3]]), strings.TrimSpace(text[start[1]:end])); err != nil {
			return err
		}
	}
	return nil
}

// unmarshalPairs reads a mapping, or the text that the flag would take.
func unmarshalPairs(node *yaml.Node, use func(key, value string) error) error {
	switch node.Kind {
	case yaml.ScalarNode:
		return atLine(node, eachPair(node.Value, use))
	case yaml.MappingNode:
		for i := 0; i+1 < len(node.Content); i += 2 {
			if err := use(node.Content[i].Value, node.Content[i+1].Value); err != nil {
				return atLine(node.Content[i], err)
			}
		}
		return nil
	}
	return atLine(node, fmt.Errorf("expected {name: value, ...}"))
}

// Set adds the pairs in "role=HEADER,role=HEADER". They replace any earlier ones for the same roles.
func (m *ColumnMap) Set(text string) error {
	var given ColumnMap
	return m.merge(&given, eachPair(text, given.put))
}

// merge makes a new map, so that a copy of the settings keeps the old one.
func (m *ColumnMap) merge(given *ColumnMap, err error) error {
	if err == nil && len(*given) > 0 {
		merged := ColumnMap{}
		maps.Copy(merged, *m)
		maps.Copy(merged, *given)
		*m = merged
	}
	return err
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (m *ColumnMap) UnmarshalYAML(node *yaml.Node) error {
	var given ColumnMap
	return m.merge(&given, unmarshalPairs(node, given.put))
}

func (m *ColumnMap) put(role, column string) error {
	if !Role(role).Valid() {
		return fmt.Errorf("%q is not a role%s; docs/columns.md lists them", role, suggestion(role, roles))
	}
	if *m == nil {
		*m = ColumnMap{}
	}
	if _, repeated := (*m)[Role(role)]; repeated {
		return fmt.Errorf("the role %s is given twice", role)
	}
	(*m)[Role(role)] = column
	return nil
}

func atLine(node *yaml.Node, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", node.Line, err)
}

// suggestion names the known word within two edits of a mistaken one, if any is.
func suggestion(mistake string, known []string) string {
	best, bestDistance := "", min(3, len(mistake)-1)
	for _, candidate := range known {
		if len(mistake) > 2*len(candidate) {
			continue
		}
		if distance := editDistance(mistake, candidate); distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return " (did you mean " + best + "?)"
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// Statements says, for each role, how its values are given. Later words follow any earlier ones for the same role.
type Statements map[Role]string

// Set adds the pairs in "role=WORDS,role=WORDS".
func (s *Statements) Set(text string) error {
	var given ColumnMap
	err := given.Set(text)
	s.add(given)
	return err
}

// UnmarshalYAML implements yaml.Unmarshaler.
func (s *Statements) UnmarshalYAML(node *yaml.Node) error {
	var given ColumnMap
	err := given.UnmarshalYAML(node)
	s.add(given)
	return err
}

func (s *Statements) add(given ColumnMap) {
	all := Statements{}
	maps.Copy(all, *s)
	for role, words := range given {
		all[role] = strings.TrimSpace(all[role] + " " + words)
	}
	*s = all
}

// Ground is a factor with any origin and offsets, as in "combined=0.9999,e0=2130000,n0=13700000".
type Ground string

// UnmarshalYAML takes the text, or the same pairs as a mapping.
func (g *Ground) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*g = Ground(node.Value)
		return nil
	}
	var pairs []string
	err := unmarshalPairs(node, func(key, value string) error {
		pairs = append(pairs, key+"="+value)
		return nil
	})
	*g = Ground(strings.Join(pairs, ","))
	return err
}

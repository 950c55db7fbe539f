package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// Finish ends the list with the status and the note, and gives it a prefix that
// no header has taken: the one requested, or out_, out2_ and so on.
func (l *List) Finish(header []string, requested string) error {
	l.Add(schemas.Label, "status", "note")
	prefix := cmp.Or(requested, "out_")
	isTaken := func(column schemas.Column) bool { return Taken(header, prefix+column.Name) }
	for number := 2; requested == "" && slices.ContainsFunc(*l, isTaken); number++ {
		prefix = fmt.Sprintf("out%d_", number)
	}
	return l.Prefix(header, prefix)
}

// Prefix starts each name with the prefix, unless one would then repeat a header.
func (l List) Prefix(header []string, prefix string) error {
	for i := range l {
		if l[i].Name = prefix + l[i].Name; Taken(header, l[i].Name) {
			return fmt.Errorf("it already has a column %q; give the results another prefix than %q", l[i].Name, prefix)
		}
	}
	return nil
}

// Taken reports whether a header has that name, in any case.
func Taken(header []string, name string) bool {
	return slices.ContainsFunc(header, func(other string) bool { return strings.EqualFold(other, name) })
}

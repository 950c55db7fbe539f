package geopackage

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// field is a column of a layer.
type field struct {
	name, declared string
	isKey          bool
}

// formatsTypes are those that the format allows for an attribute.
var formatsTypes = regexp.MustCompile(`^(BOOLEAN|TINYINT|SMALLINT|MEDIUMINT|INT|INTEGER|FLOAT|DOUBLE|REAL|DATE|DATETIME|(TEXT|BLOB)(\(\d+\))?)$`)

// fields lists the attributes in the order of a spooled row's values. One that came from a layer keeps its type.
func (l *layer) fields() (fields []field) {
	kinds := make([]kind, len(l.order))
	for _, e := range l.encoders {
		kinds = append(kinds, make([]kind, max(len(e.kinds)-len(kinds), 0))...)
		for i, own := range e.kinds {
			kinds[i] = max(kinds[i], own)
		}
	}
	names, source := l.FieldNames(l.order, strings.ToLower), l.Table.Geometry
	for i, own := range kinds {
		f := field{declared: [...]string{null: "TEXT", integer: "INTEGER", fraction: "REAL", text: "TEXT"}[own]}
		if i >= len(l.order) {
			f.name = freeName(fmt.Sprint("surplus_", i-len(l.order)+1), fields)
			fields = append(fields, f)
			continue
		}
		f.name = names[i]
		switch place := l.order[i]; {
		case place.IsResult && !l.Formats[place.Index].IsText():
			f.declared = "REAL"
		case !place.IsResult && source != nil && formatsTypes.MatchString(source.Types[place.Index]):
			f.declared, f.isKey = source.Types[place.Index], place.Index == source.Key
		}
		fields = append(fields, f)
	}
	return fields
}

func freeName(name string, fields []field) string {
	for slices.ContainsFunc(fields, func(f field) bool { return strings.EqualFold(f.name, name) }) {
		name += "_"
	}
	return name
}

// noteNames points out the headers that could not be a column's name as they stood.
func (l *layer) noteNames(fields []field, report *schemas.FileReport) {
	var changed []string
	for i, place := range l.order {
		if header := l.Name(place); header != "" && header != fields[i].name {
			changed = append(changed, fmt.Sprintf("%q as %q", header, fields[i].name))
		}
	}
	if changed != nil {
		report.Notes = append(report.Notes, "a layer's columns must differ in more than case, so it has "+strings.Join(changed, ", "))
	}
}

// value is what the driver stores. SQLite itself turns the text of a number into one, where a column is of numbers.
func (f *field) value(own kind, spooled []byte) any {
	switch {
	case own == null:
		return nil
	case strings.HasPrefix(f.declared, "BLOB"):
		if blob, err := hex.AppendDecode([]byte{}, spooled); err == nil && own == text {
			return blob
		}
	case own != text && !strings.HasPrefix(f.declared, "TEXT"):
		number := bytes.Replace(bytes.TrimSpace(spooled), []byte(","), []byte("."), 1)
		if value, err := strconv.ParseFloat(string(number), 64); err == nil {
			return value
		}
	}
	return string(spooled)
}

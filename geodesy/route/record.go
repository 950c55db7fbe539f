package route

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// The marks in a record of operations.
const (
	inverseMark = " (inverse)"
	separator   = " + "
	// projMark starts the name of an operation that has no EPSG code, and movedMark that of a move to another epoch.
	projMark  = "PROJ: "
	movedMark = "moved to epoch "
	// offsetsMark starts the name of the user's grid between two vertical datums.
	offsetsMark = "height offsets "
)

// Record is what a point's list of operations says about the way that it took.
type Record struct {
	// Operations identify them whichever way each was taken: by their grid's name if they have one, and otherwise by their own.
	Operations []string
	// From and To are the EPSG codes of the first and the last datum, or 0 where the list does not show them.
	From, To int
	// MovesPoints reports a change of datum that is not known to be a null shift.
	MovesPoints bool
	// HeightFrom is the kind that the first geoid took, and Height the kind that the last gave. With none, both are NoHeight.
	HeightFrom, Height geodesy.HeightKind
}

var operationStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:EPSG:(\d+) |(geoid )|grid |Helmert |the \w+ model |\+towgs84 |.* as a realisation of |` +
		projMark + "|" + movedMark + "|" + offsetsMark + ")")
})

// ReadRecord reads the names in Point.Operations, joined by " + ".
func ReadRecord(text string) (record Record) {
	changes := 0
	for _, name := range splitRecord(text) {
		isInverse := strings.Contains(name, inverseMark)
		record.Operations = append(record.Operations, identityIn(name))
		row, isGeoid := operationNamed(name)
		if strings.HasPrefix(name, movedMark) {
			continue
		}
		if !isGeoid && (changesHeights(&row) || strings.HasPrefix(name, offsetsMark)) {
			record.HeightFrom, record.Height = cmp.Or(record.HeightFrom, geodesy.Orthometric), geodesy.Orthometric
			continue
		}
		if isInverse {
			row.Source, row.Target = row.Target, row.Source
		}
		if isGeoid {
			// The changes before a geoid may have been a visit to its datum, for the height alone.
			record.To = 0
			took, gave := geodesy.Ellipsoidal, geodesy.Orthometric
			if isInverse {
				took, gave = gave, took
			}
			record.HeightFrom, record.Height = cmp.Or(record.HeightFrom, took), gave
			continue
		}
		if changes++; changes == 1 {
			record.From = row.Source
		}
		record.To = row.Target
		record.MovesPoints = record.MovesPoints || !leavesPoints(row)
	}
	return record
}

func identityIn(name string) string {
	name = strings.Replace(name, inverseMark, "", 1)
	if at := strings.LastIndex(name, " with "); at >= 0 && isRegistered(name) && strings.Contains(name[at:], ".") {
		return name[at+len(" with "):]
	}
	return strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(name, "grid "), "geoid "), offsetsMark)
}

func isRegistered(name string) bool {
	return strings.HasPrefix(name, "EPSG:") || strings.HasPrefix(name, projMark)
}

// splitRecord allows for a name that has the separator in it.
func splitRecord(text string) (names []string) {
	for part := range strings.SplitSeq(strings.TrimSpace(text), separator) {
		switch {
		case part == "":
		case names == nil || operationStart().MatchString(part):
			names = append(names, part)
		default:
			names[len(names)-1] += separator + part
		}
	}
	return names
}

// operationNamed returns a row with no datums for an operation that is not the registry's.
func operationNamed(name string) (row epsg.Operation, isGeoid bool) {
	for _, membership := range memberships() {
		if strings.HasPrefix(name, membership.Name) {
			return membership, false
		}
	}
	parts := operationStart().FindStringSubmatch(name)
	if parts == nil {
		return row, false
	}
	code, _ := strconv.Atoi(parts[1])
	row, _ = epsg.Operations.Find(code)
	if own, isProjs := strings.CutPrefix(name, projMark); isProjs {
		for _, other := range epsg.Operations.Where(func(line string) bool { return line[0] == '-' }) {
			if strings.HasPrefix(own, other.Name) {
				row = other
			}
		}
	}
	return row, parts[2] != "" || row.Kind == epsg.Geoid
}

func leavesPoints(row epsg.Operation) bool {
	o := &operation{Operation: row}
	return o.isNull() && crs.SameEllipsoid(o.ellipsoids())
}

// SameDatum reports whether two EPSG codes are those of one datum, or of a generic datum and a realisation of it.
func SameDatum(a, b int) bool { return slices.Contains(kin(a), b) }

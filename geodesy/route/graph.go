package route

import (
	"fmt"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// realisations lists the datums that realise a generic one.
var realisations = sync.OnceValue(func() []epsg.Datum {
	return epsg.Datums.Where(func(line string) bool { return line[len(line)-2] != ',' })
})

// family lists a datum and, if it is a generic one such as NAD83(CSRS), its
// realisations. An ensemble such as WGS 84 has a stated accuracy instead, and
// is joined to its members by operations that carry it.
func family(code int) []int {
	codes := []int{code}
	for _, member := range realisations() {
		if member.Generic != code || code == 0 {
			continue
		}
		if generic, _ := epsg.Datums.Find(code); generic.EnsembleAccuracy > 0 {
			break
		}
		codes = append(codes, member.Code)
	}
	return codes
}

// memberships are the null operations from realisations to their generic datums.
var memberships = sync.OnceValue(func() (rows []epsg.Operation) {
	for _, member := range realisations() {
		generic, _ := epsg.Datums.Find(member.Generic)
		rows = append(rows, epsg.Operation{
			Source: member.Code, Target: generic.Code, Kind: epsg.Helmert, Accuracy: &generic.EnsembleAccuracy,
			Name: fmt.Sprintf("%s as a realisation of %s", member.Name, generic.Name),
		})
	}
	return rows
})

// direction is 1 if the operation leads from one set of datums to the other, -1 if its inverse does, or else 0.
func direction(row *epsg.Operation, from, to []int) int {
	// Which realisation a generic datum's coordinates are on is unknown, unless an ensemble bounds the difference.
	oneWay := row.Code == 0 && row.Accuracy != nil && *row.Accuracy == 0
	switch {
	case slices.Contains(from, row.Source) && slices.Contains(to, row.Target) && (!oneWay || row.Source == from[0]):
		return 1
	case slices.Contains(from, row.Target) && slices.Contains(to, row.Source) && !oneWay:
		return -1
	}
	return 0
}

// operationsBetween lists the operations from any of one set of datums to any of the other.
func (r *Route) operationsBetween(from, to []int) (found []*operation) {
	rows := epsg.Operations.Where(func(line string) bool {
		source, target := epsg.Ends(line)
		return direction(&epsg.Operation{Source: source, Target: target}, from, to) != 0
	})
	for _, row := range append(rows, memberships()...) {
		if way := direction(&row, from, to); way != 0 && row.Kind != epsg.Geoid {
			found = append(found, newOperation(row, way < 0, r.request.Grids))
		}
	}
	return found
}

// coarse is an accuracy, in metres, beside which the realisations of one datum do not differ.
const coarse = 1

// intoRealisation lists the null operation from a generic datum to its realisation, if these are such a pair.
func (r *Route) intoRealisation(generic, member int) (found []*operation) {
	for _, row := range memberships() {
		if row.Source == member && row.Target == generic && *row.Accuracy == 0 {
			found = append(found, newOperation(row, true, r.request.Grids))
		}
	}
	return found
}

// intermediates lists the datums that have an operation to each of the two sets.
func intermediates(from, to []int) (codes []int) {
	const nearFrom, nearTo = 1, 2
	near := map[int]int{}
	link := func(source, target int) {
		for _, pair := range [2][2]int{{source, target}, {target, source}} {
			if slices.Contains(from, pair[0]) {
				near[pair[1]] |= nearFrom
			}
			if slices.Contains(to, pair[0]) {
				near[pair[1]] |= nearTo
			}
		}
	}
	epsg.Operations.Where(func(line string) bool {
		link(epsg.Ends(line))
		return false
	})
	for _, row := range memberships() {
		link(row.Source, row.Target)
	}
	for code, sides := range near {
		if sides == nearFrom|nearTo && !slices.Contains(from, code) && !slices.Contains(to, code) {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return codes
}

func unusableVia(code int, request Request) error {
	row, found := epsg.Operations.Find(code)
	advice := fmt.Sprintf("list those that do with: trigpoint explain --from %q --to %q", request.From.ID, request.To.ID)
	if !found {
		return fmt.Errorf("EPSG:%d is not a current transformation of a supported kind; %s", code, advice)
	}
	return fmt.Errorf("EPSG:%d (%s) does not lead between these systems; %s", code, row.Name, advice)
}

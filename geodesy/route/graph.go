package route

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file sees the registry as datums with operations between them.

const wgs84Datum = 6326

// realisations lists the datums that realise a generic one.
var realisations = sync.OnceValue(func() []epsg.Datum {
	return epsg.Datums.Where(func(line string) bool { return line[len(line)-2] != ',' })
})

// family lists a datum and, if it is a generic one such as NAD83(CSRS), its
// realisations. An ensemble such as WGS 84 has a stated accuracy instead, and
// is joined to its members by operations that carry it.
func family(code int) []int {
	codes := []int{code}
	for _, membership := range memberships() {
		if membership.Target == code && isOneWay(&membership) {
			codes = append(codes, membership.Source)
		}
	}
	return codes
}

// kin lists a datum with its generic datum or its realisations.
func kin(code int) []int {
	if generic := genericOf(code); generic != code {
		return []int{code, generic}
	}
	return family(code)
}

// genericOf returns the datum itself if it is in no family.
func genericOf(code int) int {
	for _, membership := range memberships() {
		if membership.Source == code && isOneWay(&membership) {
			return membership.Target
		}
	}
	return code
}

// memberships are the null operations from realisations to their generic datums.
var memberships = sync.OnceValue(func() (rows []epsg.Operation) {
	var generic *epsg.Datum
	for _, member := range realisations() {
		if generic == nil || generic.Code != member.Generic {
			found, _ := epsg.Datums.Find(member.Generic)
			generic = &found
		}
		rows = append(rows, epsg.Operation{
			Source: member.Code, Target: generic.Code, Kind: epsg.Helmert, Accuracy: &generic.EnsembleAccuracy, Established: true,
			Name: fmt.Sprintf("%s as a realisation of %s", member.Name, generic.Name),
		})
	}
	return rows
})

// isOneWay reports a membership that has no way back: which realisation a generic
// datum's coordinates are on is unknown, unless an ensemble bounds the difference.
func isOneWay(row *epsg.Operation) bool {
	return row.Code == 0 && row.Accuracy != nil && *row.Accuracy == 0
}

var geodeticDatums = sync.OnceValue(func() map[int]bool {
	codes := map[int]bool{}
	epsg.Datums.Where(func(line string) bool {
		field, _, _ := strings.Cut(line, ",")
		code, _ := strconv.Atoi(field)
		codes[code] = true
		return false
	})
	return codes
})

func isVertical(datum int) bool { return datum != 0 && !geodeticDatums()[datum] }

// isGlobal reports a frame in which the plates move.
func isGlobal(datum int) bool {
	row, _ := epsg.Datums.Find(datum)
	return row.Global
}

func changesHeights(row *epsg.Operation) bool { return isVertical(row.Target) }

// direction is 1 if the operation leads from one set of datums to the other, -1 if its inverse does, or else 0.
func direction(row *epsg.Operation, from, to []int) int {
	switch oneWay := isOneWay(row); {
	case slices.Contains(from, row.Source) && slices.Contains(to, row.Target) && (!oneWay || row.Source == from[0]):
		return 1
	case slices.Contains(from, row.Target) && slices.Contains(to, row.Source) && !oneWay:
		return -1
	}
	return 0
}

// link is an operation as one of its datums sees it, before its row is parsed. A membership has no code.
type link struct{ code, other int }

// links has those of each datum.
var links = sync.OnceValue(func() map[int][]link {
	all := map[int][]link{}
	join := func(code, source, target int) {
		all[source] = append(all[source], link{code, target})
		all[target] = append(all[target], link{code, source})
	}
	epsg.Operations.Where(func(line string) bool {
		join(epsg.Ends(line))
		return false
	})
	for _, row := range memberships() {
		join(0, row.Source, row.Target)
	}
	return all
})

// neighboursOf lists, in order, the datums that some of these have an operation with.
func neighboursOf(datums ...int) (codes []int) {
	for _, datum := range datums {
		for _, l := range links()[datum] {
			codes = append(codes, l.other)
		}
	}
	slices.Sort(codes)
	return slices.DeleteFunc(slices.Compact(codes), func(code int) bool { return slices.Contains(datums, code) })
}

// rowsBetween lists the records that join any of one set of datums to any of the other, either way.
func rowsBetween(some, others []int) []epsg.Operation {
	var codes []int
	for _, datum := range some {
		for _, l := range links()[datum] {
			if l.code != 0 && slices.Contains(others, l.other) {
				codes = append(codes, l.code)
			}
		}
	}
	slices.Sort(codes)
	return epsg.Operations.FindAll(slices.Compact(codes)...)
}

func isStep(row *epsg.Operation) bool { return row.Kind != epsg.Chain && row.Kind != epsg.Velocities }

// operationsBetween lists the operations from any of one set of datums to any of the other.
func (r *Route) operationsBetween(from, to []int) (found []*operation) {
	for _, row := range append(rowsBetween(from, to), memberships()...) {
		if way := direction(&row, from, to); way != 0 && isStep(&row) {
			found = append(found, newOperation(row, way < 0, &r.request))
		}
	}
	return found
}

// coarse is an accuracy, in metres, beside which the realisations of one datum do not differ.
const coarse = 1

// intoRealisation lists the null operation from a generic datum to its realisation, if these are such a pair.
func (r *Route) intoRealisation(generic, member int) (found []*operation) {
	for _, row := range memberships() {
		if row.Source == member && row.Target == generic && isOneWay(&row) {
			found = append(found, newOperation(row, true, &r.request))
		}
	}
	return found
}

// StepsOf returns the codes of a concatenated operation's steps, or else the code itself.
func StepsOf(code int) []int {
	row, _ := epsg.Operations.Find(code)
	if row.Kind != epsg.Chain {
		return []int{code}
	}
	return stepCodes(&row)
}

func stepCodes(chain *epsg.Operation) (codes []int) {
	for _, code := range chain.Parameters {
		if code != 0 {
			codes = append(codes, int(code))
		}
	}
	return codes
}

// publishedChains lists the steps of each concatenated operation from one set of datums to the other.
func (r *Route) publishedChains(from, to []int) (chains [][]*operation) {
	for _, chain := range rowsBetween(from, to) {
		if chain.Kind != epsg.Chain {
			continue
		}
		at, goal := chain.Source, chain.Target
		if direction(&chain, from, to) < 0 {
			at, goal = goal, at
		}
		var steps []*operation
		for left := epsg.Operations.FindAll(stepCodes(&chain)...); ; {
			next := slices.IndexFunc(left, func(row epsg.Operation) bool { return row.Source == at || row.Target == at })
			if next < 0 {
				break
			}
			step := newOperation(left[next], left[next].Target == at, &r.request)
			_, at = step.ends()
			steps, left = append(steps, step), slices.Delete(left, next, next+1)
		}
		if at == goal {
			chains = append(chains, steps)
		}
	}
	return chains
}

func unusableVia(code int, request *Request) error {
	row, found := epsg.Operations.Find(code)
	advice := fmt.Sprintf("list those that do with: trigpoint explain --from %q --to %q", request.From.ID, request.To.ID)
	if !found {
		return fmt.Errorf("EPSG:%d is not a current transformation of a supported kind; %s", code, advice)
	}
	return fmt.Errorf("EPSG:%d (%s) does not lead between these systems; %s", code, row.Name, advice)
}

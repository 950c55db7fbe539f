package bind

import (
	"cmp"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/schemas"
)

// preference is one reason to take some sets over others. The lowest score wins.
type preference struct {
	score func(coordinateSet) int
	// reason is told to the user when it decides. It is empty where it goes without saying.
	reason string
}

// bestOf keeps the sets with the lowest score. It scores each once, since a score may bind the table afresh.
func (p preference) bestOf(sets []coordinateSet) (best []coordinateSet) {
	lowest := math.MaxInt
	for _, set := range sets {
		switch score := p.score(set); {
		case score < lowest:
			lowest, best = score, []coordinateSet{set}
		case score == lowest:
			best = append(best, set)
		}
	}
	return best
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func (s *scope) preferences() []preference {
	isGeographic := s.System.Kind == crs.Geographic
	return append([]preference{
		{func(set coordinateSet) int { return oneIf(!set.any((*column).isAssigned)) }, ""},
		// In a table of several systems, each may have columns of its own.
		{func(set coordinateSet) int {
			return oneIf(s.want.Rows != nil && s.share(set.columns[0], isFilled) == 0)
		}, ""},
		{func(set coordinateSet) int {
			return oneIf(s.want.Rows != nil && set.is(planeFamily) && s.hasColumnsForGeocentric())
		}, ""},
		{func(set coordinateSet) int { return oneIf(s.isOfAnotherKind(set)) }, "the others' values are not those of a " + string(s.System.Kind) + " system"},
		{func(set coordinateSet) int { return -int(s.agreementOf(set.columns...)) }, "their headers agree best with " + s.System.ID},
		{func(set coordinateSet) int { return oneIf(set.has(heading.Preliminary)) }, "the others are preliminary"},
		{func(set coordinateSet) int { return oneIf(set.has(heading.Ground) && s.readsGrid()) }, "the others are ground coordinates"},
		{func(set coordinateSet) int { return oneIf(s.System.Ground != nil && !set.has(heading.Ground)) }, "the job is for ground coordinates"},
		{func(set coordinateSet) int { return oneIf(s.System.Ground != nil && saysGrid(set)) }, "the others are the grid's"},
		// A width and a length have the same names as a latitude and a longitude in some languages.
		{func(set coordinateSet) int {
			return oneIf(isGeographic && (set.is(planeFamily) && !s.hasResults() || set.is(geographicFamily) && set.columns[1].Rank == 1))
		}, ""},
	}, s.amongGenerations()...)
}

// chooseCoordinates finds the one set that fits the system, or asks. It returns the reason for any choice.
func (s *scope) chooseCoordinates() (reason string, chosen bool) {
	sets := s.fittingSets()
	if readable := slices.DeleteFunc(slices.Clone(sets), func(set coordinateSet) bool { return !s.mayBeRead(set) }); len(readable) > 0 || s.generation != nil {
		sets = readable
	}
	for _, p := range s.preferences() {
		if len(sets) < 2 {
			break
		}
		if best := p.bestOf(sets); len(best) < len(sets) {
			sets, reason = best, cmp.Or(p.reason, reason)
		}
	}
	switch len(sets) {
	case 0:
		s.askForCoordinates()
		return "", false
	case 1:
		s.set = sets[0]
		s.rivals = s.otherSets()
		return reason, true
	}
	// Each answer about a fit's first side brings its own about the second, which must be another set.
	if s.hasResults() && s.Side == schemas.RoleTo && s.Points[0] == nil {
		return "", false
	}
	f := finding{code: schemas.AskWhich, severity: schemas.Blocking, text: "more than one set of coordinates fits " + s.System.ID}
	for _, set := range sets[:min(len(sets), mostAnswers)] {
		f.also = append(f.also, set.columns...)
		f.answers = append(f.answers, answer(placed(set.columns...), s.assignSet(set)))
	}
	s.raise(f)
	return "", false
}

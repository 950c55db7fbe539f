package bind

import (
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// Possible lists every way in which a row of a table with a column of systems could be read.
// The results' layout rests on it, and so on the headers rather than on whichever systems come first.
func Possible(table *schemas.Table, settings *schemas.Reading, want *Want, height HeightUse) (all []*Points) {
	r := newRequest(table, settings, want)
	d, err := r.decide()
	if err != nil {
		return nil
	}
	for _, kind := range []crs.Kind{crs.Geographic, crs.Projected, crs.Geocentric} {
		own := *want
		own.Points = []PointsWant{{System: unnamedSystem(kind), Height: height, unnamed: true}}
		if height > HeightIgnored {
			own.Points[0].Height = HeightAsGiven
		}
		s := &scope{decision: d, PointsWant: &own.Points[0]}
		for _, set := range slices.DeleteFunc(s.possibleSets(), func(set coordinateSet) bool { return !s.mayBeRead(set) }) {
			trial := request{sheet: r.sheet, settings: r.settings, want: &own}.with(answer("", s.assignSet(set)))
			if decided, err := trial.decide(); err == nil && decided.Points[0] != nil {
				all = append(all, decided.Points[0])
			}
		}
	}
	return all
}

// hasColumnsForGeocentric reports an X, a Y and a Z beside other coordinates.
func (s *scope) hasColumnsForGeocentric() bool {
	return s.sets(geocentricFamily) != nil && (s.sets(geographicFamily) != nil || s.sets(gridFamily) != nil)
}

// possibleSets goes by the headers, whatever the first rows have under them.
func (s *scope) possibleSets() []coordinateSet {
	sets := s.fittingSets()
	if s.System.Kind == crs.Geocentric {
		return sets
	}
	sets = slices.DeleteFunc(sets, func(set coordinateSet) bool { return set.is(planeFamily) })
	if s.hasColumnsForGeocentric() {
		return sets
	}
	return append(sets, s.sets(planeFamily)...)
}

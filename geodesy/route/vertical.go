package route

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// vertical returns the steps that leave the source's vertical datum, and those that enter the target's.
// A geoid belongs to one datum, and is applied while the point is on that one.
func (r *Route) vertical(mayEnterEarly bool) (leave, enter placed, err error) {
	from, to := r.request.FromSurface, r.request.ToSurface
	fromGeoid, toGeoid := from.Kind == geodesy.Orthometric, to.Kind == geodesy.Orthometric
	sameSurface := fromGeoid && toGeoid && from.Vertical.Datum == to.Vertical.Datum
	leaves, enters := fromGeoid && to.Kind != geodesy.NoHeight && !sameSurface, toGeoid && !sameSurface
	if leaves && enters {
		step, err := r.betweenVerticals(from.Vertical, to.Vertical)
		if step != nil || err != nil {
			return leave, placed{early: geodesy.Chain{ifHeight{step}}}, err
		}
	}
	if r.request.GeoidFile != "" && leaves == enters {
		return leave, enter, errors.New("a geoid leads between ellipsoidal and orthometric heights, " +
			"and these two systems do not have one of each; drop --geoid, or change a system")
	}
	if leaves {
		leave, err = r.geoid(from.Vertical, geodesy.Ellipsoidal, true)
	}
	if enters && err == nil {
		enter, err = r.geoid(to.Vertical, geodesy.Orthometric, mayEnterEarly && leave.late == nil)
	}
	return leave, enter, err
}

// geoidPlan is one change between ellipsoidal heights and a vertical datum's.
type geoidPlan struct {
	*Route
	vertical crs.Vertical
	to       geodesy.HeightKind
	// file is the user's geoid, if there is one. homes have, as their sources, the datums that the geoids belong to.
	file  *geoidFile
	homes []epsg.Operation
}

// geoid plans it on the geoid's own datum: the source's, if that is allowed and possible.
func (r *Route) geoid(vertical crs.Vertical, to geodesy.HeightKind, mayBeEarly bool) (steps placed, err error) {
	plan := geoidPlan{Route: r, vertical: vertical, to: to, homes: r.geoidsToward(vertical.Datum)}
	if r.request.GeoidFile != "" {
		if plan.file, err = r.openGeoid(vertical, to); err != nil {
			return steps, err
		}
		if plan.homes = plan.file.homes; plan.homes == nil {
			plan.homes = geoidsFor(vertical.Datum)
		}
	}
	source, target := r.request.From.Datum, r.request.To.Datum
	if mayBeEarly {
		if step := plan.on(source); step != nil {
			return placed{early: geodesy.Chain{ifHeight{step}}}, nil
		}
	}
	if step := plan.on(target); step != nil {
		return placed{late: geodesy.Chain{ifHeight{step}}}, nil
	}
	here, place := target, &steps.late
	if mayBeEarly && to == geodesy.Orthometric {
		here, place = source, &steps.early
	}
	step := plan.visit(here)
	if step == nil && plan.file != nil {
		step = r.applyGeoid(plan.file, here)
	}
	if step == nil {
		return steps, &HeightError{vertical.Name, here.Name}
	}
	*place = geodesy.Chain{ifHeight{step}}
	return steps, nil
}

// on returns nil if none of the geoids belongs to that datum.
func (g *geoidPlan) on(datum crs.Datum) geodesy.Step {
	if !slices.ContainsFunc(g.homes, func(row epsg.Operation) bool { return slices.Contains(family(datum.Code), row.Source) }) {
		return nil
	}
	if g.file != nil {
		return g.applyGeoid(g.file, datum)
	}
	s := g.selectorOn(datum.Code)
	if s.isEmpty() {
		return nil
	}
	g.use(s)
	return g.byEpoch(s, datum.Code)
}

func (g *geoidPlan) selectorOn(datum int) *selector {
	if g.to == geodesy.Ellipsoidal {
		return newSelector(g.Route, "from "+g.vertical.Name, g.vertical.Datum, datum, g.request.Via)
	}
	return newSelector(g.Route, "to "+g.vertical.Name, datum, g.vertical.Datum, g.request.Via)
}

// visit takes the height to a geoid's datum. It returns nil if none can be reached, or need be.
func (g *geoidPlan) visit(here crs.Datum) geodesy.Step {
	if g.file != nil && !g.file.needsVisit(here) {
		return nil
	}
	// The user's choices that are not for the position may be for the way to the geoid's datum.
	via := slices.DeleteFunc(slices.Clone(g.request.Via), func(code int) bool {
		return slices.Contains(g.usedForPosition, code) || len(GeoidsAmong([]int{code})) > 0
	})
	// The newest geoid is tried first. A realisation of the same datum is the nearest, and then an established way stays the default.
	isNear := func(row epsg.Operation) bool { return genericOf(row.Source) == genericOf(here.Code) }
	homes := slices.Clone(g.homes)
	slices.Reverse(homes)
	slices.SortStableFunc(homes, func(a, b epsg.Operation) int {
		return cmp.Or(falseFirst(!isNear(a), !isNear(b)), falseFirst(!a.Established, !b.Established))
	})
	var tried []int
	homes = slices.DeleteFunc(homes, func(home epsg.Operation) bool {
		isRepeat := slices.Contains(tried, home.Source)
		tried = append(tried, home.Source)
		return isRepeat
	})
	for _, takesAnyWay := range [2]bool{false, true} {
		for _, home := range homes {
			selectors, stages := len(g.selectors), len(g.stages)
			trip := g.tripTo(home.Source, here, via)
			if trip != nil && (takesAnyWay || isNear(home) || !slices.ContainsFunc(g.selectors[selectors:], (*selector).isNewWay)) {
				g.markSideTrip(g.selectors[selectors:], g.stages[stages:])
				return sideTrip{trip}
			}
			g.selectors, g.stages = g.selectors[:selectors], g.stages[:stages]
		}
	}
	return nil
}

func (s *selector) isNewWay() bool {
	return s.preferred == nil && len(s.direct.established) == 0 && len(s.pairs().established) == 0
}

// tripTo returns nil if there is no way.
func (g *geoidPlan) tripTo(home int, here crs.Datum, via []int) geodesy.Chain {
	there, _, _ := crs.DatumByCode(home)
	out, err := g.between(here, there, via)
	if err != nil {
		return nil
	}
	geoid := g.on(there)
	if geoid == nil {
		return nil
	}
	trip := append(out, geoid)
	if g.to == geodesy.Ellipsoidal {
		back, _ := g.between(there, here, via)
		trip = append(trip, back...)
	}
	return trip
}

func (r *Route) markSideTrip(selectors []*selector, stages []Stage) {
	for _, s := range selectors {
		s.isSideTrip = true
		if !s.isOfHeights() {
			s.leader = r.position
		}
	}
	for i := range stages {
		stages[i].HeightsOnly = true
	}
}

// geoidsFor lists a vertical datum's own geoids.
func geoidsFor(verticalDatum int) []epsg.Operation {
	own := []int{verticalDatum}
	return slices.DeleteFunc(rowsBetween(own, neighboursOf(own...)), func(row epsg.Operation) bool { return row.Kind != epsg.Geoid })
}

// geoidsToward lists the geoids that the user has named, or else the datum's own, or else
// those of the nearest vertical datums that it has offsets to.
func (r *Route) geoidsToward(verticalDatum int) (nearest []epsg.Operation) {
	const mostOffsets = 2
	var named []epsg.Operation
	reached := []int{verticalDatum}
	for offsets, ring := 0, reached; offsets <= mostOffsets; offsets++ {
		var rows []epsg.Operation
		for _, datum := range ring {
			rows = append(rows, geoidsFor(datum)...)
		}
		if offsets > 0 {
			rows = slices.DeleteFunc(rows, func(row epsg.Operation) bool { return !r.leadsOn(row, verticalDatum) })
		}
		for _, row := range rows {
			if slices.Contains(r.request.Via, row.Code) {
				named = append(named, row)
			}
		}
		if len(nearest) == 0 {
			nearest = rows
		}
		if named != nil {
			return named
		}
		if len(nearest) > 0 && len(GeoidsAmong(r.request.Via)) == 0 {
			break
		}
		ring = slices.DeleteFunc(neighboursOf(reached...), func(datum int) bool { return !isVertical(datum) })
		reached = slices.Concat(reached, ring)
	}
	return nearest
}

// leadsOn reports another datum's geoid that is for the systems' ground, and shares some with an offset to this datum.
func (r *Route) leadsOn(geoid epsg.Operation, verticalDatum int) bool {
	area, own := crs.AreaByCode(geoid.Area), []int{verticalDatum}
	return area.Overlap(&r.request.From.Area) > 0 && area.Overlap(&r.request.To.Area) > 0 &&
		slices.ContainsFunc(rowsBetween(own, neighboursOf(own...)), func(offset epsg.Operation) bool {
			other := crs.AreaByCode(offset.Area)
			return offset.Kind != epsg.Geoid && area.Overlap(&other) > 0 && !abroad(&area, &other)
		})
}

// GeoidsAmong returns those of the EPSG operations that change only heights.
func GeoidsAmong(codes []int) []int {
	return slices.DeleteFunc(slices.Clone(codes), func(code int) bool {
		row, _ := epsg.Operations.Find(code)
		return !changesHeights(&row)
	})
}

// HeightError is returned when the registry has no geoid for a vertical system.
type HeightError struct{ Vertical, Datum string }

func (e *HeightError) Error() string {
	return fmt.Sprintf("the registry has no geoid that leads between %s and ellipsoidal heights on %s; give one with --geoid FILE", e.Vertical, e.Datum)
}

package bind

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file looks at where the first points land, which is the only check on the order of their axes, their sign and their unit.

// placement is where a point lies in relation to an area of use.
type placement uint8

// A point that is near is outside, but no farther than a zone is often extended.
const (
	outside placement = iota
	near
	inside
)

func place(area *crs.Area, p *geodesy.Point) placement {
	if area.Holds(p.Lon(), p.Lat()) {
		return inside
	}
	middle := geodesy.Degrees(area.West + area.Width()/2)
	if area.Holds(middle, p.Lat()) && (p.Lon()-middle).Signed().Abs() < geodesy.Degrees(area.Width()) {
		return near
	}
	return outside
}

// place is the worst over the source and each step. Datum shifts are too small to matter to it.
func (w *PointsWant) place(source *crs.CRS, p *geodesy.Point) placement {
	worst := place(&source.Area, p)
	for _, targets := range w.Targets {
		best := outside
		for _, target := range targets {
			best = max(best, place(&target.Area, p))
		}
		worst = min(worst, best)
	}
	return worst
}

// areas names the systems whose areas limit the points.
func (w *PointsWant) areas() string {
	systems := []*crs.CRS{w.System}
	if len(w.Targets) > 0 {
		systems = append(systems, w.Targets[len(w.Targets)-1][0])
	}
	var names []string
	for _, system := range systems {
		if system.Area.Size() < 360*180 {
			names = appendOnce(names, fmt.Sprintf("%s (%s)", system.ID, system.Area.Name))
		}
	}
	if names == nil {
		return "the job's systems"
	}
	return strings.Join(names, " and ")
}

// places counts the first rows by where they land.
type places struct{ readable, onEarth, near, inside int }

func (p places) mostlyInside(rows int) bool { return 2*p.inside > rows }

func (d *decision) placesOf(index int) (count places) {
	want, points := &d.want.Points[index], d.Points[index]
	if points == nil {
		return count
	}
	zones := newZoneCache(points)
	for _, row := range d.sample {
		var point geodesy.Point
		own := zones.of(&row)
		if own == nil || own.ReadPosition(&row, &point) != nil {
			continue
		}
		count.readable++
		if want.unnamed || own.System.Kind == crs.Local {
			count.onEarth++
			count.inside++
			continue
		}
		point.Warnings = nil
		// The only warning on the way is for X, Y, Z far from the surface, which is no place in an area.
		if own.System.ToGeographic().Apply(&point) != nil || len(point.Warnings) > 0 {
			continue
		}
		count.onEarth++
		placed := want.place(own.System, &point)
		count.inside, count.near = count.inside+oneIf(placed == inside), count.near+oneIf(placed == near)
	}
	return count
}

// placesAfter counts them as they would be after an answer.
func (d *decision) placesAfter(a schemas.Answer, index int) places {
	trial := d.with(a)
	trial.isTrial = true
	decided, err := trial.decide()
	if err != nil {
		return places{}
	}
	return decided.placesOf(index)
}

// checkPlaces asks when most of the first points lie outside the areas of use, and
// a common mistake would explain it. It warns when another order of axes fits as well.
func (d *decision) checkPlaces(index int) {
	s := &scope{decision: d, PointsWant: &d.want.Points[index], set: d.chosen[index]}
	// While a question about units or forms is open, nothing can be said of where the points are.
	isUnsettled := slices.ContainsFunc(d.findings, func(f finding) bool { return f.severity == schemas.Blocking && f.touches(s.set) })
	if isUnsettled {
		return
	}
	asRead := d.placesOf(index)
	d.isBarren = d.isBarren || asRead.onEarth == 0
	if s.System.Kind == crs.Local {
		return
	}
	if d.settings.NoAreaCheck || s.unnamed && s.System.Kind != crs.Geographic {
		s.doubtOrder(index, asRead)
		return
	}
	// Results have their axes, signs and unit right.
	if !asRead.mostlyInside(len(d.sample)) && s.set.generation() == 0 && s.askAboutMistakes(index, asRead) {
		return
	}
	s.doubtOrder(index, asRead)
	s.doubtDegrees()
}

func (f *finding) touches(set coordinateSet) bool {
	return f.code == schemas.AskDecimalMark || f.code == schemas.AskZone ||
		f.code != schemas.AskGround && slices.ContainsFunc(f.about, func(c column) bool { return slices.ContainsFunc(set.columns, c.isSame) })
}

func (s *scope) askAboutMistakes(index int, asRead places) bool {
	f := finding{code: schemas.AskArea, severity: schemas.Blocking, also: s.set.columns}
	var fixes []string
	rows := asRead.readable
	for _, m := range s.mistakes(s.Points[index]) {
		if m.isLastResort && f.answers != nil {
			continue
		}
		mended, excused := s.placesAfter(m.Answer, index), asRead.inside
		// Another unit can carry a point that is just beyond a long zone back into it, by chance.
		if m.isOfUnit {
			excused += asRead.near
		}
		if own := max(asRead.readable, mended.readable); 2*excused < own && mended.mostlyInside(own) {
			rows, fixes, f.answers = max(rows, own), appendOnce(fixes, m.fix), append(f.answers, m.Answer)
		}
	}
	if f.answers == nil {
		return false
	}
	f.text = fmt.Sprintf("%d of the first %d points lie outside the area of %s, but inside it %s", rows-asRead.inside, rows, s.areas(), strings.Join(fixes, ", or "))
	if asRead.readable == 0 {
		f.text = "the first points cannot be read as they stand, but can " + strings.Join(fixes, ", or ")
	} else if asRead.onEarth > 0 {
		f.answers = append(f.answers, answer("the file is right as it is", set("no_area_check", "true")))
	}
	s.raise(f)
	return true
}

// doubtOrder warns where neither the headers nor the area says which coordinate comes first.
func (s *scope) doubtOrder(index int, asRead places) {
	first := s.set.columns[0]
	var text string
	var keep schemas.Answer
	switch {
	case s.set.is(planeFamily) && s.System.XNorth:
		text = fmt.Sprintf("X was taken for the easting, but %s calls its northing X, and the area does not tell which is meant", s.System.ID)
		keep = answer("X is east", s.assignSet(coordinateSet{family: gridFamily, columns: s.set.columns}))
	case s.set.is(sharedFamily) && first.Order == "" && s.System.Kind != crs.Geocentric && s.share(first, isBarePair) > 0:
		order, word := "easting", eastFirst
		if s.System.Kind == crs.Geographic {
			order, word = "latitude", northFirst
		}
		text = "the " + order + " was taken to come first, but the values would do in either order"
		keep = answer("that is right", readAs(first, word))
	default:
		return
	}
	swap := s.swapped(s.Points[index])
	swapped := s.placesAfter(swap, index)
	if asRead.inside > 0 && swapped.inside == 0 || swapped.readable == 0 || asRead.inside > 2*swapped.inside {
		return
	}
	s.raise(finding{code: schemas.AskAxisOrder, severity: schemas.Doubt, about: s.set.columns, text: text, answers: []schemas.Answer{swap, keep}})
}

// leastLike returns the size below which a grid coordinate has lost a digit, or 0 if the first rows are too few or
// too far apart to tell. Many grids have their origin in their area, so the area does not show such a row.
func (s *scope) leastLike(axis *decode.Number) float64 {
	const fewestRows, leastSize, compact = 3, 10e3, 1.0 / 200
	var sizes, offsets []float64
	for _, row := range s.sample {
		if value, known, _ := axis.Read(&row); known {
			sizes = append(sizes, math.Abs(value))
		}
	}
	if len(sizes) < fewestRows {
		return 0
	}
	usual := median(sizes)
	for _, size := range sizes {
		offsets = append(offsets, math.Abs(size-usual))
	}
	if usual < leastSize || median(offsets) > compact*usual {
		return 0
	}
	return usual / 9
}

// siteOf finds where most of the first rows lie, if they are enough to tell.
func (s *scope) siteOf(points *Points) decode.Site {
	const fewestRows = 3
	if s.isTrial || s.unnamed || s.settings.NoAreaCheck || s.System.Kind != crs.Projected && s.System.Kind != crs.Geographic {
		return decode.Site{}
	}
	var easts, norths, offsets []float64
	for _, row := range s.sample {
		if p := new(geodesy.Point); points.ReadPosition(&row, p) == nil {
			easts, norths = append(easts, p.Coord[0]), append(norths, p.Coord[1])
		}
	}
	if len(easts) < fewestRows {
		return decode.Site{}
	}
	centre := [2]float64{median(easts), median(norths)}
	for i := range easts {
		offsets = append(offsets, math.Hypot(easts[i]-centre[0], norths[i]-centre[1]))
	}
	return decode.NewSite(centre, median(offsets))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// doubtDegrees warns of degrees that were read as metres, which can lie inside an area that holds its own origin.
func (s *scope) doubtDegrees() {
	hasFraction := func(v geodesy.Vector) bool {
		return couldBeDegrees(v) && (v[0] != math.Trunc(v[0]) || v[1] != math.Trunc(v[1]))
	}
	if s.System.Kind == crs.Projected && len(s.set.columns) > 1 && s.set.columns[0].Unit == "" && !s.isVouchedFor() && s.mostRows(s.set.columns, hasFraction) {
		s.raise(finding{
			code: schemas.AskSystem, severity: schemas.Doubt, about: s.set.columns,
			text:    fmt.Sprintf("the values could be degrees, but %s is a map grid; check the system", s.System.ID),
			answers: []schemas.Answer{s.vouchForSet("they are on the grid", asGrid)},
		})
	}
}

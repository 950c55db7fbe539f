// Package route finds the way between two systems' datums and heights: by the
// registry's transformations, chosen point by point, or by one that the user
// gives. It never takes two datums to be equal, and has no ballpark route.
package route

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/datum"
	"github.com/trigpoint/trigpoint/geodesy/grid"
)

// Request says where a route leads, and how.
type Request struct {
	From, To *crs.CRS
	// FromSurface and ToSurface, if set, say what heights are measured from at each end, in place of the system's own third axis.
	FromSurface, ToSurface *Surface
	// Given replaces the registry's datum change.
	Given *Change
	// GridFile does too. It runs backward with Inverse, or if it shows itself to lead from To to From.
	GridFile string
	Inverse  bool
	// GeoidFile replaces the registry's geoid, or its offsets between two vertical datums.
	GeoidFile string
	// Via lists EPSG operations in order of preference.
	Via []int
	// Accuracy, in metres, permits the best available operation that is stated
	// to be at least that good. With 0, only the best of all will do.
	Accuracy float64
	// Grids finds grid files. It is PROJ's usual folders when nil.
	Grids *grid.Library
	// Motion takes the points to another epoch.
	Motion Motion
	// Survey, if set, is told of each grid that a point lacks, and the point goes on without it.
	// Its result is then only near enough to show what else it needs.
	Survey func(*MissingError)
}

// survey returns a step's error, unless that is one for the request's Survey.
func (r *Request) survey(err error) error {
	if err == nil || r.Survey == nil {
		return err
	}
	missing, lacksGrids := errors.AsType[*MissingError](err)
	if !lacksGrids {
		return err
	}
	r.Survey(missing)
	return nil
}

// Surface is what heights are measured from. A route to NoHeight leaves them on the surface that they have.
type Surface struct {
	Kind geodesy.HeightKind
	// Vertical goes with orthometric heights.
	Vertical crs.Vertical
}

// SurfaceOf returns that of a system's third axis.
func SurfaceOf(system *crs.CRS) Surface { return Surface{system.Height, system.Vertical} }

// Change is a datum change on geographic coordinates, with its description.
type Change struct {
	Step geodesy.Step
	Stage
}

// Stage describes one operation of a route.
type Stage struct {
	Description string
	Parameters  []crs.Parameter
	// Name is what a point that took the operation has in its Operations.
	Name string
	// Source is the same for an operation and its inverse.
	Source string
	// Accuracy is in metres, and nil when none is stated. Remark says what else bears on it.
	Accuracy *float64
	Remark   string
	// HeightsOnly reports an operation that the position does not depend on, and Timed one that depends on the epoch.
	HeightsOnly, Timed bool
	// From and To are the EPSG codes of the datums that an operation of the registry's leads between.
	From, To int
}

// Route is the step from geographic coordinates on one datum to those on another.
type Route struct {
	geodesy.Chain
	// Notes say what was assumed, and Warnings what is in doubt.
	Notes, Warnings []string
	// GeoidVertical is the vertical system that the GeoidFile is known to be for, if it is known.
	GeoidVertical crs.Vertical

	request   Request
	stages    []Stage
	selectors []*selector
	moves     []*move
	// usedForPosition are the request's codes that lead to the target's datum.
	usedForPosition []int
	// position chooses the way to the target's datum. It is nil where the registry has no part in that.
	position *selector
}

// Plan finds the candidate operations. Their grids are read when a point first needs them.
func Plan(request Request) (*Route, error) {
	if request.Grids == nil {
		request.Grids = grid.NewLibrary()
	}
	request.FromSurface = cmp.Or(request.FromSurface, new(SurfaceOf(request.From)))
	request.ToSurface = cmp.Or(request.ToSurface, new(SurfaceOf(request.To)))
	if request.From.Kind == crs.Local || request.To.Kind == crs.Local {
		return nil, errors.New("a local plane has no tie to the Earth; fit one from common points with trigpoint fit, and give it with --model")
	}
	r := &Route{request: request}
	r.request.Via = nil
	for _, code := range request.Via {
		r.request.Via = append(r.request.Via, StepsOf(code)...)
	}
	horizontal, err := r.horizontal()
	if err != nil {
		return nil, err
	}
	r.usedForPosition = r.usedVia()
	if len(r.selectors) > 0 {
		r.position = r.selectors[0]
	}
	moves, err := r.motion()
	if err != nil {
		return nil, err
	}
	leave, enter, err := r.vertical(moves.late == nil)
	if err != nil {
		return nil, err
	}
	for _, code := range request.Via {
		if slices.ContainsFunc(StepsOf(code), func(step int) bool { return !slices.Contains(r.usedVia(), step) }) {
			return nil, unusableVia(code, &request)
		}
	}
	// Only an ellipsoidal height can move with its point, so the move comes between the two geoids.
	r.Chain = slices.Concat(leave.early, moves.early, enter.early, horizontal, leave.late, moves.late, enter.late)
	return r, nil
}

// placed has the steps that come before the change of datum, and after it.
type placed struct{ early, late geodesy.Chain }

func (r *Route) usedVia() (codes []int) {
	for _, s := range r.selectors {
		codes = append(codes, s.usedVia()...)
	}
	return codes
}

// use makes a selector a part of the route.
func (r *Route) use(s *selector) geodesy.Step {
	r.selectors = append(r.selectors, s)
	return s
}

func (r *Route) note(format string, arguments ...any) {
	if text := fmt.Sprintf(format, arguments...); !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

// named is a step that records an operation's name on each point.
type named string

func (n named) Apply(p *geodesy.Point) error {
	p.Operations = append(p.Operations, string(n))
	return nil
}

func (r *Route) fixed(change Change) geodesy.Chain {
	change.Name = change.Description
	r.stages = append(r.stages, change.Stage)
	return geodesy.Chain{change.Step, named(change.Name)}
}

func (r *Route) fixedBetween(from, to crs.Datum, change Change) geodesy.Chain {
	change.Step = newDatumChange(r.request.atHeight(change.Step), from.Code, to.Code)
	return r.fixed(change)
}

func (r *Route) horizontal() (geodesy.Chain, error) {
	switch request := r.request; {
	case request.Given != nil:
		return r.fixedBetween(request.From.Datum, request.To.Datum, *request.Given), nil
	case request.GridFile != "":
		change, err := r.gridFile()
		return r.fixedBetween(request.From.Datum, request.To.Datum, change), err
	case isAlsoOn(request.From, request.To.Datum), isAlsoOn(request.To, request.From.Datum):
		return nil, nil
	}
	return r.between(r.request.From.Datum, r.request.To.Datum, r.request.Via)
}

// isAlsoOn reports one of the systems that EPSG has moved to that datum, and that our tables keep on their first.
func isAlsoOn(system *crs.CRS, other crs.Datum) bool {
	const csrsVersion2, magnaSirgas2018 = 1193, 1329
	switch horizontal, _, _ := strings.Cut(system.ID, "+"); horizontal {
	case "EPSG:6622", "EPSG:6624":
		return other.Code == csrsVersion2
	case "EPSG:9377":
		return other.Code == magnaSirgas2018
	}
	return false
}

// between finds the registry's way from one datum to another.
func (r *Route) between(from, to crs.Datum, via []int) (geodesy.Chain, error) {
	switch sameShape := crs.SameEllipsoid(from.Ellipsoid, to.Ellipsoid); {
	case from.ToWGS84 != nil && to.ToWGS84 != nil && *from.ToWGS84 == *to.ToWGS84 && sameShape:
		return nil, nil
	case from.Unlisted && from.Is(&to) && (from.ToWGS84 == nil || to.ToWGS84 == nil):
		r.note("both systems name the datum %s, which the registry lacks, and are taken to mean the same", from.Name)
		return nil, nil
	case isBare(from) || isBare(to):
		if !sameShape {
			return nil, fmt.Errorf("%s and %s are different datums, and a PROJ string with only an ellipsoid does not say how they are related; "+
				"give --helmert or --grid, or add +datum or +towgs84", from.Name, to.Name)
		}
		if !isBare(from) || !isBare(to) {
			r.note("the PROJ string names no datum, so it is taken to be on the other system's, which has the same ellipsoid")
		}
		return nil, nil
	case isAdrift(from):
		return nil, errAdrift(from, to)
	case isAdrift(to):
		return nil, errAdrift(to, from)
	case from.Code == to.Code && from.Code != 0 && from.Code != wgs84Datum && (from.ToWGS84 == nil || to.ToWGS84 == nil):
		// A way to WGS 84 is no reason to go there and back.
		return nil, nil
	case from.ToWGS84 != nil || to.ToWGS84 != nil:
		return r.throughWGS84(from, to, via)
	case from.Code == to.Code:
		return nil, nil
	case len(via) == len(GeoidsAmong(via)) && slices.Contains(family(from.Code), to.Code):
		if r.request.Motion.ToEpoch != 0 {
			r.note("the points are taken to be on %s at their own epoch; the realisations' frames differ by about a centimetre", to.Name)
			return nil, nil
		}
		return nil, fmt.Errorf("%s does not say which of its realisations the points are on, so they cannot be brought to %s; "+
			"name that realisation's system as the source, move them with --epoch and --to-epoch, or take the two as equal with --helmert tx=0",
			from.Name, to.Name)
	}
	s := newSelector(r, "from "+from.Name+" to "+to.Name, from.Code, to.Code, via)
	if s.isEmpty() {
		return nil, fmt.Errorf("%s and %s are different datums, and the registry has no route between them; "+
			"give one with --helmert or --grid, or fit one with trigpoint fit", from.Name, to.Name)
	}
	return geodesy.Chain{r.use(s)}, nil
}

// isBare reports a datum of which only the ellipsoid is known.
func isBare(d crs.Datum) bool { return d.Code == 0 && d.ToWGS84 == nil && !d.Unlisted }

// isAdrift reports a datum that has a name and no known tie to any other.
func isAdrift(d crs.Datum) bool { return d.Unlisted && d.ToWGS84 == nil }

func errAdrift(adrift, other crs.Datum) error {
	advice := "if you know that the two are the same, use --helmert tx=0"
	if !crs.SameEllipsoid(adrift.Ellipsoid, other.Ellipsoid) {
		// County grids raise the ellipsoid to the ground. A shift of nothing would move their latitudes by a metre.
		advice = "if its ellipsoid is only a raised one, and the two share their latitudes and longitudes, " +
			fmt.Sprintf(`convert between its grid and "+proj=longlat +a=%.4f +b=%.4f", and take those angles as the other datum's in a second run`, adrift.Ellipsoid.A(), adrift.Ellipsoid.B())
	}
	return fmt.Errorf("the registry has no datum called %s, so nothing says how it is related to %s; give the relation with --helmert or --grid, "+
		"or fit one with trigpoint fit; %s", adrift.Name, other.Name, advice)
}

func (r *Route) throughWGS84(from, to crs.Datum, via []int) (chain geodesy.Chain, err error) {
	wgs84, _, _ := crs.DatumByCode(wgs84Datum)
	var last geodesy.Chain
	for _, ends := range [2][2]crs.Datum{{from, to}, {to, from}} {
		if own, other := ends[0], ends[1]; own.Unlisted && other.Code != 0 && crs.SameEllipsoid(own.Ellipsoid, other.Ellipsoid) && *own.ToWGS84 != (datum.Parameters{}) && !other.IsWGS84() {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the registry has no datum called %s, so the points go by way of WGS 84; "+
				"if it is only another name for %s, that moves them wrongly, and --helmert tx=0 leaves them in place", own.Name, other.Name))
		}
	}
	r.note("+towgs84 states no accuracy, so it adds nothing to the points' uncertainty")
	if from.ToWGS84 != nil {
		chain = r.fixedBetween(from, wgs84, Helmert("+towgs84 of the source", from.Ellipsoid, wgs84.Ellipsoid, datum.Helmert{Parameters: *from.ToWGS84}))
		from = wgs84
	}
	if to.ToWGS84 != nil {
		last = r.fixedBetween(wgs84, to, Helmert("+towgs84 of the target (inverse)", wgs84.Ellipsoid, to.Ellipsoid, datum.Helmert{Parameters: *to.ToWGS84, Inverse: true}))
		to = wgs84
	}
	middle, err := r.between(from, to, via)
	return slices.Concat(chain, middle, last), err
}

// Helmert makes a Change of a Helmert transformation from one ellipsoid to another.
func Helmert(description string, from, to geodesy.Ellipsoid, helmert datum.Helmert) Change {
	helmert.Name = cmp.Or(helmert.Name, description)
	stage := Stage{Description: description, Timed: helmert.Rates != datum.Parameters{}}
	names, units := [7]string{"tx", "ty", "tz", "rx", "ry", "rz", "s"}, datum.Units
	add := func(name string, value float64, unit string, always bool) {
		if value != 0 || always {
			stage.Parameters = append(stage.Parameters, crs.Parameter{Name: name, Value: value, Unit: unit})
		}
	}
	for i, name := range names {
		add(name, helmert.Parameters[i], units[i], i < 3)
	}
	for i, name := range names {
		add("d"+name, helmert.Rates[i], units[i]+" a year", false)
	}
	for i, name := range [3]string{"px", "py", "pz"} {
		add(name, helmert.Pivot[i], "m", false)
	}
	add("epoch", helmert.Epoch, "year", false)
	return Change{datum.Spatial{From: from, To: to, Motion: &helmert}, stage}
}

package route

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// Motion says how points get to another epoch. A velocity holds in one frame only, so
// each kind is applied at the end of the route that is in its frame.
type Motion struct {
	// ToEpoch is a decimal year, or 0 to leave the points at their own.
	ToEpoch float64
	// HasOwn reports points that may have a Velocity, in the source's frame. It comes before the others.
	HasOwn bool
	// With neither a GridFile nor a Plate, the registry's grid for one of the two datums serves, if it has one.
	GridFile, Plate string
}

// FrameError is returned when neither end of a route is in a frame that the points' velocities are known in.
type FrameError struct{ text string }

func (e *FrameError) Error() string { return e.text }

// PublishedEpoch is the one at which a datum's published coordinates hold, or 0 if none is known.
func PublishedEpoch(datum int) float64 {
	row, _ := epsg.Datums.Find(datum)
	return row.Epoch
}

// Drifts reports a frame, such as an ITRF, in which a fixed mark's coordinates change by centimetres a year.
func Drifts(datum int) bool { return datum != wgs84Datum && isGlobal(datum) }

// ChangesEpoch reports two realisations of one datum that the registry leads between by moving points.
func ChangesEpoch(from, to int) bool {
	return slices.ContainsFunc(rowsBetween(family(from), []int{to}), func(row epsg.Operation) bool { return row.Kind == epsg.EpochChange })
}

// hasVelocities reports a datum, or a realisation of one, that the registry has a velocity grid for.
func hasVelocities(datum int) bool {
	members := family(genericOf(datum))
	return slices.ContainsFunc(rowsBetween(members, members), func(row epsg.Operation) bool { return row.Kind == epsg.Velocities })
}

// differInEpoch reports two realisations of such a datum whose published coordinates are at different epochs.
func differInEpoch(a, b int) bool {
	if isVertical(a) || isVertical(b) || genericOf(a) != genericOf(b) {
		return false
	}
	first, second := PublishedEpoch(a), PublishedEpoch(b)
	return first != 0 && second != 0 && first != second && hasVelocities(a)
}

// velocityModel gives velocities in one frame.
type velocityModel struct {
	name string
	// frame names it, and holdsIn reports a datum that is in it.
	frame   string
	holdsIn func(datum crs.Datum) bool
	// at also names the source of the velocity's errors.
	at func(p *geodesy.Point) (geodesy.Velocity, string, error)
}

func (r *Route) motion() (steps placed, err error) {
	motion, from, to := r.request.Motion, r.request.From.Datum, r.request.To.Datum
	if motion.ToEpoch == 0 {
		return steps, nil
	}
	if from.Code == wgs84Datum && !isGlobal(to.Code) || to.Code == wgs84Datum && !isGlobal(from.Code) {
		r.Warnings = append(r.Warnings, "plain WGS 84 is defined to 2 m only, and its transformations take no account of the epoch; "+
			"for centimetres, name its realisation, such as EPSG:10605 for G2296, or ITRF2020")
	}
	if motion.HasOwn {
		steps.early = geodesy.Chain{r.newMove(&ownVelocities, from)}
	}
	model, err := r.velocityModel()
	switch {
	case err != nil:
		return steps, err
	case model == nil && !motion.HasOwn:
		return steps, lacksVelocities(from, to)
	case model == nil:
		steps.early = append(steps.early, hasArrived(motion.ToEpoch))
	case model.holdsIn(from):
		steps.early = append(steps.early, r.newMove(model, from))
	case model.holdsIn(to):
		steps.late = geodesy.Chain{r.newMove(model, to)}
	default:
		return steps, &FrameError{fmt.Sprintf("the velocities of %s hold in %s, and would be wrong in %s; "+
			"convert through such a system in a job of several steps, or give other velocities", model.name, model.frame, namesOf(from, to))}
	}
	return steps, nil
}

func lacksVelocities(from, to crs.Datum) error {
	flags := "--velocity-grid FILE"
	if isGlobal(from.Code) || isGlobal(to.Code) {
		flags += " or --plate NAME"
	}
	return &FrameError{fmt.Sprintf("moving points to another epoch needs their velocities, and the registry has none for %s; "+
		"add columns vel_e, vel_n and vel_u that hold in %s, or give %s; velocities from before a change of datum do not serve after it, "+
		"so if the points came from another, move them in the step or the run that leaves it", namesOf(from, to), from.Name, flags)}
}

func namesOf(a, b crs.Datum) string {
	if a.Name == b.Name {
		return a.Name
	}
	return a.Name + " or " + b.Name
}

// OwnVelocity names the errors of a station's own velocity, for geodesy.Trace.
const OwnVelocity = geodesy.Unshared + "velocity"

var ownVelocities = velocityModel{
	name: "its own velocity",
	at: func(p *geodesy.Point) (geodesy.Velocity, string, error) {
		return p.Velocity, OwnVelocity, nil
	},
}

// hasArrived rejects a point that had no velocity to move it.
type hasArrived float64

var errNoVelocity = errors.New("the row has no velocity, so it cannot be moved to another epoch; fill it in, or give --velocity-grid or --plate for such rows")

func (epoch hasArrived) Apply(p *geodesy.Point) error {
	if p.Epoch != float64(epoch) {
		return errNoVelocity
	}
	return nil
}

// velocityModel returns nil if there is none.
func (r *Route) velocityModel() (*velocityModel, error) {
	switch motion := r.request.Motion; {
	case motion.Plate != "":
		r.note("a plate's motion holds for its stable part; near its edges the ground moves otherwise")
		return plateModel(motion.Plate)
	case motion.GridFile != "":
		file, users, err := r.openNamed(motion.GridFile, grid.Velocity)
		if err != nil {
			return nil, err
		}
		return r.fileModel(file, users), nil
	}
	return r.registeredModel(), nil
}

func gridModel(name string, datum int, open func() (*grid.Grid, error)) *velocityModel {
	frame, _ := epsg.Datums.Find(genericOf(datum))
	off := offGrid(name)
	return &velocityModel{
		name: name, frame: frame.Name,
		holdsIn: func(d crs.Datum) bool { return datum == 0 || isBare(d) || shareFrame(d.Code, datum) },
		at: func(p *geodesy.Point) (velocity geodesy.Velocity, source string, err error) {
			file, err := open()
			if err != nil {
				return velocity, "", err
			}
			if velocity, err = file.VelocityAt(p.Lon(), p.Lat()); err != nil {
				return velocity, "", off
			}
			return velocity, file.ErrorSource(p), nil
		},
	}
}

// shareFrame reports datums in which a place has the same velocity, to a millimetre a year.
func shareFrame(a, b int) bool {
	first, _ := epsg.Datums.Find(a)
	second, _ := epsg.Datums.Find(b)
	return first.Global && second.Global || cmp.Or(first.Generic, a) == cmp.Or(second.Generic, b)
}

func (r *Route) fileModel(file *grid.Grid, users []epsg.Operation) *velocityModel {
	system, _ := epsg.Systems.Find(file.SourceCRS)
	datum := system.Datum
	if at := slices.IndexFunc(users, func(row epsg.Operation) bool { return row.Kind == epsg.Velocities }); at >= 0 {
		datum = users[at].Source
	}
	if datum == 0 {
		r.note("the grid %s does not say which frame its velocities are in, so they are taken to be in %s", file.Name, r.request.From.Datum.Name)
	}
	return gridModel(file.Name, datum, func() (*grid.Grid, error) { return file, nil })
}

// registeredModel is the latest grid of velocities that the registry has for either datum's family, and that can be had.
func (r *Route) registeredModel() *velocityModel {
	var latest *operation
	for _, datum := range [2]int{r.request.From.Datum.Code, r.request.To.Datum.Code} {
		members := family(genericOf(datum))
		for _, row := range rowsBetween(members, members) {
			if row.Kind == epsg.Velocities && fileNames(&row) != nil {
				latest = newOperation(row, false, &r.request)
			}
		}
	}
	if latest == nil {
		return nil
	}
	return gridModel(latest.ProjGrid, latest.Source, sync.OnceValues(func() (*grid.Grid, error) {
		if !latest.available() {
			return nil, refuse(fmt.Sprintf("the velocities are those of %s, but %s", latest, lackOf(latest)), latest)
		}
		return r.request.Grids.Open(latest.path, grid.Velocity)
	}))
}

// epochChange is an operation between two realisations of a datum, which differ by their epoch.
type epochChange struct {
	file      *grid.Grid
	ellipsoid geodesy.Ellipsoid
	from, to  float64
	// ofHeights marks one between vertical datums.
	ofHeights bool
	// otherEpoch is the warning for a point that is not at the first epoch. It is empty where the point has come from another datum.
	otherEpoch string
	// isAsked reports that the second epoch is the user's.
	isAsked bool
}

func (o *operation) epochChange(file *grid.Grid, request *Request) geodesy.Step {
	step := &epochChange{file: file, from: o.Parameters[0], to: o.Parameters[1], ofHeights: o.Kind == epsg.HeightEpochChange}
	step.ellipsoid, _ = o.ellipsoids()
	if o.inverse {
		step.from, step.to = step.to, step.from
	}
	if source, _ := o.ends(); SameDatum(source, request.From.Datum.Code) {
		step.otherEpoch = fmt.Sprintf("the transformation moves points from epoch %g to %g, but this one states another epoch; "+
			"if its coordinates are at that one, add --to-epoch %[2]g", step.from, step.to)
	}
	if !step.ofHeights && request.Motion.ToEpoch != 0 {
		step.to, step.isAsked = request.Motion.ToEpoch, true
	}
	return step
}

func (s *epochChange) Apply(p *geodesy.Point) error {
	velocity, err := s.file.VelocityAt(p.Lon(), p.Lat())
	if err != nil {
		return err
	}
	if s.ofHeights {
		p.Coord[2] += velocity.Rate[2] * (s.to - s.from)
		return nil
	}
	from, to := s.from, s.to
	switch {
	case s.otherEpoch == "" || p.Epoch == 0:
	case s.isAsked:
		from = p.Epoch
	case math.Abs(p.Epoch-from) > sameEpoch:
		p.Warn(s.otherEpoch)
		from, to = p.Epoch, p.Epoch+to-from
	}
	displace(p, s.ellipsoid, velocity.Rate.Scale(to-from))
	p.Epoch = to
	return nil
}

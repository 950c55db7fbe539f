package route

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// FileError is a fault in a grid file that the user named, rather than in the request.
type FileError struct{ Err error }

func (e *FileError) Error() string { return e.Err.Error() }

func (e *FileError) Unwrap() error { return e.Err }

// openNamed reads a grid by its path or, failing that, by its name in the library's folders.
// It also returns the registry's operations that use a file of that name.
func (r *Route) openNamed(path string, kinds ...grid.Kind) (*grid.Grid, []epsg.Operation, error) {
	name := strings.ToLower(filepath.Base(path))
	users := epsg.Operations.Where(func(line string) bool { return strings.Contains(strings.ToLower(line), name) })
	users = slices.DeleteFunc(users, func(row epsg.Operation) bool {
		return !slices.ContainsFunc(fileNames(&row), func(known string) bool { return strings.EqualFold(known, name) })
	})
	if _, err := os.Stat(path); err != nil {
		found := r.request.Grids.Find(name)
		if found == "" && len(users) > 0 && strings.EqualFold(users[0].ProjGrid, name) {
			text := fmt.Sprintf(`the grid file %s does not exist; check its folder, or get it with "trigpoint grids fetch %s"`, path, users[0].ProjGrid)
			return nil, nil, &FileError{&MissingError{Published: []string{users[0].ProjGrid}, text: text}}
		}
		path = cmp.Or(found, path)
	}
	opened, err := r.request.Grids.OpenAny(path, kinds...)
	if err != nil {
		return nil, nil, &FileError{err}
	}
	return opened, users, nil
}

func (r *Route) gridFile() (Change, error) {
	from, to := r.request.From.Datum, r.request.To.Datum
	shifts, users, err := r.openNamed(r.request.GridFile, grid.Horizontal, grid.Geocentric)
	if err != nil {
		return Change{}, err
	}
	step := &grid.Shift{Grid: shifts, From: from.Ellipsoid, To: to.Ellipsoid, Inverse: r.request.Inverse}
	forward, backward := leads(shifts, from, to), leads(shifts, to, from)
	for _, row := range users {
		if way := direction(&row, family(from.Code), family(to.Code)); way != 0 && row.Accuracy != nil {
			backward = (way < 0) != runsBackward(&row, shifts.Name)
			forward, step.Sigma, step.OpenEdges = !backward, *row.Accuracy, row.Kind == epsg.NADCON
		}
	}
	switch {
	case forward && !backward && step.Inverse:
		return Change{}, fmt.Errorf("the grid %s leads from %s to %s, so its inverse would be wrong here; drop --inverse, or swap --from and --to", shifts.Name, from.Name, to.Name)
	case backward && !forward && !step.Inverse:
		step.Inverse = true
		r.note("the grid %s leads from %s to %s, so it is applied backward", shifts.Name, to.Name, from.Name)
	case !forward && !backward && (shifts.SourceCRS != 0 || shifts.SourceAxes[0] > 0):
		r.note("the grid %s says that it is for other datums or ellipsoids than these; check that it is the right one", shifts.Name)
	}
	if step.Sigma == 0 && !shifts.HasAccuracy() {
		r.note("the grid %s states no accuracy, so it adds nothing to the points' uncertainty", shifts.Name)
	}
	description := "grid " + shifts.Name
	if step.Inverse {
		description += inverseMark
	}
	stage := Stage{Description: description, Source: r.request.GridFile, Accuracy: ifStated(step.Sigma), Remark: remarkOnGrid(shifts)}
	if shifts.Kind == grid.Geocentric {
		stated := statedAccuracy{name: "grid " + shifts.Name, sigma: step.Sigma, spatial: true}
		if step.Inverse {
			stated.sigma = -stated.sigma
		}
		translation := r.request.atHeight(translationBy(shifts, from.Ellipsoid, to.Ellipsoid, step.Inverse))
		return Change{geodesy.Chain{onGrid{translation, offGrid(shifts.Name)}, stated}, stage}, nil
	}
	return Change{onGrid{step, offGrid(shifts.Name)}, stage}, nil
}

func ifStated(sigma float64) *float64 {
	if sigma == 0 {
		return nil
	}
	return &sigma
}

// leads reports whether what a file says about its two datums fits that direction.
func leads(g *grid.Grid, from, to crs.Datum) bool {
	isDatumOf := func(code int, d crs.Datum) bool {
		system, found := epsg.Systems.Find(code)
		return found && slices.Contains(family(d.Code), system.Datum)
	}
	hasAxes := func(axes [2]float64, d crs.Datum) bool {
		return math.Abs(axes[0]-d.Ellipsoid.A()) < 0.1 && math.Abs(axes[1]-d.Ellipsoid.B()) < 0.1
	}
	// A grid of translations is laid out on its target, and so does not show its source.
	return g.Kind == grid.Horizontal && isDatumOf(g.SourceCRS, from) || isDatumOf(g.TargetCRS, to) || hasAxes(g.SourceAxes, from) && hasAxes(g.TargetAxes, to)
}

// onGrid names the file in a grid's one error.
type onGrid struct {
	geodesy.Step
	off error
}

func offGrid(name string) error { return fmt.Errorf("%w %s", grid.ErrOffGrid, name) }

func (s onGrid) Apply(p *geodesy.Point) error {
	err := s.Step.Apply(p)
	if errors.Is(err, grid.ErrOffGrid) {
		return s.off
	}
	return err
}

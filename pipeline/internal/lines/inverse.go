package lines

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

type inverse struct {
	*table
	onEllipsoid  bool
	ellipses     results.Ellipses
	uncorrelated atomic.Int64
	// terms are those of the covariance that is written, as pairs of places among a line's quantities.
	terms [][2]int
}

func (t *table) planInverse(task *flow.Task) (list results.List) {
	v := &inverse{table: t, onEllipsoid: t.system.Kind != crs.Local, ellipses: results.NewEllipses(&t.job.Writing)}
	task.NewWorker = func() flow.RowFunc { return v.solve }
	task.Finish = v.noteUncorrelated
	var sigmas, covariance results.List
	// add takes the quantities on one surface.
	add := func(length string, angles ...string) {
		if slices.Contains(t.job.Add, schemas.AddCovariance) {
			v.addTerms(&covariance, len(sigmas), append([]string{length}, angles...))
		}
		list.Add(schemas.Length, length)
		sigmas.Add(schemas.Sigma, "sd_"+length)
		for _, name := range angles {
			list.Add(schemas.Azimuth, name)
			sigmas.Add(schemas.ArcSeconds, "sd_"+name)
		}
	}
	if v.onEllipsoid {
		add("distance", "azimuth", "back_azimuth")
	}
	if t.hasGrid() {
		add("grid_distance", "grid_bearing")
	}
	if t.isConformal() {
		list.Add(schemas.SignedAngle, "convergence")
		list.Add(schemas.ArcSeconds, "arc_to_chord")
		list.Add(schemas.Scale, "line_scale")
		list.Add(schemas.SignedAngle, "back_convergence")
		list.Add(schemas.ArcSeconds, "back_arc_to_chord")
	} else if t.system.Kind == crs.Projected {
		t.note("%s is not conformal, so there is no convergence, arc-to-chord or line scale", t.system.ID)
	}
	if t.hasHeights {
		add("slope_distance", "zenith", "astro_azimuth")
		t.noteDeflections()
	}
	if slices.ContainsFunc(t.job.Add, func(group string) bool { return group != schemas.AddCovariance }) {
		t.file.Questions = append(t.file.Questions, bind.NoEffect("add", "inverse adds only covariance"))
	}
	if t.hasUncertainty {
		list = append(list, sigmas...)
		v.ellipses.Columns(&list)
		list = append(list, covariance...)
	} else if covariance != nil {
		t.file.Questions = append(t.file.Questions, bind.NoEffect("add", "the points have no sigmas, so the lines have no covariance"))
	}
	return list
}

// addTerms takes the place of the first of the quantities among all of a line's.
func (v *inverse) addTerms(columns *results.List, first int, names []string) {
	for i, name := range names {
		columns.Add(schemas.Covariance, "var_"+name)
		v.terms = append(v.terms, [2]int{first + i, first + i})
		for j := i + 1; j < len(names); j++ {
			columns.Add(schemas.Covariance, "cov_"+name+"_"+names[j])
			v.terms = append(v.terms, [2]int{first + i, first + j})
		}
	}
}

func (v *inverse) noteUncorrelated(file *schemas.FileReport) {
	count := v.uncorrelated.Load()
	if count == 0 {
		return
	}
	note := fmt.Sprintf("%d of the lines join points with no covariance between them, which were taken as uncorrelated", count)
	if v.shareErrors {
		note += "; they share the error of a datum change, so those sigmas are too large: convert with --pairs and --out-cross-covariance, and give that file to --cross-covariance"
	}
	file.Notes = append(file.Notes, note)
}

// measured is a quantity that is written, with what its sigma needs to be known.
type measured struct {
	line.Quantity
	// scale converts its sigma to the table's unit, or to arc-seconds.
	scale        float64
	needs        geodesy.Known
	byDeflection geodesy.Vector
}

const degreesPerRadian = 180 / math.Pi

func (v *inverse) solve(row *schemas.Row, out *flow.Outcome) error {
	from, to, err := v.ends(row, out)
	if err != nil {
		return err
	}
	var buffer [8]measured
	all, needs := buffer[:0], geodesy.KnownHorizontal
	write := func(length line.Quantity, angles ...line.Quantity) {
		all = append(all, measured{Quantity: length, scale: v.perMetre, needs: needs})
		out.Values.Number(length.Value * v.perMetre)
		for _, angle := range angles {
			all = append(all, measured{Quantity: angle, scale: 3600 * degreesPerRadian, needs: needs})
			out.Values.Number(angle.Value * degreesPerRadian)
		}
	}
	var geodesic line.Measures
	if v.onEllipsoid {
		if geodesic = v.frame.Inverse(line.Ellipsoid, &from.Station, &to.Station); geodesic.IsZero() {
			return v.blame(row, line.ErrZeroLength)
		}
		m := v.byMethod(geodesic, from, to, out)
		write(m.Distance, m.Azimuth, m.BackAzimuth)
	}
	if v.hasGrid() {
		chord := v.frame.Inverse(line.Grid, &from.Station, &to.Station)
		if chord.IsZero() {
			return v.blame(row, line.ErrZeroLength)
		}
		if write(chord.Distance, chord.Azimuth); v.isConformal() {
			convergence, arcToChord := from.GridCorrections(geodesic.Azimuth.Angle(), chord.Azimuth.Angle())
			out.Values.Numbers(convergence.Degrees(), arcToChord.ArcSeconds(), chord.Distance.Value/geodesic.Distance.Value)
			convergence, arcToChord = to.GridCorrections(geodesic.BackAzimuth.Angle(), chord.Azimuth.Angle()+geodesy.HalfTurn)
			out.Values.Numbers(convergence.Degrees(), arcToChord.ArcSeconds())
		}
	}
	if needs = geodesy.KnownAll; v.hasHeights {
		// A height that is unknown is NaN, and leaves these blank.
		m := v.frame.Inverse(line.Terrain, &from.Station, &to.Station)
		write(m.Distance, m.Zenith, m.Azimuth)
		if from.hasDeflectionSigmas() {
			by := from.ByDeflection(m.Azimuth.Angle(), m.Zenith.Angle())
			all[len(all)-2].byDeflection, all[len(all)-1].byDeflection = by.Zenith, by.Azimuth
		}
	}
	if !v.hasUncertainty {
		return nil
	}
	if err := v.writeSigmas(all, from, to, out); err != nil {
		return v.blame(row, err)
	}
	return nil
}

// byMethod keeps the geodesic's gradients, which a classical method's match to its own accuracy.
func (v *inverse) byMethod(m line.Measures, from, to *point, out *flow.Outcome) line.Measures {
	if v.method != schemas.Geodesic {
		arc := v.solver.Inverse(from.Position, to.Position)
		m.Distance.Value, m.Azimuth.Value, m.BackAzimuth.Value = arc.Distance, float64(arc.Azimuth), float64(arc.BackAzimuth)
		v.checkRange(from.Position, to.Position, arc.Azimuth, arc.Distance, out)
	}
	return m
}

var errInconsistent = errors.New("the covariance between the two points is more than their own allows; check that the two files belong together")

const lostInRounding = "the points' errors cancel to within the rounding of their sigmas, so a sigma of 0 means too small to tell; give the points' covariance, which has more digits"

func (v *inverse) writeSigmas(all []measured, from, to *point, out *flow.Outcome) error {
	known := from.known & to.known
	first, second, between := v.network.Cov(from.node), v.network.Cov(to.node), v.network.Between(from.node, to.node)
	var none geodesy.Matrix
	for i := range all {
		m := &all[i]
		if known&m.needs != m.needs {
			out.Values.Blanks(1)
			continue
		}
		variance := m.Variance(first, second, &between)
		// Printed sigmas are rounded, so a variance that should be zero may come out a little below.
		if variance < 0 {
			switch apart := m.Variance(first, second, &none); {
			case variance < -0.01*apart:
				return errInconsistent
			case variance < -1e-7*apart && !slices.Contains(out.Warnings, lostInRounding):
				out.Warnings = append(out.Warnings, lostInRounding)
			}
		}
		out.Values.Number(results.Sigma(max(variance, 0)+from.ofDeflection(m.byDeflection, m.byDeflection)) * m.scale)
	}
	if known&geodesy.KnownHorizontal == 0 {
		out.Values.Blanks(3 + len(v.terms))
		return nil
	}
	if !v.network.Correlated(from.node, to.node) {
		v.uncorrelated.Add(1)
	}
	relative := v.frame.Relative(&from.Station, &to.Station, first, second, &between)
	v.ellipses.Append(&out.Values, &relative, v.perMetre)
	for _, term := range v.terms {
		a, b := &all[term[0]], &all[term[1]]
		value := a.Covariance(&b.Quantity, first, second, &between) + from.ofDeflection(a.byDeflection, b.byDeflection)
		if a == b {
			value = max(value, 0)
		}
		out.Values.Number(orNaN(value*a.scale*b.scale, known&a.needs == a.needs))
	}
	return nil
}

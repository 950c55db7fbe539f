package fitting

import (
	"context"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/fit"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
)

// maxCorrelated bounds the common points that go with --cross-covariance, since time grows as their cube.
const maxCorrelated = 500

// correlatedSide is the side that a table of blocks is about: the job's, or else the only one
// with sigmas, or else the only one that is this program's results, or else the target.
func (f *Fitter) correlatedSide() int {
	source, target := f.sides[0], f.sides[1]
	switch {
	case f.job.CrossCovarianceSide == sideRoles[0]:
		return 0
	case f.job.CrossCovarianceSide == sideRoles[1] || !source.HasUncertainty():
		return 1
	case !target.HasUncertainty() || source.History != nil && target.History == nil:
		return 0
	}
	return 1
}

// readBetween returns the blocks between the points that are used.
func (f *Fitter) readBetween(ctx context.Context) (between []fit.Block, err error) {
	path, side := f.job.CrossCovariance, f.correlatedSide()
	switch {
	case len(f.used) > maxCorrelated:
		return nil, fmt.Errorf("--cross-covariance takes at most %d common points, and there are %d; fit fewer, or go without it", maxCorrelated, len(f.used))
	case !f.allHaveSigmas(side):
		return nil, fmt.Errorf("--cross-covariance needs every common point's own sigmas on the %q side; add them, or leave the points that have none out with --exclude", sideRoles[side])
	}
	places := map[string]int{}
	for i, point := range f.used {
		if _, isTaken := places[point.ID]; isTaken {
			return nil, fmt.Errorf("row %d: more than one point is called %q, so --cross-covariance cannot tell them apart; rename one", point.line, point.ID)
		}
		places[point.ID] = i
	}
	seen := map[[2]int]geodesy.Matrix{}
	err = blocks.Read(ctx, path, blocks.About(f.sides[side].Points), &f.job.Reading, func(from, to []byte, given geodesy.Matrix) error {
		first, hasFirst := places[string(from)]
		second, hasSecond := places[string(to)]
		if !hasFirst || !hasSecond {
			return nil
		}
		if first > second {
			first, second, given = second, first, given.Transpose()
		}
		switch earlier, isSeen := seen[[2]int{first, second}]; {
		case first == second:
			return blocks.OnePoint(from)
		case isSeen && !blocks.Alike(earlier, given):
			return blocks.GivenTwice(from, to)
		case isSeen:
			return nil
		}
		seen[[2]int{first, second}] = given
		rows, columns := f.used[first].axes[side], f.used[second].axes[side]
		local := weighed(rows.toLocal.Mul(given).Mul(columns.toLocal.Transpose()), f.used[first].known[side]&f.used[second].known[side])
		var sides [2]geodesy.Matrix
		sides[side] = rows.toPair.Mul(local).Mul(columns.toPair.Transpose())
		between = append(between, fit.Block{First: first, Second: second, FromCov: sides[0], ToCov: sides[1]})
		return nil
	})
	all := len(f.used) * (len(f.used) - 1) / 2
	if err == nil && len(between) == 0 && all > 0 {
		return nil, fmt.Errorf("%s names no two of the common points; check that their ids are the same in both files", path)
	}
	note := fmt.Sprintf("%s gave the covariance of %d of the %d pairs of points, on the %q side", path, len(between), all, sideRoles[side])
	if f.job.CrossCovarianceSide == "" && f.sides[1-side].HasUncertainty() {
		note += fmt.Sprintf("; --cross-covariance-side %s takes it for the other", sideRoles[1-side])
	}
	f.file.Notes = append(f.file.Notes, note)
	return between, err
}

func (f *Fitter) allHaveSigmas(side int) bool {
	for _, point := range f.used {
		if point.known[side]&geodesy.KnownHorizontal == 0 {
			return false
		}
	}
	return true
}

// explainIndefinite says what to do about blocks that cannot be right.
func (f *Fitter) explainIndefinite(err error) error {
	if !errors.Is(err, fit.ErrIndefinite) {
		return err
	}
	return fmt.Errorf("%s: %w; check that it lists every pair, as --pairs all does, that the points have their cov_ columns "+
		"from the same run, and that it is about the %q side (--cross-covariance-side)", f.job.CrossCovariance, err, sideRoles[f.correlatedSide()])
}

// warnOfSharedErrors is for results whose sigmas hold a transformation's error.
func (f *Fitter) warnOfSharedErrors() {
	for i, side := range f.sides {
		isGiven := f.job.CrossCovariance != "" && i == f.correlatedSide()
		if !isGiven && side.SharesErrors() {
			f.warn("the %q points have been through a datum change, whose error they share; the fit takes their "+
				"errors as independent, so its sigmas are wrong; convert them with --pairs all --out-cross-covariance FILE, and fit with --cross-covariance FILE", sideRoles[i])
		}
	}
}

package convert

import (
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// A crs column may mix datums, but a step's own Helmert parameters or grid lead from only one.

// findChangedDatum takes the one datum in the first rows that is not the target's, unless --from has named it.
func (t *table) findChangedDatum(sample []schemas.Row) error {
	if t.from != nil || !t.planner.StartsWithOwnChange() {
		return nil
	}
	for i := range sample {
		system, err := crs.Parse(string(t.crsColumn.Text(&sample[i])))
		switch {
		case err != nil || system.Datum.Is(&t.targets[0][0].Datum):
		case t.changedDatum == nil:
			t.changedDatum = &system.Datum
		case !system.Datum.Is(t.changedDatum):
			return fmt.Errorf("its rows are on both %s and %s, and the given transformation can lead from only one; say which with --from", t.changedDatum.Name, system.Datum.Name)
		}
	}
	return nil
}

// isOnTargetDatum reports a row's system that is on the first target's datum already. It refuses one on a third datum.
func (t *table) isOnTargetDatum(system *crs.CRS) (bool, error) {
	switch {
	case t.changedDatum != nil && system.Datum.Is(t.changedDatum):
	case system.Datum.Is(&t.targets[0][0].Datum):
		if t.planner.StartsWithOwnChange() {
			t.note("rows in %s are on the target's datum already, so the given transformation is not applied to them", system.ID)
		}
		return true, nil
	case t.planner.StartsWithOwnChange():
		return false, fmt.Errorf("the given transformation is not known to lead from %s; convert these rows by themselves, with --from", system.Datum.Name)
	}
	return false, nil
}

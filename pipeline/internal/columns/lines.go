package columns

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// Ends binds the names of the two ends of a line.
func (b *Binder) Ends() (from, to Field, err error) {
	from, fromErr := b.Text(schemas.RoleFrom)
	to, toErr := b.Text(schemas.RoleTo)
	if stations := b.companions(schemas.RoleID); !from.Present() && len(stations) == 1 && schemas.NamesStation(b.table.Header[stations[0].index]) {
		from = b.bind(schemas.RoleFrom, stations[0], "")
	}
	if err = cmp.Or(fromErr, toErr); err == nil && (!from.Present() || !to.Present()) {
		err = b.Missing("the two ends of each line", schemas.RoleFrom, schemas.RoleTo)
	}
	return from, to, err
}

// BlockTerm binds a term of the covariance between two points, where cov_en is not cov_ne.
func (b *Binder) BlockTerm(name string) (Number, error) {
	wanted := schemas.Classify(name)
	found := slices.DeleteFunc(b.candidates(wanted.Role), func(c column) bool { return c.Transposed != wanted.Transposed })
	c, err := b.only(schemas.Role(name), found)
	if err == nil && c.Unit != "" && c.Unit != schemas.Metre {
		err = fmt.Errorf("%s names a unit, but covariance between points is always in the system's own; convert it, and drop the unit from the header", b.describe(c))
	}
	if err != nil {
		return Number{}, err
	}
	return b.number(schemas.Role(name), c, plain, crs.Unit{Metres: 1})
}

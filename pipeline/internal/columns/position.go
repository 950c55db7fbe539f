package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// coordinates are the columns of one set: east or X first.
type coordinates []column

var (
	geographicRoles = []schemas.Role{schemas.RoleLon, schemas.RoleLat}
	gridRoles       = []schemas.Role{schemas.RoleEasting, schemas.RoleNorthing}
	planeRoles      = []schemas.Role{schemas.RoleX, schemas.RoleY}
	geocentricRoles = []schemas.Role{schemas.RoleX, schemas.RoleY, schemas.RoleZ}
)

// sets lists the ways to give each role a column.
func (b *Binder) sets(roles []schemas.Role) (sets []coordinates) {
	const most = 8
	for _, first := range b.candidates(roles[0]) {
		partial := []coordinates{{first}}
		for _, role := range roles[1:] {
			all := b.candidates(role)
			matching := slices.DeleteFunc(slices.Clone(all), func(c column) bool { return !sameSet(c.Heading, first.Heading) })
			// Headers are not always consistent: "ETRS89 Latitude", "ETRS Longitude".
			if len(matching) == 0 && (first.assigned || len(all) == 1 && (all[0].assigned || len(b.candidates(roles[0])) == 1)) {
				matching = all
			}
			var longer []coordinates
			for _, set := range partial {
				for _, c := range matching[:min(len(matching), most)] {
					longer = append(longer, append(slices.Clone(set), c))
				}
			}
			partial = longer
		}
		if sets = append(sets, partial...); len(sets) > most {
			break
		}
	}
	return sets
}

// chooseCoordinates finds the one set that fits the system.
func (b *Binder) chooseCoordinates(system *crs.CRS) (coordinates, error) {
	roles := gridRoles
	switch system.Kind {
	case crs.Geographic:
		roles = geographicRoles
	case crs.Geocentric:
		roles = geocentricRoles
	}
	sets := b.sets(roles)
	if system.Kind == crs.Geographic && b.options.Layout != "" && len(sets) == 0 {
		// A layout's north and east serve for latitude and longitude too.
		sets = b.sets(gridRoles)
	}
	if system.Kind != crs.Geocentric {
		plane := slices.DeleteFunc(b.sets(planeRoles), func(set coordinates) bool {
			return !set[0].assigned && (len(sets) > 0 && system.Kind == crs.Geographic || b.looksGeocentric(set))
		})
		sets = append(sets, plane...)
	}
	if slices.ContainsFunc(sets, coordinates.isAssigned) {
		sets = slices.DeleteFunc(sets, func(set coordinates) bool { return !set.isAssigned() })
	}
	switch len(sets) {
	case 0:
		return nil, b.missingCoordinates(system, roles)
	case 1:
		b.set = sets[0][0].Heading
		return sets[0], nil
	}
	var choices []string
	for _, set := range sets[:min(len(sets), 4)] {
		var headers, assignments []string
		for _, c := range set {
			headers, assignments = append(headers, fmt.Sprintf("%q", b.table.Header[c.index])), append(assignments, b.assignment(c.Role, c))
		}
		choices = append(choices, fmt.Sprintf("--columns %s for %s", strings.Join(assignments, ","), strings.Join(headers, " and ")))
	}
	return nil, fmt.Errorf("more than one set of coordinates fits %s; choose with %s", system.ID, strings.Join(choices, ", or "))
}

func (set coordinates) isAssigned() bool {
	return slices.ContainsFunc(set, func(c column) bool { return c.assigned })
}

// looksGeocentric reports X and Y that, with a Z, put the first point on the Earth's surface.
func (b *Binder) looksGeocentric(set coordinates) bool {
	z := b.candidates(schemas.RoleZ)
	if len(z) == 0 || len(b.table.Sample) == 0 {
		return false
	}
	var xyz geodesy.Vector
	for axis, c := range []column{set[0], set[1], z[0]} {
		xyz[axis], _, _ = reader.ParseNumber(b.table.Sample[0].Cell(c.index).Text, b.mark)
	}
	// A Z that could be a height leaves the question open.
	const highestGround = 30e3
	return xyz.Norm() > 6.34e6 && xyz.Norm() < 6.40e6 && xyz[2]*xyz[2] > highestGround*highestGround
}

func (b *Binder) missingCoordinates(system *crs.CRS, roles []schemas.Role) error {
	for kind, other := range map[crs.Kind][]schemas.Role{crs.Geographic: geographicRoles, crs.Projected: gridRoles, crs.Geocentric: geocentricRoles} {
		if len(b.sets(other)) > 0 && len(b.sets(geographicRoles))+len(b.sets(gridRoles))+len(b.sets(geocentricRoles)) == 1 {
			return fmt.Errorf("it has %s columns, which are %s, but %s is %s; check the system, or name the columns with --columns",
				roleList(other), kind, system, system.Kind)
		}
	}
	return b.Missing(roleList(roles), roles...)
}

func roleList(roles []schemas.Role) string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = string(role)
	}
	return strings.Join(names, " and ")
}

// chooseHeight prefers, of several heights, the one of the kind that is wanted.
func (b *Binder) chooseHeight(system *crs.CRS) (column, error) {
	found := b.companions(schemas.RoleHeight)
	if z := b.companions(schemas.RoleZ); len(z) > 0 && (len(found) == 0 || z[0].assigned && !found[0].assigned) &&
		(b.set.Role == schemas.RoleX || !b.Has(schemas.RoleX)) {
		found = z
	}
	fitting := slices.DeleteFunc(slices.Clone(found), func(c column) bool {
		return !c.Orthometric && system.Height == geodesy.Orthometric || !c.Ellipsoidal && system.Height != geodesy.Orthometric
	})
	if len(fitting) == 1 {
		found = fitting
	}
	return b.only(schemas.RoleHeight, found)
}

func (b *Binder) heightUnit() schemas.Unit { return cmp.Or(b.options.HeightUnit, b.options.Unit) }

package bind

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file is for a layer whose rows have a geometry. That is their position, whatever the attributes say.

// readsGeometry reports a layer whose coordinates the user has not sought among its attributes.
func (r request) readsGeometry() bool {
	if r.table.Geometry == nil || r.settings.Layout != "" {
		return false
	}
	for role, name := range r.settings.Columns {
		index, err := r.locate(role, name)
		if reading := heading.Read(string(role)); reading.IsKey() && err == nil && !slices.Contains(r.table.Geometry.Columns, index) {
			return false
		}
	}
	return true
}

// DeclaredSystem returns the system of the geometry that is read, or nil if there is none.
func DeclaredSystem(table *schemas.Table, settings *schemas.Reading) (*crs.CRS, error) {
	if table.Geometry == nil || table.Geometry.System == "" || !newRequest(table, settings, &Want{}).readsGeometry() {
		return nil, nil //nolint:nilnil // Most tables declare none.
	}
	system, err := crs.Parse(table.Geometry.System)
	if err != nil {
		return nil, fmt.Errorf("the layer's system cannot be used: %w", err)
	}
	return system, nil
}

// geometryColumns gives the geometry the roles of the system's kind. It takes from attributes those that could move it elsewhere.
func (r request) geometryColumns() schemas.ColumnMap {
	isSided := slices.ContainsFunc(r.want.Points, func(p PointsWant) bool { return p.Side != "" })
	if !r.readsGeometry() || isSided || r.want.Ends {
		return nil
	}
	geometry, kind := r.table.Geometry, crs.Projected
	if len(r.want.Points) > 0 {
		kind = r.want.Points[0].System.Kind
	} else if r.want.From != nil {
		kind = r.want.From.Kind
	}
	given := schemas.ColumnMap{}
	if geometry.System != "" {
		given[schemas.RoleCRS], given[schemas.RoleZone] = "", ""
	}
	hasOwnKeys := false
	for role := range r.settings.Columns {
		reading := heading.Read(string(role))
		hasOwnKeys = hasOwnKeys || reading.IsKey()
	}
	for axis, role := range append(slices.Clone(familyOf(kind)), schemas.RoleHeight)[:len(geometry.Columns)] {
		if !hasOwnKeys || role == schemas.RoleHeight {
			given[role] = strconv.Itoa(geometry.Columns[axis] + 1)
		}
	}
	return given
}

// readGeometry puts what the layer declares in place of what its made-up headers would say.
func (s *sheet) readGeometry() {
	geometry := s.table.Geometry
	if geometry == nil {
		return
	}
	generation := s.generationOfGeometry()
	for axis, index := range geometry.Columns {
		c := &s.headings[index]
		c.Words, c.generation = nil, generation
		if c.Unit = ""; geometry.InGrads && axis < 2 {
			c.Unit, c.unitFrom = heading.Unit(schemas.Grad), schemas.FromHeader
		}
	}
}

// generationOfGeometry finds the results that the points were made from, so that they get those results' sigmas.
func (s *sheet) generationOfGeometry() int {
	geometry := s.table.Geometry
	for _, c := range slices.Backward(s.headings) {
		if c.generation == 0 || !slices.Contains([]schemas.Role{schemas.RoleEasting, schemas.RoleLon, schemas.RoleX}, c.role()) {
			continue
		}
		agreeing := slices.DeleteFunc(slices.Clone(s.table.Sample), func(row schemas.Row) bool {
			return !agrees(row.Cell(c.index).Text, row.Cell(geometry.Columns[0]).Text, geometry.InGrads)
		})
		if len(agreeing) > 0 {
			return c.generation
		}
	}
	return 0
}

// agrees takes a result in any form of angle.
func agrees(result, coordinate []byte, inGrads bool) bool {
	own, _, err := notation.ParseNumber(coordinate, notation.PointMark)
	if inGrads {
		own *= 0.9
	}
	number, _, numberErr := notation.ParseNumber(result, notation.PointMark)
	angle, _, angleErr := notation.ParseAngle(result, &notation.AngleFormat{Quantity: schemas.Longitude})
	packed, _, packedErr := notation.ParseAngle(result, &notation.AngleFormat{Quantity: schemas.Longitude, Form: schemas.PackedDMS})
	isNear := func(value float64, err error) bool { return err == nil && math.Abs(value-own) < 1e-7 }
	return err == nil && (isNear(number, numberErr) || isNear(angle, angleErr) || isNear(packed, packedErr))
}

// checkDeclared asks where the job's system is not the layer's own. A vertical system may be added, and a factor where the layer has none.
func (s *scope) checkDeclared() {
	geometry := s.table.Geometry
	if geometry == nil || geometry.System == "" || s.unnamed || s.isVouchedFor() || !slices.Contains(geometry.Columns, s.set.columns[0].index) {
		return
	}
	declared, err := crs.Parse(geometry.System)
	if err != nil || declared.Kind == crs.Local || s.System.Restates(declared) {
		return
	}
	f := finding{code: schemas.AskSystem, severity: schemas.Blocking, text: fmt.Sprintf("the layer says that it is in %s, but the points are read in %s", declared, s.System)}
	if s.SystemKey != "" && declared.Grid().IsListed() {
		f.answers = append(f.answers, answer("the layer is right", set(s.SystemKey, declared.ID)))
	}
	f.answers = append(f.answers, s.vouchForSet("the layer is wrong", asIs))
	s.raise(f)
}

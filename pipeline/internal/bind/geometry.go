package bind

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/internal/notation"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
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
	if table.Geometry == nil {
		return nil, nil
	}
	if r := newRequest(table, settings, &Want{}); r.readsGeometry() {
		return r.declared, r.declaredErr
	}
	return nil, nil
}

// asDeclared gives a want the layer's system, where it names the same one but for its heights.
func (r request) asDeclared(want *PointsWant) *PointsWant {
	if r.declared == nil || r.declared.Height == geodesy.NoHeight || want.System.Height != geodesy.NoHeight || want.Side != "" || want.unnamed {
		return want
	}
	own := *want
	if r.readsGeometry() && want.System.Restates(r.declared) {
		own.System = r.declared
	}
	return &own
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
	generation, unit := s.generationOfGeometry(), s.readDeclared()
	for axis, index := range geometry.Columns {
		c := &s.headings[index]
		c.Words, c.generation = nil, generation
		c.Unit, c.unitFrom = heading.Unit(unit), schemas.FromGeometry
		if geometry.InGrads && axis < 2 {
			c.Unit = heading.Unit(schemas.Grad)
		}
		c.isDeclared = s.declared != nil && s.declared.Kind != crs.Local && (axis < 2 || s.declared.Height != geodesy.NoHeight)
	}
}

// readDeclared returns the unit of a local plane that has one.
func (s *sheet) readDeclared() schemas.Unit {
	if s.table.Geometry.System == "" {
		return ""
	}
	var err error
	s.declared, err = crs.Parse(s.table.Geometry.System)
	if plane, isPlane := errors.AsType[*crs.PlaneError](err); isPlane {
		for name, unit := range decode.LengthUnits {
			if math.Abs(unit.Metres-plane.Unit.Metres) < 1e-12 {
				s.declared, _ = crs.Parse("local")
				return name
			}
		}
	}
	if err != nil {
		s.declared, s.declaredErr = nil, fmt.Errorf("the layer's system cannot be used: %w", err)
	}
	return ""
}

// generationOfGeometry finds the results that the points were made from, so that they get those results' sigmas.
func (s *sheet) generationOfGeometry() int {
	for _, c := range slices.Backward(s.headings) {
		if c.generation > 0 && isEastward(c) && s.repeatsGeometry(c, 0) {
			return c.generation
		}
	}
	return 0
}

// repeatsGeometry reports an attribute that some point was made from, or that was made from it.
func (s *sheet) repeatsGeometry(c column, axis int) bool {
	geometry := s.table.Geometry
	return slices.ContainsFunc(s.table.Sample, func(row schemas.Row) bool {
		return agrees(row.Cell(c.index).Text, row.Cell(geometry.Columns[axis]).Text, geometry.InGrads && axis < 2)
	})
}

// bindGeometry counts such attributes among the coordinates, so that results replace them too.
func (s *scope) bindGeometry(points *Points, height column) {
	if points.IsGeometry = s.set.columns[0].roleFrom == schemas.FromGeometry; !points.IsGeometry {
		return
	}
	for axis, own := range append(slices.Clone(s.set.columns), height)[:len(s.table.Geometry.Columns)] {
		for _, c := range s.headings {
			isCoordinate := c.Topic == own.Topic && c.Role != "" && c.generation == own.generation && !slices.Contains(s.table.Geometry.Columns, c.index)
			if own.roleFrom == schemas.FromGeometry && isCoordinate && s.repeatsGeometry(c, axis) {
				points.AxisColumns[axis] = slices.Insert(points.AxisColumns[axis], 0, c.index)
			}
		}
	}
	s.doubtFlat(height)
}

// settingFor leaves out a setting for columns that do not say, where a layer's system does.
func settingFor[T comparable](c column, setting T) (own T) {
	if c.isDeclared && !c.stated.given {
		return own
	}
	return setting
}

// doubtMoved is for a layer that a GIS has taken to another system. Its attributes have stayed in the first.
func (s *scope) doubtMoved(points *Points, height column) {
	isOwn := func(c column) bool { return slices.Contains(s.table.Geometry.Columns, c.index) }
	places := slices.DeleteFunc(slices.Clone(s.headings), func(c column) bool { return isOwn(c) || !isEastward(c) })
	// A GIS leaves Z alone too, unless the system has heights.
	usesUnmoved := points.HasUncertainty() || height.exists() && (!isOwn(height) || !height.isDeclared)
	if len(places) == 0 || !usesUnmoved || s.isVouchedFor() || slices.ContainsFunc(places, func(c column) bool { return s.repeatsGeometry(c, 0) }) {
		return
	}
	f := finding{
		code: schemas.AskSystem, severity: schemas.Doubt, answers: []schemas.Answer{s.vouchForSet("they suit the layer's system", asIs)},
		text: "the layer's points are not those of its attributes, as after a GIS has reprojected it, so the sigmas and heights may have another system's unit and axes",
	}
	if s.hasResults() {
		f.severity = schemas.Blocking
		f.text += ", and the results' own sigmas would be passed over; convert the layer as it was before, or name the attributes as its coordinates"
	}
	s.raise(f)
}

func isEastward(c column) bool {
	return slices.Contains([]schemas.Role{schemas.RoleEasting, schemas.RoleLon, schemas.RoleX}, c.role())
}

// doubtFlat warns of a Z of 0 throughout, which drawings and shapefiles have where they know no height.
func (s *scope) doubtFlat(height column) {
	isRaised := func(text []byte) bool { return string(text) != "0" }
	if height.roleFrom != schemas.FromGeometry || height.stated.given || s.share(height, isRaised) > 0 {
		return
	}
	var answers []schemas.Answer
	for _, c := range s.headings {
		if (c.role() == schemas.RoleHeight || c.role() == schemas.RoleZ) && !c.isSame(height) && s.holdsValues(c) {
			answers = append(answers, answer(placed(c)+" is the height", s.assign("", pairing{schemas.RoleHeight, c.index})))
		}
	}
	answers = append(answers, answer("the points have no height", s.assign("", pairing{schemas.RoleHeight, -1})), answer("that is right", readAs(height, asIs)))
	s.warn(schemas.AskHeight, height, "the Z of the first points is 0, and was taken for their height", answers...)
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
	declared := s.declared
	if s.declaredErr != nil {
		s.raise(finding{code: schemas.AskSystem, severity: schemas.Doubt, text: s.declaredErr.Error(), answers: []schemas.Answer{s.vouchForSet("the job's is right", asIs)}})
	}
	if declared == nil || declared.Kind == crs.Local || s.System.Restates(declared) {
		return
	}
	f := finding{code: schemas.AskSystem, severity: schemas.Blocking, text: fmt.Sprintf("the layer says that it is in %s, but the points are read in %s", declared, s.System)}
	if s.SystemKey != "" && declared.Grid().IsListed() {
		f.answers = append(f.answers, answer("the layer is right", set(s.SystemKey, declared.ID)))
	}
	f.answers = append(f.answers, s.vouchForSet("the layer is wrong", asIs))
	s.raise(f)
}

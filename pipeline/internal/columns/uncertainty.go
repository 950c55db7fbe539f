package columns

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// frame is the axes along which a table gives its uncertainty.
type frame uint8

const (
	// ownFrame is the system's own axes.
	ownFrame frame = iota
	localFrame
	geocentricFrame
)

// termForm is how a cell gives its term of the covariance.
type termForm uint8

const (
	asCovariance termForm = iota
	asSigma
	asCorrelation
	asSignedRoot
)

// term is a column that gives one term of the covariance.
type term struct {
	Number
	form termForm
	// angular marks each of the term's two axes that is in arc-seconds.
	angular [2]bool
}

// The six terms: the variances, then the covariances.
var termAxes = [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}

// termRoles lists, for each term, its role as a covariance and as a sigma or a correlation.
type termRoles [6][2]schemas.Role

var (
	enuRoles = termRoles{{"cov_ee", "sd_e"}, {"cov_nn", "sd_n"}, {"cov_uu", "sd_u"}, {"cov_en", "corr_en"}, {"cov_eu", "corr_eu"}, {"cov_nu", "corr_nu"}}
	xyzRoles = termRoles{{"cov_xx", "sd_x"}, {"cov_yy", "sd_y"}, {"cov_zz", "sd_z"}, {"cov_xy", "corr_xy"}, {"cov_xz", "corr_xz"}, {"cov_yz", "corr_yz"}}
	// angularTermRoles has longitude first, since that is east.
	angularTermRoles = termRoles{
		{"var_lon_arcsec2", "sd_lon"}, {"var_lat_arcsec2", "sd_lat"}, {},
		{"cov_lat_lon_arcsec2", "corr_lat_lon"}, {"cov_lon_height", "corr_lon_height"}, {"cov_lat_height", "corr_lat_height"},
	}
)

// uncertainty holds the columns of every form that a table has. In each row, the first that is filled gives the term.
type uncertainty struct {
	system       *crs.CRS
	frame        frame
	terms        [6][]term
	major, minor Number
	azimuth      Angle
	// defaults are variances for rows that have none; negative where there is no default.
	defaults               [3]float64
	withHeight, anyAngular bool
	// columns and heightColumns list every column about uncertainty, used or not.
	columns, heightColumns []int
}

func (u *uncertainty) present() bool {
	return len(u.terms[0])+len(u.terms[1])+len(u.terms[2]) > 0 || u.major.Present() || u.defaults[0] >= 0
}

func (b *Binder) hasTerms(roles termRoles, terms ...int) bool {
	return slices.ContainsFunc(terms, func(t int) bool { return roles[t][0] != "" && (b.Has(roles[t][0]) || b.Has(roles[t][1])) })
}

// chooseFrame picks the families of roles that describe the same axes.
func (b *Binder) chooseFrame(system *crs.CRS, set coordinates) (frame, []termRoles, error) {
	enu, xyz, angular := b.hasTerms(enuRoles, 0, 1), b.hasTerms(xyzRoles, 0, 1), b.hasTerms(angularTermRoles, 0, 1)
	switch {
	case system.Kind == crs.Geocentric && (xyz || !enu && !angular && !b.Has(schemas.RoleSemiMajor)):
		return ownFrame, []termRoles{xyzRoles}, nil
	case system.Kind == crs.Geocentric, angular && !enu && system.Kind == crs.Projected:
		return localFrame, []termRoles{angularTermRoles, enuRoles}, nil
	case xyz && !enu && !angular && set[0].Role != schemas.RoleX && (system.Kind == crs.Geographic || b.Has(schemas.RoleX)):
		if !b.hasTerms(xyzRoles, 2) || system.Kind == crs.Local {
			return 0, nil, errors.New("its sigmas are called X and Y, which could be east and north or north and east; name them with --columns sd_e=HEADER,sd_n=HEADER")
		}
		b.Note("the sigmas in X, Y and Z are taken as geocentric")
		return geocentricFrame, []termRoles{xyzRoles}, nil
	}
	families := []termRoles{enuRoles}
	if system.Kind == crs.Geographic {
		families = []termRoles{enuRoles, angularTermRoles}
	}
	if !enu && !angular {
		return ownFrame, append(families, xyzRoles), nil
	} else if !xyz {
		families = append(families, termRoles{2: xyzRoles[2]})
	}
	return ownFrame, families, nil
}

func (b *Binder) uncertainty(system *crs.CRS, set coordinates, withHeight bool) (*uncertainty, error) {
	chosen, families, err := b.chooseFrame(system, set)
	if err != nil {
		return nil, err
	}
	u := &uncertainty{system: system, frame: chosen, withHeight: withHeight || chosen == geocentricFrame, defaults: [3]float64{-1, -1, -1}}
	for axis, sigma := range b.options.DefaultSD {
		unit, err := b.lengthUnit(set[0], b.sigmaLengthUnit(), u.axisUnit(axis))
		if err != nil {
			return nil, err
		}
		u.defaults[axis] = sigma * sigma * unit.Metres * unit.Metres
	}
	// A covariance has more digits than sigmas and a correlation, so it comes first.
	for _, asSpread := range []int{0, 1} {
		for t := range u.terms {
			for _, family := range families {
				if role := family[t][asSpread]; role != "" && (u.withHeight || termAxes[t][1] != 2) {
					err = cmp.Or(err, u.bindTerm(b, t, role, asSpread == 1, slices.Contains(angularTermRoles[t][:], role)))
				}
			}
		}
	}
	if err = cmp.Or(err, u.bindEllipse(b)); err != nil {
		return nil, err
	}
	if (len(u.terms[0]) == 0) != (len(u.terms[1]) == 0) && !u.major.Present() {
		return nil, b.Missing("the second of two horizontal sigmas", "sd_e", "sd_n")
	}
	u.listColumns(b)
	return u, nil
}

func (u *uncertainty) axisUnit(axis int) crs.Unit {
	if axis == 2 {
		return u.system.HeightUnit
	}
	return u.system.Unit
}

func (u *uncertainty) bindTerm(b *Binder, t int, role schemas.Role, asSpread, byAngle bool) error {
	c, err := b.find(role)
	// With no horizontal sigmas beside it, an H may well mean "horizontal".
	if err != nil || c.index < 0 || t == 2 && c.Rank > 0 && len(u.terms[0]) == 0 {
		return err
	}
	bound := term{form: asCovariance}
	if asSpread && t >= 3 {
		c.Sigmas, c.Probability, bound.form = 0, 0, asCorrelation
		bound.Number, err = b.number(role, c, plain, crs.Unit{Metres: 1})
		u.terms[t] = append(u.terms[t], bound)
		return err
	}
	var units [2]crs.Unit
	for side, axis := range termAxes[t] {
		if units[side], bound.angular[side], err = u.termUnit(b, c, axis, byAngle); err != nil {
			return err
		}
	}
	u.anyAngular = u.anyAngular || bound.angular[0] || bound.angular[1]
	switch {
	case c.SignedRoot || asSpread:
		kind := length
		if bound.form = asSigma; c.SignedRoot {
			bound.form = asSignedRoot
		} else if bound.angular[0] {
			kind = arcSeconds
		}
		bound.Number, err = b.number(role, c, kind, units[0])
		bound.foot = b.footFor(u.system.Unit).Metres
	default:
		name := units[0].Name + " x " + units[1].Name
		bound.Number, err = b.number(role, c, plain, crs.Unit{Name: name, Metres: units[0].Metres * units[1].Metres})
		bound.level *= bound.level
	}
	u.terms[t] = append(u.terms[t], bound)
	return err
}

// termUnit is the unit along one axis of a term, in metres or, if it is angular, in arc-seconds.
func (u *uncertainty) termUnit(b *Binder, c column, axis int, byAngle bool) (unit crs.Unit, angular bool, err error) {
	named, lengthOption := c.Unit, b.sigmaLengthUnit()
	if axis == 2 && (b.options.SDUnit == "" || b.options.SDUnit == schemas.ArcSecond) {
		lengthOption = b.heightUnit()
	}
	switch {
	case axis == 2 && byAngle && arcSecondsIn[named] != 0:
		named = lengthOption
	case axis == 2 || !byAngle:
		named = cmp.Or(named, lengthOption)
	case c.UnitImplied:
		named = cmp.Or(b.options.SDUnit, named)
	case named == "" && (c.Role == "cov_lat_height" || c.Role == "cov_lon_height"):
		// These follow the variances, whose usual unit is the arc-second.
		if named = schemas.ArcSecond; len(u.terms[axis]) > 0 && !slices.ContainsFunc(u.terms[axis], term.isAngular) {
			named = schemas.Metre
		}
	case named == "":
		if named = b.options.SDUnit; named == "" {
			return unit, false, fmt.Errorf("%s does not say its unit, which could be metres or arc-seconds; say which with --sd-unit m or --sd-unit arcsec", b.describe(c))
		}
	}
	if perUnit := arcSecondsIn[named]; perUnit != 0 && byAngle {
		return crs.Unit{Name: string(named), Metres: perUnit}, true, nil
	}
	unit, err = b.lengthUnit(c, named, u.axisUnit(axis))
	return unit, false, err
}

func (t term) isAngular() bool { return t.angular[0] }

func (u *uncertainty) bindEllipse(b *Binder) error {
	isXYZ := u.frame == geocentricFrame || u.frame == ownFrame && u.system.Kind == crs.Geocentric
	if isXYZ || !b.Has(schemas.RoleSemiMajor) && !b.Has(schemas.RoleSemiMinor) {
		return nil
	}
	if !b.Has(schemas.RoleSemiMajor) || !b.Has(schemas.RoleSemiMinor) || !b.Has(schemas.RoleMajorAzimuth) {
		if len(u.terms[0]) > 0 {
			return nil
		}
		return b.Missing("one of the three parts of an error ellipse", schemas.RoleSemiMajor, schemas.RoleSemiMinor, schemas.RoleMajorAzimuth)
	}
	var errs [3]error
	u.major, errs[0] = b.Length(schemas.RoleSemiMajor, u.system.Unit)
	u.minor, errs[1] = b.Length(schemas.RoleSemiMinor, u.system.Unit)
	u.azimuth, errs[2] = b.Angle(schemas.RoleMajorAzimuth)
	return cmp.Or(errs[:]...)
}

// listColumns also names any column about uncertainty whose meaning was not made out.
func (u *uncertainty) listColumns(b *Binder) {
	for _, c := range b.columns {
		switch {
		case !c.Uncertain && c.Role != schemas.RoleMajorAzimuth && !c.assigned:
		case c.Role == "":
			b.Note("%q was not understood as an uncertainty of the coordinates, and is not used; --columns can give it a role", b.table.Header[c.index])
		case !slices.ContainsFunc(b.companions(c.Role), func(other column) bool { return other.index == c.index }):
		case c.Role == "sd_u" || c.Role == "cov_uu" || (c.Role == "sd_z" || c.Role == "cov_zz") && u.frame == ownFrame && u.system.Kind != crs.Geocentric:
			u.heightColumns = append(u.heightColumns, c.index)
		case schemas.Classify(string(c.Role)).Uncertain:
			u.columns = append(u.columns, c.index)
		}
	}
}

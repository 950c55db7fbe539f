package columns

import (
	"slices"

	"github.com/trigpoint/trigpoint/schemas"
)

// This file settles what a header means from the cells around it.

func (b *Binder) applyUnits() {
	for i, cell := range b.table.Units[:min(len(b.table.Units), len(b.columns))] {
		if b.table.Header[i] != "" && schemas.Qualifies(cell) {
			b.columns[i].Qualify(b.table.Header[i], cell)
		}
	}
}

// applyGroups takes a heading over the header to span the columns of one kind that follow.
// A bare unit counts only in a row with no label, or it could be a title's value.
func (b *Binder) applyGroups() {
	groups := b.table.Groups
	for start := 1; start < min(len(groups), len(b.columns)); start++ {
		group := groups[start]
		if !schemas.NamesGroup(group) && (groups[0] != "" || !schemas.Qualifies(group)) {
			continue
		}
		over, kind := schemas.Classify("x ("+group+")"), kindOf(&b.columns[start])
		isAngular := arcSecondsIn[over.Unit] != 0 || over.Unit == schemas.Sexagesimal
		if kind == otherColumn || kind != sigmaColumn && (over.Uncertain || isAngular != (kind == angleColumn)) {
			continue
		}
		if role := b.columns[start].Role; schemas.Classify(group).Role == schemas.RoleHeight && role != schemas.RoleHeight && role != schemas.RoleZ {
			continue
		}
		for i := start; i < len(b.columns) && kindOf(&b.columns[i]) == kind && (i == start || i >= len(groups) || groups[i] == ""); i++ {
			b.columns[i].Qualify(b.table.Header[i], group)
		}
	}
}

type columnKind uint8

const (
	otherColumn columnKind = iota
	angleColumn
	lengthColumn
	sigmaColumn
)

func kindOf(c *column) columnKind {
	switch c.Role {
	case schemas.RoleLat, schemas.RoleLon:
		return angleColumn
	case schemas.RoleEasting, schemas.RoleNorthing, schemas.RoleHeight, schemas.RoleX, schemas.RoleY, schemas.RoleZ:
		return lengthColumn
	}
	if c.Uncertain && c.Role != schemas.RoleMajorAzimuth {
		return sigmaColumn
	}
	return otherColumn
}

// settleRings reads the O of "Longitude (O)" as west, unless the latitude has one too.
func (b *Binder) settleRings() {
	if slices.ContainsFunc(b.columns, func(c column) bool { return c.Role == schemas.RoleLat && c.Ring }) {
		return
	}
	for i := range b.columns {
		if c := &b.columns[i]; c.Role == schemas.RoleLon && c.Ring {
			c.Negated = true
		}
	}
}

// settleAngleParts reads the S of "Latitude (S)" as seconds only where there
// are minutes too. Elsewhere it means southward.
func (b *Binder) settleAngleParts() {
	for i := range b.columns {
		c := &b.columns[i]
		if c.Role == "lat_sec" && c.Negated && !slices.ContainsFunc(b.columns, func(other column) bool { return other.Role == "lat_min" }) {
			c.Role = schemas.RoleLat
		}
	}
}

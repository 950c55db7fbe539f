package columns

import (
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
)

// Placement is where a point lies in relation to the areas of use.
type Placement uint8

// The placements. Near is outside, but no farther than a zone is often extended.
const (
	Outside Placement = iota
	Near
	Inside
)

// Place says where a position lies in relation to an area.
func Place(area *crs.Area, p *geodesy.Point) Placement {
	if area.Holds(p.Lon(), p.Lat()) {
		return Inside
	}
	middle := geodesy.Degrees(area.West + area.Width()/2)
	if area.Holds(middle, p.Lat()) && (p.Lon()-middle).Signed().Abs() < geodesy.Degrees(area.Width()) {
		return Near
	}
	return Outside
}

// mistake is another way to read the same columns, and what to do if it is the right one.
type mistake struct {
	points      Points
	fix, advice string
	// ofUnit marks a mistake that can carry a point just beyond a long zone back into it, by chance.
	ofUnit bool
}

// CheckArea asks when most of the first points lie outside the areas of use,
// and one common mistake would explain it. It passes geographic points to place,
// and looks only at the rows that pass the filter, if there is one.
func (b *Binder) CheckArea(p *Points, areas string, place func(*geodesy.Point) Placement, filter func(*schemas.Row) bool) error {
	if b.options.NoAreaCheck || p.System.Kind == crs.Local {
		return nil
	}
	asRead := b.tally(p, place, filter)
	for _, m := range b.mistakes(p) {
		mended := b.tally(&m.points, place, filter)
		rows, excused := max(asRead.readable, mended.readable), asRead.inside
		if m.ofUnit {
			excused += asRead.near
		}
		if 2*excused < rows && 2*mended.inside > rows {
			return fmt.Errorf("%d of the first %d points lie outside the area of %s, but inside it %s; if so, %s; if the file is right as it is, use --no-area-check",
				rows-asRead.inside, rows, areas, m.fix, m.advice)
		}
	}
	return nil
}

type placements struct{ readable, near, inside int }

func (b *Binder) tally(p *Points, place func(*geodesy.Point) Placement, filter func(*schemas.Row) bool) (count placements) {
	toGeographic := p.System.ToGeographic()
	for i := range b.table.Sample {
		var point geodesy.Point
		if row := &b.table.Sample[i]; filter != nil && !filter(row) || p.readPosition(row, &point) != nil {
			continue
		}
		point.Warnings = nil
		// The only warning on the way is for X, Y, Z far from the surface, which is no place in an area.
		if count.readable++; toGeographic.Apply(&point) != nil || len(point.Warnings) > 0 {
			continue
		}
		switch place(&point) {
		case Inside:
			count.inside++
		case Near:
			count.near++
		}
	}
	return count
}

func (b *Binder) mistakes(p *Points) []mistake {
	swapped := *p
	if p.System.Kind == crs.Geographic {
		swapped.lat, swapped.lon = p.lon, p.lat
		swapped.lat.format, swapped.lon.format = p.lat.format, p.lon.format
		swap := fmt.Sprintf("use --columns %s=%d,%s=%d", b.sided("lat"), p.lon.position, b.sided("lon"), p.lat.position)
		negated, both := *p, swapped
		negated.lon.format.Negated = !p.lon.format.Negated
		both.lon.format = negated.lon.format
		negate := "the longitudes are positive west: use --west-positive"
		if p.lon.format.Negated {
			negate = "the longitudes are not positive west: drop --west-positive, or the W from the header"
		}
		return []mistake{
			{points: negated, fix: "with the sign of longitude changed", advice: negate},
			{points: swapped, fix: "with latitude and longitude swapped", advice: swap},
			{points: both, fix: "with latitude and longitude swapped and the sign of longitude changed", advice: swap + "; also " + negate},
		}
	}
	rescaled, factor := *p, internationalFoot
	unit := mistake{fix: "if the coordinates are feet, not metres", advice: "use --unit us-ft or --unit int-ft", ofUnit: true}
	if p.axes[0].unit < 0.5 {
		factor, unit.fix, unit.advice = 1/internationalFoot, "if the coordinates are metres, not feet", "use --unit m"
	}
	for axis := range rescaled.axes {
		rescaled.axes[axis].unit *= factor
	}
	if unit.points = rescaled; p.System.Kind == crs.Geocentric {
		return []mistake{unit}
	}
	swapped.axes[0], swapped.axes[1] = p.axes[1], p.axes[0]
	advice := fmt.Sprintf("use --columns %s=%d,%s=%d", b.sided("easting"), p.axes[1].position, b.sided("northing"), p.axes[0].position)
	if b.options.Layout != "" {
		advice = "swap n and e in --layout"
	}
	return []mistake{{points: swapped, fix: "with easting and northing swapped", advice: advice}, unit}
}

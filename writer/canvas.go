package writer

import (
	"cmp"
	"math"
	"strconv"

	"github.com/trigpoint/trigpoint/schemas"
)

// canvas takes positions to the drawing, with north up and one scale for both axes.
type canvas struct {
	west, north, perMetre, left, top float64
	// metres are those in a unit of each coordinate.
	metres [2]float64
	// middle is the longitude that others are taken nearest to, so that the antimeridian cuts nothing.
	middle     float64
	geographic bool
}

func (c *canvas) plane(at [2]float64) (east, north float64) {
	if c.geographic {
		at[0] = math.Remainder(at[0]-c.middle, 360)
	}
	return at[0] * c.metres[0], at[1] * c.metres[1]
}

func (c *canvas) place(at [2]float64) (x, y float64) {
	east, north := c.plane(at)
	return tenths(c.left + (east-c.west)*c.perMetre), tenths(c.top + (c.north-north)*c.perMetre)
}

func tenths(value float64) float64 { return math.Round(value*10) / 10 }

func newCanvas(positions [][2]float64, geographic bool) (c *canvas, height float64) {
	c = &canvas{metres: [2]float64{1, 1}, geographic: geographic}
	if geographic {
		const metresPerDegree = 111.2e3
		var sin, cos, lat float64
		for _, at := range positions {
			sin, cos, lat = sin+math.Sin(at[0]*math.Pi/180), cos+math.Cos(at[0]*math.Pi/180), lat+at[1]/float64(len(positions))
		}
		c.middle, c.metres = math.Atan2(sin, cos)*180/math.Pi, [2]float64{metresPerDegree * max(math.Cos(lat*math.Pi/180), 0.01), metresPerDegree}
	}
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, at := range positions {
		x, y := c.plane(at)
		west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
	}
	c.west, c.north = west, north
	c.perMetre = 1 / max((east-west)/(drawingWidth-2*drawingMargin), (north-south)/(drawingHeight-2*drawingMargin), 1e-5)
	height = math.Ceil(max((north-south)*c.perMetre+2*drawingMargin, 260))
	c.left, c.top = (drawingWidth-(east-west)*c.perMetre)/2, (height-(north-south)*c.perMetre)/2
	return c, height
}

// bar is a round length of at most that many units of the drawing.
func bar(perMetre, most float64) scaleBar {
	metres := roundStep(most / perMetre)
	return scaleBar{tenths(metres * perMetre), length(metres)}
}

// roundStep is the greatest of 1, 2 and 5 times a power of ten that is at most that.
func roundStep(most float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(most))))
	for _, step := range []float64{5, 2} {
		if step*decade <= most {
			return step * decade
		}
	}
	return decade
}

// tick is a line of the grid, with its coordinate.
type tick struct {
	At    float64
	Label string
}

// ticks gives round coordinates across the drawing and down it, in the system's own units.
func (c *canvas) ticks(plot *schemas.Plot, height float64) (across, down []tick) {
	const spacing, clearance = 170, 30
	for axis, extent := range [2]float64{drawingWidth, height} {
		// start is the coordinate at the left or the top edge, and slope its change with each unit of the drawing.
		start, slope := c.west-c.left/c.perMetre, 1/c.perMetre
		if axis == 1 {
			start, slope = c.north+c.top/c.perMetre, -slope
		}
		perMetre := cmp.Or(plot.PerMetre[axis], 1) / c.metres[axis]
		start, slope = start*perMetre, slope*perMetre
		if c.geographic && axis == 0 {
			start += c.middle
		}
		step := roundStep(math.Abs(slope) * spacing)
		decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
		lowest := math.Ceil(min(start, start+slope*extent) / step)
		for n := range 40 {
			value := (lowest + float64(n)) * step
			at := (value - start) / slope
			if !(at > clearance && at < extent-clearance) || c.geographic && axis == 1 && math.Abs(value) > 90 {
				continue
			}
			own := tick{tenths(at), c.label(value, decimals, axis)}
			if axis == 0 {
				across = append(across, own)
			} else {
				down = append(down, own)
			}
		}
	}
	return across, down
}

func (c *canvas) label(value float64, decimals, axis int) string {
	if !c.geographic {
		return strconv.FormatFloat(value+0, 'f', decimals, 64)
	}
	value = math.Remainder(value, 360)
	letters := [2]string{"EW", "NS"}[axis]
	if value < 0 {
		letters = letters[1:]
	}
	return strconv.FormatFloat(math.Abs(value), 'f', decimals, 64) + "°" + letters[:1]
}

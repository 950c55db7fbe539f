package grid

import (
	"math"

	"github.com/trigpoint/trigpoint/geodesy"
)

// sample is a band's value at a place, and its change per degree toward east and north.
type sample struct{ value, east, north float64 }

// slopes gives the changes per metre. At a pole a degree of longitude has no length, and the slope along it no meaning.
func (s sample) slopes(e geodesy.Ellipsoid, lat geodesy.Angle) (east, north float64) {
	east, north = e.MetresPerRadian(lat, 0)
	return s.east / float64(geodesy.Degree) / max(east, 1), s.north / float64(geodesy.Degree) / north
}

// cell is the four nodes around a place, and the place within them.
type cell struct {
	southWest, southEast, northWest, northEast []float32
	x, y                                       float64
}

func (p *place) node(column, row int) []float32 {
	if column >= p.columns {
		column -= p.columns
	}
	start := (row*p.columns + column) * p.bands
	return p.values[start : start+p.bands]
}

func (p *place) cell() cell {
	lastColumn := p.columns - 2
	if p.wraps {
		lastColumn++
	}
	column, row := max(0, min(int(p.x), lastColumn)), max(0, min(int(p.y), p.rows-2))
	return cell{
		p.node(column, row), p.node(column+1, row), p.node(column, row+1), p.node(column+1, row+1),
		p.x - float64(column), p.y - float64(row),
	}
}

// bilinear gives the changes per cell. It is NaN if any of the nodes has no data.
func (c *cell) bilinear(band int) sample {
	south, north := float64(c.southWest[band]), float64(c.northWest[band])
	southRise, northRise := float64(c.southEast[band])-south, float64(c.northEast[band])-north
	south, north = south+c.x*southRise, north+c.x*northRise
	return sample{south + c.y*(north-south), southRise + c.y*(northRise-southRise), north - south}
}

// stated interpolates an accuracy. A node with zero or less does not know its own, and then nor does the cell.
func (c *cell) stated(band int) float64 {
	if !(c.southWest[band] > 0 && c.southEast[band] > 0 && c.northWest[band] > 0 && c.northEast[band] > 0) {
		return math.NaN()
	}
	return c.bilinear(band).value
}

// sample interpolates as the file asks.
func (p *place) sample(c *cell, band int) (s sample) {
	if p.biquadratic && p.columns > 2 && p.rows > 2 {
		s = p.quadratic(band)
	} else {
		s = c.bilinear(band)
	}
	return sample{s.value, s.east / p.lonStep, s.north / p.latStep}
}

// quadratic fits parabolas through the nine nodes around the nearest, as NADCON 5 does
// (NOAA Technical Memorandum NOS NGS 84).
func (p *place) quadratic(band int) sample {
	nearest := func(at float64, count int) int { return max(1, min(int(math.Ceil(at-0.5)), count-2)) }
	column, row := nearest(p.x, p.columns), nearest(p.y, p.rows)
	var values, slopes [3]float64
	for i := range 3 {
		nodes := [3]float64{float64(p.node(column-1, row-1+i)[band]), float64(p.node(column, row-1+i)[band]), float64(p.node(column+1, row-1+i)[band])}
		values[i], slopes[i] = parabola(nodes, p.x-float64(column))
	}
	value, north := parabola(values, p.y-float64(row))
	east, _ := parabola(slopes, p.y-float64(row))
	return sample{value, east, north}
}

// parabola passes through the values at -1, 0 and 1.
func parabola(f [3]float64, at float64) (value, slope float64) {
	rise, bend := (f[2]-f[0])/2, f[0]-2*f[1]+f[2]
	return f[1] + at*(rise+at*bend/2), rise + at*bend
}

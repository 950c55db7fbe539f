package blocks

import (
	"errors"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// Joint is the covariance between two stations of a network, or of one with itself. The first's errors are its rows.
// Positions are along each station's east, north and up, and velocities along X, Y and Z.
type Joint struct{ Positions, PositionVelocity, VelocityPosition, Velocities geodesy.Matrix }

// JointOf takes the stations' places in the network, and the ellipsoid that says which way is up.
func JointOf(network schemas.Network, first, second int, ellipsoid geodesy.Ellipsoid) Joint {
	whole := network.Covariance(first, second)
	quarter := func(row, column int) (m geodesy.Matrix) {
		for i := range m {
			m[i] = [3]float64(whole[row+i][column:])
		}
		return m
	}
	frame := func(station int) geodesy.Matrix {
		_, position := network.Station(station)
		if position == [3]float64{} {
			return geodesy.Identity()
		}
		lon, lat, _ := ellipsoid.Geodetic(position)
		return geodesy.LocalFrame(lon, lat)
	}
	rows, columns := frame(first), frame(second).Transpose()
	return Joint{rows.Mul(quarter(0, 0)).Mul(columns), rows.Mul(quarter(0, 3)), quarter(3, 0).Mul(columns), quarter(3, 3)}
}

var errNetworkLeft = errors.New("its covariance is that of its own stations, and the points have been transformed since; " +
	"convert it with --pairs all --out-cross-covariance FILE, and give that file")

var errNetworkOnGrid = errors.New("its covariance is along geocentric axes, and the points are on a plane; " +
	"convert it to their system with --pairs all --out-cross-covariance FILE, and give that file")

// readNetwork passes on the blocks of a network that stands in for a table of them.
func readNetwork(network schemas.Network, subject Subject, use func(from, to []byte, block geodesy.Matrix) error) error {
	system := subject.System
	switch {
	case system.Kind == crs.Projected || system.Kind == crs.Local:
		return errNetworkOnGrid
	case subject.AreTransformed:
		return errNetworkLeft
	}
	scale := results.PerMetre(system)
	toTable := geodesy.Diagonal(scale[0], scale[1], scale[2])
	for first := range network.Len() {
		for second := first + 1; second < network.Len(); second++ {
			from, _ := network.Station(first)
			to, _ := network.Station(second)
			block := JointOf(network, first, second, system.Datum.Ellipsoid).Positions
			if err := use([]byte(from), []byte(to), toTable.Mul(block).Mul(toTable)); err != nil {
				return err
			}
		}
	}
	return nil
}

// Alike allows for the rounding of a block that is listed in both directions.
func Alike(a, b geodesy.Matrix) bool {
	var size, difference float64
	for i := range a {
		size += geodesy.Vector(a[i]).Norm()
		difference += geodesy.Vector(a[i]).Sub(b[i]).Norm()
	}
	return difference <= 1e-6*size
}

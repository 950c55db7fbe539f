package sinex

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// Table gives the stations as CSV, one a row, so that they go the way of any other points.
func (s *Solution) Table() []byte {
	header := strings.Split("id,x (m),y (m),z (m),sd_x (m),sd_y (m),sd_z (m),corr_xy,corr_xz,corr_yz,epoch", ",")
	hasVelocities := slices.ContainsFunc(s.stations, func(s *station) bool { return s.parameters[3] != nil })
	if hasVelocities {
		header = append(header, "vel_x (m/yr)", "vel_y (m/yr)", "vel_z (m/yr)", "sd_vel_x (m/yr)", "sd_vel_y (m/yr)", "sd_vel_z (m/yr)")
	}
	rows := [][]string{append(header, "domes", "description")}
	for i, station := range s.stations {
		cov := s.Covariance(i, i)
		row := append([]string{station.id}, station.cells(0, &cov)...)
		for _, axes := range [3][2]int{{0, 1}, {0, 2}, {1, 2}} {
			a, b := axes[0], axes[1]
			row = append(row, text(cov[a][b]/math.Sqrt(cov[a][a]*cov[b][b]), sigmaDigits))
		}
		row = append(row, station.epoch())
		if hasVelocities {
			row = append(row, station.cells(3, &cov)...)
		}
		rows = append(rows, append(row, station.domes, station.description))
	}
	var table bytes.Buffer
	// Writing to memory cannot fail.
	_ = csv.NewWriter(&table).WriteAll(rows)
	return bytes.ToValidUTF8(table.Bytes(), []byte("?"))
}

// The significant digits of an estimate are all that the format has. Those of a sigma keep the covariance whole.
const valueDigits, sigmaDigits = 15, 12

// cells has three values and their sigmas, from the first of those axes.
func (s *station) cells(first int, cov *[6][6]float64) []string {
	cells := make([]string, 6)
	for k, p := range s.parameters[first : first+3] {
		if p != nil {
			cells[k], cells[3+k] = text(p.value, valueDigits), text(math.Sqrt(cov[first+k][first+k]), sigmaDigits)
		}
	}
	return cells
}

func (s *station) epoch() string {
	if x := s.parameters[0]; x != nil && x.epoch != 0 {
		return strconv.FormatFloat(x.epoch, 'f', 6, 64)
	}
	return ""
}

// text is blank for what is not a number.
func text(value float64, digits int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// Len implements schemas.Network.
func (s *Solution) Len() int { return len(s.stations) }

// Station implements schemas.Network.
func (s *Solution) Station(index int) (id string, position [3]float64) {
	for axis, p := range s.stations[index].parameters[:3] {
		if p != nil {
			position[axis] = p.value
		}
	}
	return s.stations[index].id, position
}

// Index implements schemas.Network, for the rows of Table.
func (s *Solution) Index(row *schemas.Row) int { return row.Line - 2 }

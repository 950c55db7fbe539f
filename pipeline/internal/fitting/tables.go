package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// local turns a misfit at a point to east, north and up.
func (f *Fitter) local(p *commonPoint, misfit geodesy.Vector) geodesy.Vector {
	if f.planar {
		return misfit
	}
	lon, lat, _ := geographic(f.systems[1], p.To)
	return geodesy.LocalFrame(lon, lat).Apply(misfit)
}

// misfits gives a point's residual and leave-one-out error. For a point that was excluded, they are the same thing.
func (f *Fitter) misfits(p *commonPoint) (residual, leftOut geodesy.Vector) {
	if p.excluded {
		if residual = f.local(p, p.To.Sub(f.transform(p.From))); !f.model.UsesHeights {
			residual[2] = 0
		}
		return residual, residual
	}
	return f.local(p, p.check.Residual), f.local(p, p.check.LeftOut)
}

// Residuals lists every row of the common points, in metres.
func (f *Fitter) Residuals() *results.Table {
	var list results.List
	list.Add(schemas.Label, "id")
	for _, name := range []string{"residual", "leave_one_out"} {
		if list.Add(schemas.Length, name+"_e", name+"_n"); !f.planar || f.heights != nil {
			list.Add(schemas.Length, name+"_u")
		}
		list.Add(schemas.Length, name)
	}
	if f.shifts != nil {
		list.Add(schemas.Length, "shift_x", "shift_y", "shift_z")
		list.Add(schemas.ArcSeconds, "change_lat_arcsec", "change_lon_arcsec")
		list.Add(schemas.Length, "change_height", "distortion_n", "distortion_e", "distortion_u")
	}
	list.Add(schemas.Label, "status", "note")
	var mean geodesy.Vector
	if f.shifts != nil {
		mean = f.shifts.Mean()
	}
	return &results.Table{Columns: list, Rows: func(yield func([]schemas.Value) bool) {
		for _, p := range f.rows {
			if !yield(f.residualRow(p, len(list), mean)) {
				return
			}
		}
	}}
}

func (f *Fitter) residualRow(p *commonPoint, width int, meanShift geodesy.Vector) (row results.Row) {
	status, note := string(schemas.OK), ""
	switch {
	case p.excluded:
		status, note = "excluded", "left out of the fit"
	case p.fault != nil:
		status, note = string(schemas.Rejected), p.fault.Error()
	case p.check.Outlier:
		status, note = "outlier", "disagrees with the other points by more than their scatter allows; still in the fit"
	}
	if row.Text(p.ID); p.fault == nil {
		residual, leftOut := f.misfits(p)
		ups := [2]float64{residual[2], leftOut[2]}
		if f.heights != nil {
			ups[0], ups[1] = f.heightMisfits(p)
		}
		for i, misfit := range [2]geodesy.Vector{residual, leftOut} {
			if row.Numbers(misfit[0], misfit[1]); !f.planar || f.heights != nil {
				row.Number(ups[i])
			}
			row.Number(misfit.Norm())
		}
	}
	if p.fault == nil && f.shifts != nil {
		shift := p.To.Sub(p.From)
		lon, lat, height := geographic(f.systems[0], p.From)
		newLon, newLat, newHeight := geographic(f.systems[1], p.To)
		distortion := f.local(p, shift.Sub(meanShift))
		row.Numbers(shift[0], shift[1], shift[2], (newLat - lat).ArcSeconds(), (newLon - lon).Signed().ArcSeconds(), newHeight-height, distortion[1], distortion[0], distortion[2])
	}
	row.Blanks(width - 2 - len(row))
	row.Text(status)
	row.Text(note)
	return row
}

// tabulate shows the residuals in the summary: all of a few points, and the worst of many.
func (f *Fitter) tabulate() {
	const shown = 30
	table := f.Residuals()
	if f.model.Quality.Redundancy == 0 && f.shifts == nil && f.heights == nil && len(f.job.Exclude) == 0 {
		return
	}
	rows, title := slices.Collect(table.Rows), "Residuals in metres (given less fitted)"
	if size := slices.IndexFunc(table.Columns, func(c schemas.Column) bool { return c.Name == "leave_one_out" }); len(rows) > shown {
		slices.SortStableFunc(rows, func(a, b []schemas.Value) int { return cmp.Compare(b[size].Number, a[size].Number) })
		rows, title = rows[:shown], fmt.Sprintf("The %d largest of %d residuals, in metres; --residuals FILE has all", shown, len(rows))
	}
	text := [][]string{nil}
	for _, column := range table.Columns {
		text[0] = append(text[0], column.Name)
	}
	for _, row := range rows {
		text = append(text, writer.Preview(table.Columns, row, &f.job.Writing))
	}
	for i := range text {
		if text[i] = text[i][:len(text[i])-1]; f.shifts != nil {
			// Weighted shifts are exact at each station, so its residual is nil.
			text[i] = slices.Delete(text[i], 1, 5)
		}
	}
	if f.shifts != nil && len(rows) == len(f.rows) {
		title = "Stations, in metres and arc-seconds"
	}
	f.file.Tables = append(f.file.Tables, schemas.TextTable{Title: title, Rows: text})
}

// Plot draws each point's residual or, for weighted shifts, its leave-one-out error.
func (f *Fitter) Plot() *schemas.Plot {
	plot := new(results.NewPlot(schemas.ResidualPlot, f.systems[1], !f.planar))
	for _, p := range f.used {
		vector, leftOut := f.misfits(p)
		if f.shifts != nil && !math.IsNaN(leftOut[0]) {
			vector = leftOut
		}
		mark := schemas.Mark{ID: flow.ShortID([]byte(p.ID)), Row: p.line, At: [2]float64(p.To[:2]), Vector: [2]float64(vector[:2]), Flagged: p.check.Outlier}
		if !f.planar {
			lon, lat, _ := geographic(f.systems[1], p.To)
			mark.At = [2]float64{lon.Degrees(), lat.Degrees()}
		}
		if f.model.Quality.Redundancy == 0 {
			mark.Vector = [2]float64{}
		}
		plot.Add(&mark)
	}
	return plot
}

// checkLines compares straight lines between common points in the two datums.
func (f *Fitter) checkLines(ctx context.Context) error {
	byID := map[string][]*commonPoint{}
	for _, p := range f.rows {
		byID[p.ID] = append(byID[p.ID], p)
	}
	rows := [][]string{{"from", "to", "distance", "azimuth", "vertical_angle", "change_distance", "change_ppm", "change_azimuth_arcsec", "change_vertical_angle_arcsec"}}
	err := flow.EachLine(ctx, f.job.CheckLines, &f.job.Reading, func(row *schemas.Row, fields [2]decode.Field) error {
		var ends [2]*commonPoint
		for i, field := range fields {
			found := byID[string(field.Name(row))]
			if len(found) != 1 || found[0].fault != nil || found[0] == ends[0] {
				return field.Fault(row, errCheckPoint)
			}
			ends[i] = found[0]
		}
		before, after := f.inSpace(ends[0].From, ends[1].From.Sub(ends[0].From)), f.inSpace(ends[0].From, ends[1].To.Sub(ends[0].To))
		change := after.Distance.Value - before.Distance.Value
		rows = append(rows, []string{
			ends[0].ID, ends[1].ID, fmt.Sprintf("%.4f", before.Distance.Value), fmt.Sprintf("%.7f", before.Azimuth.Angle().Degrees()),
			fmt.Sprintf("%.7f", 90-before.Zenith.Angle().Degrees()), fmt.Sprintf("%.4f", change), fmt.Sprintf("%.3f", 1e6*change/before.Distance.Value),
			fmt.Sprintf("%.4f", (after.Azimuth.Angle() - before.Azimuth.Angle()).Signed().ArcSeconds()), fmt.Sprintf("%.4f", (before.Zenith.Angle() - after.Zenith.Angle()).ArcSeconds()),
		})
		return nil
	})
	if err != nil {
		return err
	}
	f.file.Tables = append(f.file.Tables, schemas.TextTable{Title: "Check lines: each in the source datum, and the target's less that", Rows: rows})
	return nil
}

var errCheckPoint = errors.New("each end must be a different common point, sound and with an id of its own; correct the cell")

// inSpace measures a line in one datum's coordinates. As in Vincenty's memorandum, both are
// seen from the same horizon, the source's, so that only the line itself can differ.
func (f *Fitter) inSpace(start, vector geodesy.Vector) line.Measures {
	frame := line.NewFrame(f.systems[0].Datum.Ellipsoid, nil)
	var ends [2]line.Station
	for i, xyz := range [2]geodesy.Vector{start, start.Add(vector)} {
		ends[i].Lon, ends[i].Lat, ends[i].Height = geographic(f.systems[0], xyz)
	}
	return frame.Inverse(line.Terrain, &ends[0], &ends[1])
}

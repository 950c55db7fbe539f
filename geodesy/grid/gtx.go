package grid

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
)

var errUnknownFormat = errors.New("it is not an NTv2 (.gsb), GeoTIFF (.tif) or GTX (.gtx) grid")

// readGTX reads NOAA's VDatum format: a big-endian header of the south-west
// node, the spacing and the size, then rows from the south. It has no signature.
func (g *Grid) readGTX(file *io.SectionReader) error {
	const headerBytes, noData = 40, float32(-88.8888)
	var header struct {
		South, West, LatStep, LonStep float64
		Rows, Columns                 int32
	}
	if binary.Read(io.NewSectionReader(file, 0, headerBytes), binary.BigEndian, &header) != nil ||
		!(math.Abs(header.South) <= 100 && math.Abs(header.West) <= 360 && header.LatStep > 1e-9 && header.LatStep <= 90) {
		return errUnknownFormat
	}
	if float64(header.Rows)*float64(header.Columns)*4 > float64(file.Size()-headerBytes) {
		return errTruncated
	}
	s := &subgrid{
		west: header.West, south: header.South, lonStep: header.LonStep, latStep: header.LatStep,
		columns: int(header.Columns), rows: int(header.Rows), bands: 1,
	}
	if err := g.allocate(s); err != nil {
		return err
	}
	g.Kind = Geoid
	g.insert(s, "", "")
	return eachRow(file, headerBytes, s.rows, 4*s.columns, func(row int, data []byte) {
		for column := range s.columns {
			value := math.Float32frombits(binary.BigEndian.Uint32(data[4*column:]))
			// Some files mark no data with a huge value instead.
			if value == noData || value > 1000 || value < -1000 {
				value = float32(math.NaN())
			}
			s.values[row*s.columns+column] = value
		}
	})
}

// eachRow reads rows of equal length one at a time, so that a large grid is never in memory twice.
func eachRow(file *io.SectionReader, offset int64, rows, rowBytes int, use func(row int, data []byte)) error {
	data := make([]byte, rowBytes)
	for row := range rows {
		if _, err := io.ReadFull(io.NewSectionReader(file, offset+int64(row)*int64(rowBytes), int64(rowBytes)), data); err != nil {
			return errTruncated
		}
		use(row, data)
	}
	return nil
}

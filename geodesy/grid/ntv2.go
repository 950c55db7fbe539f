package grid

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// An NTv2 file is an overview header, then for each subgrid a header and its
// nodes (Geodetic Survey of Canada, "NTv2 Developer's Guide", 1995). A header
// is eleven records of an 8-byte name and an 8-byte value. Files disagree on
// the names, so records are taken by position.
const (
	ntv2Records     = 11
	ntv2RecordBytes = 16
	ntv2HeaderBytes = ntv2Records * ntv2RecordBytes
)

type ntv2Header struct {
	data  []byte
	order binary.ByteOrder
}

func (h ntv2Header) value(record int) []byte { return h.data[record*ntv2RecordBytes+8:][:8] }

func (h ntv2Header) whole(record int) int { return int(int32(h.order.Uint32(h.value(record)))) }

func (h ntv2Header) real(record int) float64 {
	return math.Float64frombits(h.order.Uint64(h.value(record)))
}

func (h ntv2Header) text(record int) string { return strings.Trim(string(h.value(record)), " \x00") }

func (g *Grid) readNTv2(file *io.SectionReader) error {
	data, err := readAt(file, 0, ntv2HeaderBytes)
	if err != nil {
		return err
	}
	overview := ntv2Header{data, binary.LittleEndian}
	if overview.whole(0) != ntv2Records {
		overview.order = binary.BigEndian
	}
	arcSeconds := map[string]float64{"SECONDS": 1, "MINUTES": 60, "DEGREES": 3600}[strings.ToUpper(overview.text(3))]
	count := overview.whole(2)
	switch {
	case overview.whole(0) != ntv2Records || arcSeconds == 0:
		return errors.New("its header is not that of a binary NTv2 file")
	case count > maxSubgrids:
		return fmt.Errorf("it claims more subgrids than the limit of %d", maxSubgrids)
	}
	g.Kind = Horizontal
	g.SourceAxes, g.TargetAxes = [2]float64{overview.real(7), overview.real(8)}, [2]float64{overview.real(9), overview.real(10)}

	type entry struct {
		*subgrid
		name, parent string
	}
	var pending []entry
	for offset := int64(ntv2HeaderBytes); len(pending) < count; {
		if data, err = readAt(file, offset, ntv2HeaderBytes); err != nil {
			return err
		}
		header := ntv2Header{data, overview.order}
		s, err := g.readNTv2Subgrid(file, offset+ntv2HeaderBytes, header, arcSeconds)
		if err != nil {
			return err
		}
		s.accuracyIsAngular = hasAngularAccuracy(overview, s)
		pending = append(pending, entry{s, header.text(0), header.text(1)})
		offset += ntv2HeaderBytes + int64(s.rows*s.columns)*ntv2RecordBytes
	}
	// A child may come before its parent in the file.
	for before := 0; len(pending) != before; {
		before = len(pending)
		var waiting []entry
		for _, e := range pending {
			if strings.EqualFold(e.parent, "NONE") || e.parent == "" || g.named[e.parent] != nil {
				g.insert(e.subgrid, e.name, e.parent)
			} else {
				waiting = append(waiting, e)
			}
		}
		pending = waiting
	}
	if len(pending) > 0 {
		return fmt.Errorf("its subgrid %q names a parent, %q, that it lacks", pending[0].name, pending[0].parent)
	}
	return nil
}

// hasAngularAccuracy reports the grids whose accuracies are in arc-seconds, as their GeoTIFF twins state, though the guide
// has metres: those of Australia and New Zealand, France, Britain, Switzerland and Portugal. The file itself does not say.
func hasAngularAccuracy(overview ntv2Header, s *subgrid) bool {
	version, source := overview.text(4), overview.text(5)
	isNational := slices.Contains([]string{"NTF", "OSGB36", "CH1903", "DATUM73", "DATUMLX"}, source) || strings.HasPrefix(version, "IGP")
	return isNational || s.west > 90 && s.south < 0
}

// readNTv2Subgrid turns the format's longitudes and shifts, which are positive
// west, and its rows, which run from the east, the usual way round.
func (g *Grid) readNTv2Subgrid(file *io.SectionReader, offset int64, header ntv2Header, arcSeconds float64) (*subgrid, error) {
	degrees := func(record int) float64 { return header.real(record) * arcSeconds / 3600 }
	s := &subgrid{south: degrees(4), west: -degrees(7), latStep: degrees(8), lonStep: degrees(9), bands: 4}
	rows, columns := math.Round((degrees(5)-s.south)/s.latStep)+1, math.Round((-degrees(6)-s.west)/s.lonStep)+1
	if nodes := float64(header.whole(10)); rows*columns != nodes || !(rows > 0) {
		return nil, fmt.Errorf("the extent of its subgrid %q does not match its count of nodes", header.text(0))
	} else if nodes*ntv2RecordBytes > float64(file.Size()-offset) {
		return nil, errTruncated
	}
	s.rows, s.columns = int(rows), int(columns)
	if err := g.allocate(s); err != nil {
		return nil, err
	}
	return s, eachRow(file, offset, s.rows, s.columns*ntv2RecordBytes, func(row int, data []byte) {
		for fromEast := range s.columns {
			field := func(i int) float32 {
				return math.Float32frombits(header.order.Uint32(data[fromEast*ntv2RecordBytes+4*i:]))
			}
			node := s.values[(row*s.columns+s.columns-1-fromEast)*s.bands:]
			node[latShift], node[lonShift] = field(0)*float32(arcSeconds), -field(1)*float32(arcSeconds)
			node[latAccuracy], node[lonAccuracy] = field(2), field(3)
		}
	})
}

package testenv

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Lattice is a synthetic grid. Angles are degrees.
type Lattice struct {
	Name, Parent      string
	West, South, Step float64
	Columns, Rows     int
	// Value gives a node's bands: a geoid height; or the latitude and the
	// eastward longitude shift in arc-seconds, and their accuracies in metres.
	Value func(lon, lat float64) []float32
	// Type, if set, is a GeoTIFF image's, and then Bands has each band's name and unit, with a colon between.
	Type  string
	Bands []string
}

func (l *Lattice) at(column, row int) []float32 {
	return l.Value(l.West+float64(column)*l.Step, l.South+float64(row)*l.Step)
}

// put writes fixed-size values to memory, which cannot fail.
func put[T comparable](out *bytes.Buffer, order binary.ByteOrder, values ...T) {
	_ = binary.Write(out, order, values)
}

// GTX encodes a geoid.
func GTX(l Lattice) []byte {
	var out bytes.Buffer
	put(&out, binary.BigEndian, l.South, l.West, l.Step, l.Step)
	put(&out, binary.BigEndian, int32(l.Rows), int32(l.Columns))
	for node := range l.Rows * l.Columns {
		put(&out, binary.BigEndian, l.at(node%l.Columns, node/l.Columns)[0])
	}
	return out.Bytes()
}

// NTv2 encodes shift grids.
func NTv2(order binary.ByteOrder, lattices ...Lattice) []byte {
	var out bytes.Buffer
	text := func(key, value string) { fmt.Fprintf(&out, "%-8s%-8s", key, value) }
	whole := func(key string, value int) {
		fmt.Fprintf(&out, "%-8s", key)
		put(&out, order, int32(value), 0)
	}
	reals := func(keys []string, values ...float64) {
		for i, key := range keys {
			fmt.Fprintf(&out, "%-8s", key)
			put(&out, order, values[i])
		}
	}
	whole("NUM_OREC", 11)
	whole("NUM_SREC", 11)
	whole("NUM_FILE", len(lattices))
	text("GS_TYPE", "SECONDS")
	text("VERSION", "NTv2.0")
	text("DATUM_F", "OLD")
	text("DATUM_T", "NEW")
	reals([]string{"MAJOR_F", "MINOR_F", "MAJOR_T", "MINOR_T"}, 0, 0, 0, 0)
	for _, l := range lattices {
		if text("SUB_NAME", l.Name); l.Parent == "" {
			l.Parent = "NONE"
		}
		text("PARENT", l.Parent)
		text("CREATED", "")
		text("UPDATED", "")
		north, east := l.South+float64(l.Rows-1)*l.Step, l.West+float64(l.Columns-1)*l.Step
		reals([]string{"S_LAT", "N_LAT", "E_LONG", "W_LONG", "LAT_INC", "LONG_INC"}, 3600*l.South, 3600*north, -3600*east, -3600*l.West, 3600*l.Step, 3600*l.Step)
		whole("GS_COUNT", l.Rows*l.Columns)
		for node := range l.Rows * l.Columns {
			bands := l.at(l.Columns-1-node%l.Columns, node/l.Columns)
			put(&out, order, bands[0], -bands[1], bands[2], bands[3])
		}
	}
	text("END", "")
	return out.Bytes()
}

// TIFFStyle chooses among the ways in which a GeoTIFF can be stored.
type TIFFStyle struct {
	BigEndian, Interleaved, Deflate, PixelIsArea bool
	// Tile is the side of a tile, or 0 for strips of two rows.
	Tile int
	// Metadata holds further GDAL items, and NoData the value that means none.
	Metadata, NoData string
}

// GeoTIFF encodes shift grids or a geoid as PROJ's format has them. Deflate implies the floating-point predictor.
func GeoTIFF(style TIFFStyle, lattices ...Lattice) []byte {
	var out bytes.Buffer
	var order binary.ByteOrder = binary.LittleEndian
	if out.WriteString("II"); style.BigEndian {
		order = binary.BigEndian
		copy(out.Bytes(), "MM")
	}
	put(&out, order, uint16(42), 0, 0)
	link := 4
	for _, l := range lattices {
		fields := style.image(&out, order, &l)
		var directory bytes.Buffer
		put(&directory, order, uint16(len(fields)))
		for _, tag := range slices.Sorted(maps.Keys(fields)) {
			field := fields[tag]
			put(&directory, order, tag, field.kind)
			put(&directory, order, uint32(field.count))
			if len(field.data) <= 4 {
				directory.Write(append(field.data, 0, 0, 0, 0)[:4])
			} else {
				put(&directory, order, uint32(out.Len()))
				out.Write(field.data)
			}
		}
		order.PutUint32(out.Bytes()[link:], uint32(out.Len()))
		out.Write(directory.Bytes())
		link = out.Len()
		put(&out, order, uint32(0))
	}
	return out.Bytes()
}

type tiffField struct {
	kind  uint16
	count int
	data  []byte
}

func field[T uint16 | uint32 | float64](order binary.ByteOrder, values ...T) tiffField {
	var data bytes.Buffer
	put(&data, order, values...)
	return tiffField{map[int]uint16{2: 3, 4: 4, 8: 12}[binary.Size(values[0])], len(values), data.Bytes()}
}

func textField(text string) tiffField { return tiffField{2, len(text) + 1, []byte(text + "\x00")} }

func (s TIFFStyle) image(out *bytes.Buffer, order binary.ByteOrder, l *Lattice) map[uint16]tiffField {
	short := func(value int) tiffField { return field(order, uint16(value)) }
	bands, half, rasterType := len(l.at(0, 0)), 0.0, uint16(2)
	if s.PixelIsArea {
		half, rasterType = l.Step/2, 1
	}
	metadata := `<Item name="grid_name">` + l.Name + `</Item>` + s.Metadata
	named := l.Bands
	if l.Type == "" {
		named = []string{
			"latitude_offset:arc-second", "longitude_offset:arc-second", "latitude_offset_accuracy:metre", "longitude_offset_accuracy:metre",
		}[:bands&^1]
	} else {
		metadata += `<Item name="TYPE">` + l.Type + `</Item>`
	}
	for i, band := range named {
		name, unit, _ := strings.Cut(band, ":")
		metadata += fmt.Sprintf(`<Item name="DESCRIPTION" sample="%d" role="description">%s</Item>`, i, name)
		metadata += fmt.Sprintf(`<Item name="UNITTYPE" sample="%d" role="unittype">%s</Item>`, i, unit)
	}
	fields := map[uint16]tiffField{
		256: short(l.Columns), 257: short(l.Rows), 258: field(order, slices.Repeat([]uint16{32}, bands)...), 259: short(1), 262: short(1),
		277: short(bands), 284: short(2), 339: field(order, slices.Repeat([]uint16{3}, bands)...),
		33550: field(order, l.Step, l.Step, 0), 33922: field(order, 0, 0, 0, l.West-half, l.South+float64(l.Rows-1)*l.Step+half, 0),
		34735: field(order, 1, 1, 1, 2, 1024, 0, 1, 2, 1025, 0, 1, rasterType), 42112: textField("<GDALMetadata>" + metadata + "</GDALMetadata>"),
	}
	if s.NoData != "" {
		fields[42113] = textField(s.NoData)
	}
	if s.Deflate {
		fields[259], fields[317] = short(8), short(3)
	}
	width, height, together := l.Columns, 2, 1
	if s.Tile > 0 {
		width, height = s.Tile, s.Tile
	}
	if s.Interleaved {
		fields[284], together = short(1), bands
	}
	var offsets, lengths []uint32
	for band := 0; band < bands; band += together {
		for top := 0; top < l.Rows; top += height {
			for left := 0; left < l.Columns; left += width {
				var rows [][]float32
				for row := top; row < top+height && (s.Tile > 0 || row < l.Rows); row++ {
					var values []float32
					for column := left; column < left+width; column++ {
						values = append(values, l.at(column, l.Rows-1-row)[band:band+together]...)
					}
					rows = append(rows, values)
				}
				block := s.block(order, rows, together)
				offsets, lengths = append(offsets, uint32(out.Len())), append(lengths, uint32(len(block)))
				out.Write(block)
			}
		}
	}
	if s.Tile > 0 {
		fields[322], fields[323], fields[324], fields[325] = short(width), short(height), field(order, offsets...), field(order, lengths...)
	} else {
		fields[278], fields[273], fields[279] = short(height), field(order, offsets...), field(order, lengths...)
	}
	return fields
}

func (s TIFFStyle) block(order binary.ByteOrder, rows [][]float32, together int) []byte {
	var block bytes.Buffer
	if !s.Deflate {
		put(&block, order, slices.Concat(rows...)...)
		return block.Bytes()
	}
	packer := zlib.NewWriter(&block)
	for _, values := range rows {
		data := make([]byte, 4*len(values))
		for i := range data {
			data[i] = byte(math.Float32bits(values[i%len(values)]) >> (24 - 8*(i/len(values))))
		}
		for i := len(data) - 1; i >= together; i-- {
			data[i] -= data[i-together]
		}
		_, _ = packer.Write(data)
	}
	_ = packer.Close()
	return block.Bytes()
}

// Level is a lattice over the whole Earth with the same values everywhere, for a GeoTIFF image of some type.
func Level(imageType string, bands []string, values ...float32) Lattice {
	return Lattice{
		West: -180, South: -90, Step: 90, Columns: 5, Rows: 3, Type: imageType, Bands: bands,
		Value: func(_, _ float64) []float32 { return values },
	}
}

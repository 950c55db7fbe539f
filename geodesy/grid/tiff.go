package grid

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// tiffTag is the number of a field in TIFF 6.0, GeoTIFF 1.1 or GDAL's extensions.
type tiffTag uint16

const (
	tagSubfileType    tiffTag = 254
	tagWidth          tiffTag = 256
	tagHeight         tiffTag = 257
	tagBitsPerSample  tiffTag = 258
	tagCompression    tiffTag = 259
	tagStripOffsets   tiffTag = 273
	tagSamples        tiffTag = 277
	tagRowsPerStrip   tiffTag = 278
	tagStripByteCount tiffTag = 279
	tagPlanar         tiffTag = 284
	tagPredictor      tiffTag = 317
	tagTileWidth      tiffTag = 322
	tagTileHeight     tiffTag = 323
	tagTileOffsets    tiffTag = 324
	tagTileByteCount  tiffTag = 325
	tagSampleFormat   tiffTag = 339
	tagPixelScale     tiffTag = 33550
	tagTiePoint       tiffTag = 33922
	tagGeoKeys        tiffTag = 34735
	tagMetadata       tiffTag = 42112
	tagNoData         tiffTag = 42113
)

// tiffFile reads the directories of a TIFF or BigTIFF file. Go's image/tiff
// reads neither floating-point samples nor any directory but the first.
type tiffFile struct {
	*io.SectionReader
	order binary.ByteOrder
	// word is the size of an offset: 4 bytes, or 8 in BigTIFF.
	word int64
	// unclaimed is the bytes that no field or block has yet laid claim to. A file
	// whose parts overlap to seem larger than it is runs out of them.
	unclaimed int64
}

type tiffField struct {
	numbers []float64
	text    string
}

type tiffDirectory map[tiffTag]tiffField

// whole returns a field's first number, or the given one if it is absent or out of range.
func (d tiffDirectory) whole(tag tiffTag, absent int) int {
	if numbers := d[tag].numbers; len(numbers) > 0 && numbers[0] >= 0 && numbers[0] <= math.MaxInt32 {
		return int(numbers[0])
	}
	return absent
}

func openTIFF(file *io.SectionReader) (t *tiffFile, first int64, err error) {
	header, err := readAt(file, 0, 16)
	if err != nil {
		return nil, 0, err
	}
	t = &tiffFile{SectionReader: file, order: binary.LittleEndian, word: 4, unclaimed: file.Size()}
	if header[0] == 'M' {
		t.order = binary.BigEndian
	}
	const classic, big = 42, 43
	switch t.order.Uint16(header[2:]) {
	case classic:
	case big:
		t.word = 8
	default:
		return nil, 0, errUnknownFormat
	}
	return t, t.unsigned(header[t.word:][:t.word]), nil
}

func (t *tiffFile) unsigned(data []byte) int64 {
	switch len(data) {
	case 1:
		return int64(data[0])
	case 2:
		return int64(t.order.Uint16(data))
	case 4:
		return int64(t.order.Uint32(data))
	}
	return int64(t.order.Uint64(data))
}

func (t *tiffFile) claim(length int64) error {
	if t.unclaimed -= length; length < 0 || t.unclaimed < 0 {
		return errTruncated
	}
	return nil
}

// maxFieldValues bounds one field. A grid at the limit, in tiles of 16 by 16, has this many offsets.
const maxFieldValues = maxValues / 256

// directory reads the fields at an offset, and returns the offset of the next directory, or 0.
func (t *tiffFile) directory(offset int64) (fields tiffDirectory, next int64, err error) {
	countBytes, entryBytes := int64(2), 4+2*t.word
	if t.word == 8 {
		countBytes = 8
	}
	data, err := readAt(t.SectionReader, offset, countBytes)
	if err != nil {
		return nil, 0, err
	}
	count := t.unsigned(data)
	if count < 0 || count > 1000 {
		return nil, 0, errors.New("its TIFF directory is damaged")
	}
	if data, err = readAt(t.SectionReader, offset+countBytes, count*entryBytes+t.word); err != nil {
		return nil, 0, err
	}
	fields = tiffDirectory{}
	for ; count > 0; count, data = count-1, data[entryBytes:] {
		if fields[tiffTag(t.order.Uint16(data))], err = t.field(data[:entryBytes]); err != nil {
			return nil, 0, err
		}
	}
	return fields, t.unsigned(data), nil
}

func (t *tiffFile) field(entry []byte) (field tiffField, err error) {
	const ascii, short, long, double, long8 = 2, 3, 4, 12, 16
	kind, count, data := t.order.Uint16(entry[2:]), t.unsigned(entry[4:][:t.word]), entry[4+t.word:]
	size := map[uint16]int64{ascii: 1, short: 2, long: 4, double: 8, long8: 8}[kind]
	if size == 0 {
		return field, nil // No field that a grid needs is of another type.
	}
	if count < 0 || count > maxFieldValues {
		return field, fmt.Errorf("a TIFF field has more values than the limit of %d", maxFieldValues)
	}
	if count*size > t.word {
		if err := t.claim(count * size); err != nil {
			return field, err
		}
		if data, err = readAt(t.SectionReader, t.unsigned(data), count*size); err != nil {
			return field, err
		}
	}
	if kind == ascii {
		return tiffField{text: strings.Trim(string(data[:count]), "\x00 ")}, nil
	}
	field.numbers = make([]float64, count)
	for i := range count {
		bits := t.unsigned(data[i*size:][:size])
		if field.numbers[i] = float64(bits); kind == double {
			field.numbers[i] = math.Float64frombits(uint64(bits))
		}
	}
	return field, nil
}

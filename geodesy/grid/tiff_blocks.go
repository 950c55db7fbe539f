package grid

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/tiff/lzw"
	"golang.org/x/sync/errgroup"
)

const (
	uncompressed, compressedLZW, compressedDeflate, compressedOldDeflate = 1, 5, 8, 32946
	predictorNone, predictorIntegers, predictorFloats                    = 1, 2, 3
	formatUnsigned, formatSigned, formatFloat                            = 1, 2, 3

	// greatestRatio is more than DEFLATE or LZW can compress by.
	greatestRatio = 1400
	maxRowBytes   = 16 << 20
	maxSamples    = 64
)

// raster is the layout of one TIFF image: blocks, which are strips or tiles, of one band or of all.
type raster struct {
	*tiffFile
	width, height, samples         int
	blockWidth, blockHeight        int
	across, down, interleaved      int
	sampleBytes                    int
	format, compression, predictor int
	offsets, lengths               []float64
}

func (t *tiffFile) raster(d tiffDirectory) (*raster, error) {
	r := &raster{
		tiffFile: t, width: d.whole(tagWidth, 0), height: d.whole(tagHeight, 0), samples: d.whole(tagSamples, 1),
		sampleBytes: d.whole(tagBitsPerSample, 0) / 8, format: d.whole(tagSampleFormat, formatUnsigned),
		compression: d.whole(tagCompression, uncompressed), predictor: d.whole(tagPredictor, predictorNone),
		blockWidth: d.whole(tagTileWidth, 0), blockHeight: d.whole(tagTileHeight, 0), interleaved: 1,
		offsets: d[tagTileOffsets].numbers, lengths: d[tagTileByteCount].numbers,
	}
	if r.offsets == nil {
		r.blockWidth, r.blockHeight = r.width, min(d.whole(tagRowsPerStrip, r.height), r.height)
		r.offsets, r.lengths = d[tagStripOffsets].numbers, d[tagStripByteCount].numbers
	}
	if d.whole(tagPlanar, 1) == 1 {
		r.interleaved = r.samples
	}
	isFloat := r.format == formatFloat && (r.sampleBytes == 4 || r.sampleBytes == 8)
	isInteger := (r.format == formatSigned || r.format == formatUnsigned) && (r.sampleBytes == 2 || r.sampleBytes == 4)
	switch {
	case min(r.width, r.height, r.samples, r.blockWidth, r.blockHeight) < 1 || r.samples > maxSamples:
		return nil, errors.New("its TIFF image has no size")
	case !isFloat && !isInteger:
		return nil, errors.New("its samples are not of a type that grids use, so it may be a picture")
	case r.compression != uncompressed && r.compression != compressedLZW && r.compression != compressedDeflate && r.compression != compressedOldDeflate:
		return nil, fmt.Errorf("its TIFF compression (%d) is not DEFLATE or LZW", r.compression)
	case r.predictor < predictorNone || r.predictor > predictorFloats || r.rowBytes() > maxRowBytes:
		return nil, errors.New("its TIFF image is damaged")
	}
	r.across, r.down = (r.width-1)/r.blockWidth+1, (r.height-1)/r.blockHeight+1
	return r, r.checkBlocks()
}

func (r *raster) rowBytes() int { return r.blockWidth * r.interleaved * r.sampleBytes }

// checkBlocks makes sure, before any room is made, that the file could hold what it claims.
func (r *raster) checkBlocks() error {
	if blocks := float64(r.across) * float64(r.down) * float64(r.samples/r.interleaved); float64(len(r.offsets)) != blocks || len(r.lengths) != len(r.offsets) {
		return errTruncated
	}
	ratio := float64(greatestRatio)
	if r.compression == uncompressed {
		ratio = 1
	}
	for block, length := range r.lengths {
		_, _, rows := r.extent(block)
		if !(r.offsets[block] >= 0 && r.offsets[block]+length <= float64(r.Size()) && float64(rows)*float64(r.rowBytes()) <= ratio*length) {
			return errTruncated
		}
		if err := r.claim(int64(length)); err != nil {
			return err
		}
	}
	return nil
}

// extent gives a block's first column and row, and how many of its rows are in the image.
func (r *raster) extent(block int) (column, row, rows int) {
	column, row = block%r.across*r.blockWidth, block/r.across%r.down*r.blockHeight
	return column, row, min(r.blockHeight, r.height-row)
}

// decode passes each run of the wanted samples to store, from several goroutines.
func (r *raster) decode(wanted func(sample int) bool, store func(sample, column, row int, values []float64)) error {
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for block := range r.offsets {
		if first := block / (r.across * r.down); r.interleaved > 1 || wanted(first) {
			group.Go(func() error { return r.decodeBlock(block, first, wanted, store) })
		}
	}
	return group.Wait()
}

func (r *raster) decodeBlock(block, firstSample int, wanted func(int) bool, store func(sample, column, row int, values []float64)) error {
	errDamaged := errors.New("its compressed data is damaged")
	var from io.Reader = bufio.NewReaderSize(io.NewSectionReader(r, int64(r.offsets[block]), int64(r.lengths[block])), 32<<10)
	switch r.compression {
	case compressedLZW:
		from = lzw.NewReader(from, lzw.MSB, 8)
	case compressedDeflate, compressedOldDeflate:
		var err error
		if from, err = zlib.NewReader(from); err != nil {
			return errDamaged
		}
	}
	column, top, rows := r.extent(block)
	data, bits := make([]byte, r.rowBytes()), make([]uint64, r.blockWidth*r.interleaved)
	values := make([]float64, min(r.blockWidth, r.width-column))
	for row := top; row < top+rows; row++ {
		if _, err := io.ReadFull(from, data); err != nil {
			return errDamaged
		}
		r.unpredict(data, bits)
		for offset := range r.interleaved {
			if !wanted(firstSample + offset) {
				continue
			}
			for i := range values {
				values[i] = r.number(bits[i*r.interleaved+offset])
			}
			store(firstSample+offset, column, row, values)
		}
	}
	// Reading to the end checks DEFLATE's checksum, without which damage would pass as plausible shifts.
	if _, err := io.Copy(io.Discard, io.LimitReader(from, maxRowBytes)); err != nil && r.compression != compressedLZW {
		return errDamaged
	}
	return nil
}

// unpredict recovers the bits of a row's samples. The floating-point predictor
// (Adobe's TIFF Technical Note 3) stores differences of bytes, most significant plane first.
func (r *raster) unpredict(data []byte, bits []uint64) {
	if r.predictor == predictorFloats {
		for i := r.interleaved; i < len(data); i++ {
			data[i] += data[i-r.interleaved]
		}
		clear(bits)
		for plane := range r.sampleBytes {
			for i, b := range data[plane*len(bits):][:len(bits)] {
				bits[i] = bits[i]<<8 | uint64(b)
			}
		}
		return
	}
	for i := range bits {
		if bits[i] = uint64(r.unsigned(data[i*r.sampleBytes:][:r.sampleBytes])); r.predictor == predictorIntegers && i >= r.interleaved {
			bits[i] += bits[i-r.interleaved]
		}
	}
}

func (r *raster) number(bits uint64) float64 {
	unused := 64 - 8*r.sampleBytes
	switch {
	case r.format == formatFloat && r.sampleBytes == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case r.format == formatFloat:
		return math.Float64frombits(bits)
	case r.format == formatSigned:
		return float64(int64(bits<<unused) >> unused)
	}
	return float64(bits << unused >> unused)
}

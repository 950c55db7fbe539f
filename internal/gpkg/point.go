package gpkg

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Point is X, Y, Z and the measure M. Each is NaN where the geometry has none.
type Point [4]float64

// The geometry's own header is followed by ISO 13249-3's well-known binary. These are its codes.
const (
	wkbPoint, wkbMultiPoint = 1, 4
	withZ, withM            = 1000, 2000
	littleEndian            = 1
)

var (
	errDamaged = errors.New("a damaged geometry")
	axesOf     = map[uint32][]int{wkbPoint: {0, 1}, wkbPoint + withZ: {0, 1, 2}, wkbPoint + withM: {0, 1, 3}, wkbPoint + withZ + withM: {0, 1, 2, 3}}
	kindNames  = map[uint32]string{2: "a line", 3: "a polygon", 5: "several lines", 6: "several polygons", 7: "a collection"}
)

// ReadPoint takes a collection of one point for that point. The error's text says what else the geometry is.
func ReadPoint(blob []byte) (Point, error) {
	const headerBytes, emptyFlag, extendedFlag = 8, 1 << 4, 1 << 5
	none := Point{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	if len(blob) == 0 {
		return none, nil
	} else if len(blob) < headerBytes || string(blob[:2]) != "GP" || blob[3]&extendedFlag != 0 {
		return none, errDamaged
	}
	envelopeBytes := [8]int{0, 32, 48, 48, 64, -1, -1, -1}[blob[3]>>1&7]
	if envelopeBytes < 0 || len(blob) < headerBytes+envelopeBytes {
		return none, errDamaged
	} else if blob[3]&emptyFlag != 0 {
		return none, nil
	}
	order, kind, rest := readKind(blob[headerBytes+envelopeBytes:])
	if kind%withZ == wkbMultiPoint && len(rest) >= 4 {
		switch count := order.Uint32(rest); {
		case count == 0:
			return none, nil
		case count > 1:
			return none, fmt.Errorf("%d points in one", count)
		}
		order, kind, rest = readKind(rest[4:])
	}
	axes := axesOf[kind]
	switch {
	case kindNames[kind%withZ] != "":
		return none, errors.New(kindNames[kind%withZ] + ", not a point")
	case axes == nil && kind != 0:
		return none, errors.New("not a point")
	case len(rest) != 8*len(axes) || axes == nil:
		return none, errDamaged
	}
	for i, axis := range axes {
		none[axis] = math.Float64frombits(order.Uint64(rest[8*i:]))
	}
	return none, nil
}

// readKind returns the kind 0 for bytes that are too few.
func readKind(wkb []byte) (order binary.ByteOrder, kind uint32, rest []byte) {
	if len(wkb) < 5 || wkb[0] > littleEndian {
		return nil, 0, nil
	}
	if order = binary.BigEndian; wkb[0] == littleEndian {
		order = binary.LittleEndian
	}
	return order, order.Uint32(wkb[1:]), wkb[5:]
}

// AppendPoint writes two coordinates or three, in the system that has that number in the file.
func AppendPoint(dst []byte, system int32, coordinates []float64) []byte {
	kind := uint32(wkbPoint)
	if len(coordinates) == 3 {
		kind += withZ
	}
	dst = binary.LittleEndian.AppendUint32(append(dst, 'G', 'P', 0, littleEndian), uint32(system))
	dst = binary.LittleEndian.AppendUint32(append(dst, littleEndian), kind)
	for _, value := range coordinates {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(value))
	}
	return dst
}

package writer

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// maxDecimals is the most that appendFixed writes without strconv.
const maxDecimals = 15

var powersOfTen = [maxDecimals + 1]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// scaled rounds |value| × 10^decimals to a whole number exactly as strconv does.
// It reports false when that is too large.
func scaled(value float64, decimals int) (units uint64, fits bool) {
	value, power := math.Abs(value), float64(int64(powersOfTen[decimals]))
	// The conversion forbids a fused multiply-add below, which would skip this rounding.
	product := float64(value * power)
	if !(product < 1<<52) {
		return 0, false
	}
	rounded := math.RoundToEven(product)
	if math.Abs(product-rounded) == 0.5 {
		// The tie may be an artefact of the multiplication; its exact error decides.
		if lost := math.FMA(value, power, -product); lost != 0 {
			rounded = product + math.Copysign(0.5, lost)
		}
	}
	return uint64(int64(rounded)), true
}

// appendFixed gives the digits of strconv.AppendFloat with 'f', several times
// faster, but never writes a minus sign before a zero.
func appendFixed(dst []byte, value float64, decimals int) []byte {
	units, fits := scaled(value, decimals)
	if !fits {
		return strconv.AppendFloat(dst, value, 'f', decimals, 64)
	}
	if value < 0 && units != 0 {
		dst = append(dst, '-')
	}
	return appendUnits(dst, units, 1, decimals)
}

// appendUnits writes units × 10^-decimals, for units below 10^16, with at least that many whole digits.
func appendUnits(dst []byte, units uint64, wholeDigits, decimals int) []byte {
	const zeros = 0x3030303030303030
	var digits [32]byte
	high, low := uint64(0), eightDigits(units%1e8)
	leading := 8 + bits.TrailingZeros64(low)/8
	if units >= 1e8 {
		high = eightDigits(units / 1e8)
		leading = bits.TrailingZeros64(high) / 8
	}
	binary.LittleEndian.PutUint64(digits[:], high+zeros)
	binary.LittleEndian.PutUint64(digits[8:], low+zeros)
	point := 16 - decimals
	first := min(leading, point-wholeDigits)

	// Copies of a fixed length compile to single moves; what they overrun is cut off.
	start := len(dst)
	room := slices.Grow(dst, 34)[:start+34]
	*(*[16]byte)(room[start:]) = [16]byte(digits[first:])
	end := start + point - first
	if decimals == 0 {
		return room[:end]
	}
	room[end] = '.'
	*(*[16]byte)(room[end+1:]) = [16]byte(digits[point:])
	return room[:end+1+decimals]
}

// eightDigits spreads a number below 10^8 into one digit a byte, first digit
// lowest, by dividing all the parts of one register at once.
func eightDigits(value uint64) uint64 {
	fours := value/1e4 | value%1e4<<32
	hundreds := fours * 10486 >> 20 & 0x0000007F0000007F
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000F000F000F000F
	return tens | (twos-10*tens)<<8
}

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
	// Floats from 2^52 up are whole numbers, so the addition rounds, with ties to even.
	rounded := product + 1<<52 - 1<<52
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
	// Digits are stored eight at a time, so there must be room for the last store to overrun.
	start := len(dst)
	dst = slices.Grow(dst, 32)
	room := (*[32]byte)(dst[start : start+32])
	whole, fraction := units/powersOfTen[decimals], units%powersOfTen[decimals]
	// A number has as many digits as 0.3 times its bits, or one more.
	length := bits.Len64(whole) * 1233 >> 12
	if length < len(powersOfTen) && whole >= powersOfTen[length] {
		length++
	}
	length = max(length, wholeDigits)
	putDigits(room[:], whole, length)
	if decimals == 0 {
		return dst[:start+length]
	}
	room[length] = '.'
	putDigits(room[length+1:], fraction, decimals)
	return dst[:start+length+1+decimals]
}

// putDigits stores a number as exactly that many digits, from 1 to 16.
func putDigits(room []byte, value uint64, count int) {
	const zeros = 0x3030303030303030
	switch {
	case count == 1:
		room[0] = '0' + byte(value)
	case count <= 8:
		binary.LittleEndian.PutUint64(room, (eightDigits(value)+zeros)>>(64-8*uint(count)))
	default:
		putDigits(room, value/1e8, count-8)
		binary.LittleEndian.PutUint64(room[count-8:], eightDigits(value%1e8)+zeros)
	}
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

// Package gridref reads and writes grid references: those of the British and
// the Irish grid, and of the Military Grid Reference System (MGRS, USNG).
package gridref

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// Square is what a reference stands for: its south-west corner and the length of its side, in metres.
type Square struct{ East, North, Size float64 }

// SquareSize is that of a lettered square.
const SquareSize = 100e3

// The errors about a reference's digits.
var (
	errDigits   = errors.New("a grid reference has as many digits for the easting as for the northing, and at most five each; a leading zero may have been lost")
	errNotDigit = errors.New("only digits may follow a grid reference's letters; write it as in TQ 3170 8010")
)

// cursor takes a reference apart. It passes over spaces, and takes small letters for capitals.
type cursor []byte

func (c *cursor) skip() { *c = bytes.TrimLeft(*c, " \t\u00a0") }

// letter returns 0 if none follows.
func (c *cursor) letter() byte {
	if c.skip(); len(*c) == 0 || (*c)[0]|0x20 < 'a' || (*c)[0]|0x20 > 'z' {
		return 0
	}
	letter := (*c)[0] &^ 0x20
	*c = (*c)[1:]
	return letter
}

func (c *cursor) digits() []byte {
	c.skip()
	rest := bytes.TrimLeft(*c, "0123456789")
	taken := (*c)[:len(*c)-len(rest)]
	*c = rest
	return taken
}

// decimals are those of a metre, which some write after five digits.
func (c *cursor) decimals() []byte {
	if len(*c) < 2 || (*c)[0] != '.' || (*c)[1] < '0' || (*c)[1] > '9' {
		return nil
	}
	*c = (*c)[1:]
	return c.digits()
}

// within reads the rest, as a square within a lettered one.
func (c *cursor) within() (Square, error) {
	east, eastDecimals := c.digits(), c.decimals()
	*c = bytes.TrimPrefix(*c, []byte(","))
	north, northDecimals := c.digits(), c.decimals()
	if len(north) == 0 && eastDecimals == nil {
		east, north = east[:len(east)/2], east[len(east)/2:]
	}
	const metreDigits, mostDecimals = 5, 6
	hasDecimals := eastDecimals != nil || northDecimals != nil
	switch c.skip(); {
	case len(*c) > 0:
		return Square{}, errNotDigit
	case len(east) != len(north), len(east) > metreDigits, hasDecimals && len(east) != metreDigits, max(len(eastDecimals), len(northDecimals)) > mostDecimals:
		return Square{}, errDigits
	}
	size := math.Pow10(metreDigits - len(east) - max(len(eastDecimals), len(northDecimals)))
	return Square{metres(east, eastDecimals), metres(north, northDecimals), size}, nil
}

// metres takes the first digit for tens of kilometres.
func metres(digits, decimals []byte) float64 {
	value := 0.0
	for _, part := range [2][]byte{digits, decimals} {
		for _, digit := range part {
			value = 10*value + float64(digit-'0')
		}
	}
	return value * SquareSize / math.Pow10(len(digits)+len(decimals))
}

// split gives the lettered square that a coordinate lies in, and the whole metres within it. A reference is cut short,
// not rounded; the allowance keeps a corner that has been through a conversion in its own square.
func split(coordinate float64) (square, within int) {
	const allowance = 1e-4
	whole := math.Floor(coordinate + allowance)
	hundreds := math.Floor(whole / SquareSize)
	return int(hundreds), int(whole - hundreds*SquareSize)
}

// Size describes the side of a square, as in "100 m".
func Size(metres float64) string {
	if metres >= 1000 {
		return fmt.Sprint(metres/1000, " km")
	}
	return strconv.FormatFloat(metres, 'f', -1, 64) + " m"
}

// IsReference reports a text that is one of any kind, and has digits.
func IsReference(text []byte) bool {
	if !bytes.ContainsAny(text, "0123456789") {
		return false
	}
	_, military := ParseMGRS(text)
	_, british := British.Parse(text)
	_, irish := Irish.Parse(text)
	return military == nil || british == nil || irish == nil
}

// IsPlainlyReference reports one of six figures or more, which a point's name seldom is like.
func IsPlainlyReference(text []byte) bool {
	const fewestDigits, longest = 6, 32
	digits := 0
	for _, c := range text[:min(len(text), longest)] {
		if c >= '0' && c <= '9' {
			digits++
		}
	}
	return digits >= fewestDigits && len(text) <= longest && IsReference(text)
}

// Package digits says how finely each kind of result is written.
package digits

import (
	"fmt"
	"strconv"

	"github.com/trigpoint/trigpoint/schemas"
)

var usual = map[schemas.Quantity]int{
	schemas.Length: 4, schemas.Sigma: 5, schemas.Correlation: 6, schemas.Scale: 10, schemas.ArcSeconds: 5,
	schemas.Latitude: 9, schemas.Longitude: 9, schemas.SignedAngle: 9, schemas.Azimuth: 9, schemas.Axis: 9,
	// A covariance has an exponent, and so nine digits. Those of a year tell days apart.
	schemas.Covariance: 8, schemas.Year: 3,
}

// Of gives the decimals of a quantity. Most move with those that the options give to lengths.
func Of(quantity schemas.Quantity, options *schemas.Writing) int {
	if options.Decimals == nil || quantity == schemas.Covariance || quantity == schemas.Year {
		return usual[quantity]
	}
	return usual[quantity] + *options.Decimals - usual[schemas.Length]
}

// Grouped writes a count with its thousands separated.
func Grouped(count int) string {
	if count < 1000 {
		return strconv.Itoa(count)
	}
	return fmt.Sprintf("%s,%03d", Grouped(count/1000), count%1000)
}

// CountOf gives a count with its noun, which takes an s.
func CountOf(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return Grouped(count) + " " + noun + "s"
}

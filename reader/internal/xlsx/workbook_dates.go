package xlsx

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/trigpoint/trigpoint/schemas"
)

// kindOfBuiltIn follows ECMA-376, part 1, 18.8.30.
func kindOfBuiltIn(id int) schemas.CellKind {
	switch {
	case id >= 18 && id <= 21, id >= 45 && id <= 47:
		return schemas.Time
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return schemas.Date
	}
	return schemas.Number
}

// formatLiterals are the parts of a number format that are shown as they stand, or give a colour or a locale.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general`)

func kindOfFormat(code string) schemas.CellKind {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.ContainsAny(code, "yd"):
		return schemas.Date
	case strings.ContainsAny(code, "hs"):
		return schemas.Time
	case strings.Contains(code, "m"):
		return schemas.Date
	}
	return schemas.Number
}

const (
	secondsPerDay = 86400
	// lastSerial is 31 December 9999, the last day that a spreadsheet shows.
	lastSerial = 2958465
)

// appendDate writes a serial number of days as in ISO 8601.
func appendDate(dst []byte, serial float64, date1904 bool) []byte {
	origin := schemas.DateOrigin
	if date1904 {
		origin = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 61 {
		serial++ // Excel counts a 29 February 1900.
	}
	milliseconds := int64(math.Round(serial * secondsPerDay * 1000))
	moment := time.UnixMilli(origin.UnixMilli() + milliseconds).UTC()
	if milliseconds%(secondsPerDay*1000) == 0 {
		return moment.AppendFormat(dst, time.DateOnly)
	}
	return moment.AppendFormat(dst, time.DateTime+".999")
}

// appendTime writes a number of days as hours:minutes:seconds, which is also how an angle typed as a time reads.
func appendTime(dst []byte, days float64) []byte {
	const perSecond = 1e7
	if days < 0 {
		dst = append(dst, '-')
	}
	ticks := int64(math.Round(math.Abs(days) * secondsPerDay * perSecond))
	seconds := ticks / perSecond
	dst = strconv.AppendInt(dst, seconds/3600, 10)
	for _, part := range [2]int64{seconds / 60 % 60, seconds % 60} {
		dst = append(dst, ':', byte('0'+part/10), byte('0'+part%10))
	}
	if ticks%perSecond == 0 {
		return dst
	}
	point := len(dst)
	dst = strconv.AppendInt(dst, perSecond+ticks%perSecond, 10)
	dst[point] = '.'
	return bytes.TrimRight(dst, "0")
}

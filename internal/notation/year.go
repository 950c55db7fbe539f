package notation

import "time"

// DecimalYear is the moment that many days into a year.
func DecimalYear(year int, days float64) float64 {
	daysInYear := time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
	return float64(year) + days/float64(daysInYear)
}

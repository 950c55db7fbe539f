package lines

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/internal/digits"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file has what a summary and a report lead with.

// listed picks the results that a report's table of lines shows. The names have no prefix yet.
func listed(command schemas.LineCommand, list results.List) (positions []int) {
	// More than these would not fit across the page.
	const most = 7
	wanted := map[schemas.LineCommand]string{
		schemas.Inverse: "distance azimuth grid_distance grid_bearing slope_distance sd_distance sd_azimuth sd_grid_distance",
		schemas.Direct:  "easting northing lat lon x y z height sd_e sd_n sd_u",
	}[command]
	for i, column := range list {
		if (wanted == "" || slices.Contains(strings.Fields(wanted), column.Name)) && len(positions) < most {
			positions = append(positions, i)
		}
	}
	return positions
}

// closures are the misclosures of one kind: how many, and the largest in words.
type closures struct {
	count   int
	largest []closure
}

type closure struct {
	size float64
	text string
}

func (c *closures) add(size float64, text string) {
	const shown = 5
	c.count++
	c.largest = append(c.largest, closure{size, text})
	slices.SortStableFunc(c.largest, func(a, b closure) int { return cmp.Compare(b.size, a.size) })
	c.largest = c.largest[:min(len(c.largest), shown)]
}

// noteMisclosure takes the computed point less the known one, and the expected size of each part, in metres.
func (v *traverse) noteMisclosure(found, existing *point, miss, sigmas geodesy.Vector) {
	length, travelled := math.Hypot(miss[0], miss[1]), legsBetween(found, existing)
	text := fmt.Sprintf("the misclosure at %s is %s", flow.ShortID([]byte(existing.id)), v.inUnit(length))
	if ratio := travelled / length; ratio >= 1 && ratio < 1e9 {
		// Three digits are all that such a ratio has.
		step := max(math.Pow10(int(math.Log10(ratio))-2), 1)
		text += fmt.Sprintf(", or 1:%s", digits.Grouped(int(math.Round(ratio/step)*step)))
	}
	details := []string{fmt.Sprintf("%s east and %s north, after %s", v.inUnit(miss[0]), v.inUnit(miss[1]), v.inUnit(travelled))}
	if !math.IsNaN(miss[2]) && v.zenith.Present() {
		details = append(details, v.inUnit(miss[2])+" in height")
	}
	if expected := math.Hypot(sigmas[0], sigmas[1]); !math.IsNaN(expected) {
		details = append(details, "the sigmas expect "+v.inUnit(expected))
	}
	v.linear.add(length, text+": "+strings.Join(details, "; "))
}

// legsBetween is the length of the legs that a misclosure checks. Those that lead to both points alike are no part of it.
func legsBetween(found, existing *point) float64 {
	a, b := found, existing
	for a != b && b.origin != nil {
		if a.origin != nil && a.travelled >= b.travelled {
			a = a.origin
		} else {
			b = b.origin
		}
	}
	if a != b {
		return found.travelled + existing.travelled
	}
	return found.travelled + existing.travelled - 2*a.travelled
}

func (v *traverse) inUnit(metres float64) string {
	unit := v.system.Unit
	// What rounds to nothing has no sign.
	if math.Abs(metres/unit.Metres) < 0.5e-4 {
		metres = 0
	}
	switch {
	case unit.Metres == 1:
		return fmt.Sprintf("%.4f m", metres)
	case strings.Contains(unit.Name, "foot"):
		return fmt.Sprintf("%.4f ft", metres/unit.Metres)
	}
	return fmt.Sprintf("%.4f %s", metres/unit.Metres, unit.Name)
}

func (v *traverse) noteClosingAngle(angle closingAngle, row *schemas.Row) {
	seconds := geodesy.Angle(angle.value).ArcSeconds()
	text := fmt.Sprintf("the angular misclosure at %s is %.1f arc-seconds", flow.ShortID(v.from.Name(row)), seconds)
	if !math.IsNaN(angle.sigma) {
		text += fmt.Sprintf(": the sigmas expect %.1f", geodesy.Angle(angle.sigma).ArcSeconds())
	}
	v.angular.add(math.Abs(seconds), text)
}

func (v *traverse) stateClosures(file *schemas.FileReport) {
	shown, all := slices.Concat(v.linear.largest, v.angular.largest), v.linear.count+v.angular.count
	for _, c := range shown {
		file.Findings = append(file.Findings, c.text)
	}
	switch more := all - len(shown); {
	case all == 0:
		file.Findings = append(file.Findings, "there is no misclosure: no row ends on a known point, so nothing checks the new ones")
	case more > 0:
		file.Findings = append(file.Findings, fmt.Sprintf("the output has %d smaller misclosures besides", more))
	}
}

package sinex

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/notation"
)

// kinds are a station's parameters, in the order of its axes.
var kinds = []string{"STAX", "STAY", "STAZ", "VELX", "VELY", "VELZ"}

// maxParameters bounds the memory that a file's estimates take.
const maxParameters = 200_000

type siteName struct{ code, point string }

// stationName tells apart the solutions of one site, as before and after an earthquake.
type stationName struct {
	siteName
	solution string
}

type site struct{ domes, description string }

type station struct {
	stationName
	site
	id string
	// parameters has nil for each that the file lacks.
	parameters [6]*parameter
}

type parameter struct {
	index        int
	value, sigma float64
	// epoch is a decimal year, or 0.
	epoch float64
	// station is nil for a parameter of the Earth's rotation or the like.
	station *station
}

// columns cuts a line at the format's fixed places, which are the start and end of each field in turn.
func columns(line string, places ...int) (fields []string) {
	for i := 0; i < len(places); i += 2 {
		fields = append(fields, strings.TrimSpace(line[min(places[i], len(line)):min(places[i+1], len(line))]))
	}
	return fields
}

func (f *file) readSite(line string) error {
	if len(f.sites) < maxParameters {
		fields := columns(line, 1, 5, 6, 8, 9, 18, 21, 43)
		f.sites[siteName{fields[0], fields[1]}] = site{fields[2], fields[3]}
	}
	return nil
}

func (f *file) readEstimate(line string) error {
	// Programs differ in the widths of their numbers, so the fixed places serve only where a field is blank.
	fields := strings.Fields(line)
	if len(fields) != 10 {
		fields = columns(line, 1, 6, 7, 13, 14, 18, 19, 21, 22, 26, 27, 39, 40, 44, 45, 46, 46, 68, 68, longestLine)
	}
	index, err := strconv.Atoi(fields[0])
	switch {
	case err != nil || index < 1:
		return fmt.Errorf("%q is not a parameter's index", fields[0])
	case index > maxParameters:
		return fmt.Errorf("there are more parameters than the limit of %d", maxParameters)
	case f.parameters[index] != nil:
		return fmt.Errorf("parameter %d is given twice", index)
	}
	p := &parameter{index: index}
	f.parameters[index], f.highest = p, max(f.highest, index)
	axis := slices.Index(kinds, fields[1])
	if axis < 0 {
		return nil
	}
	if err := p.read(axis, fields[5], fields[6], fields[8], fields[9]); err != nil {
		return err
	}
	p.station = f.stationCalled(stationName{siteName{fields[2], fields[3]}, fields[4]})
	if p.station.parameters[axis] != nil {
		return fmt.Errorf("%s of %s is given twice for solution %s", fields[1], fields[2], fields[4])
	}
	p.station.parameters[axis] = p
	return nil
}

func (p *parameter) read(axis int, epoch, unit, value, sigma string) (err error) {
	units := []string{"m"}
	if axis >= 3 {
		units = []string{"m/y", "m/yr", "m/a"}
	}
	if !slices.Contains(units, strings.ToLower(unit)) {
		return fmt.Errorf("the unit of %s is %q, where the format has %s", kinds[axis], unit, units[0])
	}
	if p.value, err = parseNumber(value); err != nil {
		return err
	}
	if p.sigma, err = parseNumber(sigma); err != nil {
		return err
	}
	if p.sigma < 0 {
		return fmt.Errorf("the standard deviation %s is negative", sigma)
	}
	p.epoch, err = parseEpoch(epoch)
	return err
}

func (f *file) stationCalled(name stationName) *station {
	if f.byName[name] == nil {
		f.byName[name] = &station{stationName: name}
		f.stations = append(f.stations, f.byName[name])
	}
	return f.byName[name]
}

// nameStations calls each by its site's code, unless another has that too.
func (f *file) nameStations() {
	counts := map[string]int{}
	for _, s := range f.stations {
		counts[s.code]++
	}
	for _, s := range f.stations {
		s.id, s.site = s.code, f.sites[s.siteName]
		if counts[s.code] > 1 {
			s.id = s.code + "_" + s.point + "_" + s.solution
		}
	}
}

var fortranExponent = strings.NewReplacer("D", "E", "d", "E")

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err = strconv.ParseFloat(fortranExponent.Replace(text), 64)
	}
	// Nothing that is measured comes near this, and its square is still a number.
	const largest = 1e100
	if err != nil || !(math.Abs(value) < largest) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// parseEpoch reads year:day:second. All zeros is unknown, and years to 50 are in this century.
func parseEpoch(text string) (float64, error) {
	const secondsInADay = 86400
	var year, day, second int
	_, err := fmt.Sscanf(text, "%d:%d:%d", &year, &day, &second)
	switch {
	case err != nil || min(year, day, second) < 0 || year > 9999 || day > 366 || second > secondsInADay:
		return 0, fmt.Errorf("%q is not an epoch, such as 24:183:43200", text)
	case year == 0 && day == 0:
		return 0, nil
	case year <= 50:
		year += 2000
	case year < 100:
		year += 1900
	}
	return notation.DecimalYear(year, float64(day-1)+float64(second)/secondsInADay), nil
}

package schemas

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Unit is a unit that a header, a cell or a flag names.
type Unit string

// The units. Foot, Yard, Link and Chain do not say which of their kinds; Sexagesimal is any spelling in degrees and minutes.
const (
	Metre             Unit = "m"
	Centimetre        Unit = "cm"
	Millimetre        Unit = "mm"
	Kilometre         Unit = "km"
	Foot              Unit = "ft"
	USFoot            Unit = "us-ft"
	InternationalFoot Unit = "int-ft"
	Inch              Unit = "inch"
	Yard              Unit = "yard"
	Link              Unit = "link"
	Chain             Unit = "chain"
	Degree            Unit = "deg"
	ArcMinute         Unit = "arcmin"
	ArcSecond         Unit = "arcsec"
	Grad              Unit = "grad"
	Radian            Unit = "rad"
	Sexagesimal       Unit = "dms"
)

// Heading is what a header says about its column.
type Heading struct {
	// Role is empty when the header is not recognised. Degrees of a split angle have the angle's role.
	Role Role
	// Side is "from" or "to" for a fit's columns.
	Side Role
	// Qualifier holds the words that tell one set of coordinates from another,
	// and Foreign reports that some of them are not known to name a frame.
	Qualifier string
	Foreign   bool
	// Rank orders headers that have the same role: the lowest is the likeliest.
	Rank int
	Unit Unit
	// UnitImplied reports a Unit that the header's usual source has, but that it does not state.
	UnitImplied bool
	// An uncertainty is stated at this many sigmas, or at this probability; 0 when it does not say.
	Sigmas, Probability float64
	// Uncertain reports a header that speaks of uncertainty, even if it has no Role.
	Uncertain bool
	// Ellipsoidal and Orthometric report what a height's header calls it.
	Ellipsoidal, Orthometric bool
	// Negated reports a longitude counted westward or a latitude southward.
	Negated bool
	// Backward reports that the header says so in as many words, rather than by a bare W or S.
	Backward bool
	// Ring reports a lone o beside an angle: a degree sign, or the French for west.
	Ring bool
	// Transposed reports a term whose axes came in the other order, as in cov_ne.
	Transposed bool
	// SignedRoot reports a covariance given as its signed square root, as RTKLIB does.
	SignedRoot bool
}

// IsKey reports a role that marks a row as a table's header: a horizontal coordinate or a line's end.
func (h Heading) IsKey() bool {
	return slices.Contains([]Role{RoleLat, RoleLon, RoleEasting, RoleNorthing, RoleX, RoleY, RoleFrom, RoleTo}, h.Role)
}

// longestHeader keeps prose from being searched for roles, in bytes.
const longestHeader = 120

var resultPrefix = regexp.MustCompile(`(?i)^(out\d*)_`)

// IsResult reports a header that this program wrote with its default prefix.
func (h Heading) IsResult() bool {
	first, _, _ := strings.Cut(h.Qualifier, " ")
	return resultPrefix.MatchString(first + "_")
}

// Classify reads a header, in any case, with or without word breaks, datum
// prefixes and units, in English or French. The spellings are in headers.json.
func Classify(header string) Heading {
	var h Heading
	if len(header) > longestHeader {
		return h
	}
	if prefix := resultPrefix.FindStringSubmatch(header); prefix != nil {
		h.Qualifier, header = strings.ToLower(prefix[1]), header[len(prefix[0]):]
	}
	lexicon := vocabulary()
	all := lexicon.split(header)
	words, what := h.takeUncertainty(all)
	if !h.takeName(words, what) {
		h.takeAxes(words, what)
	}
	if slices.Contains(lexicon.inMetres, joined(all)) {
		h.Unit, h.UnitImplied = Metre, true
	}
	return h
}

func joined(words []word) string {
	var text strings.Builder
	for _, w := range words {
		text.WriteString(w.text)
	}
	return text.String()
}

func (w word) number() (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(w.text, ",", ".", 1), 64)
	return value, err == nil && w.text[0] <= '9'
}

// takeUncertainty removes the words for a measure and its level, and the 2 of a squared unit.
func (h *Heading) takeUncertainty(words []word) (rest []word, what measure) {
	isEllipse := strings.Contains(joined(words), "major") || strings.Contains(joined(words), "minor")
	hasMeasure := isEllipse || slices.ContainsFunc(words, func(w word) bool { return w.measure != "" })
	for i, w := range words {
		var before, after word
		if i > 0 {
			before = words[i-1]
		}
		if i+1 < len(words) {
			after = words[i+1]
		}
		value, isNumber := w.number()
		inDatumName := before.mark == "frame" || before.mark == "orthometric"
		switch {
		case w.measure != "":
			if what == "" || what == "sd" {
				what = w.measure
			}
		case w.mark == "percent", w.text == "2" && before.unit != "" && after.measure != "sd":
		case isNumber && after.measure == "sd" && value > 0 && value < 10 && !inDatumName:
			h.Sigmas = value
		case isNumber && value >= 30 && value < 100 && (after.mark == "percent" || hasMeasure && !inDatumName):
			h.Probability = value / 100
		default:
			rest = append(rest, w)
		}
	}
	if what == "" && h.Probability != 0 {
		what = "sd"
	}
	if isEllipse {
		what = ""
	}
	h.Uncertain = what != "" || isEllipse
	return rest, what
}

// takeName recognises the roles that are not an axis, by the whole of their name.
func (h *Heading) takeName(words []word, what measure) bool {
	for len(words) > 1 && (words[len(words)-1].unit != "" || words[len(words)-1].text == "decimal") {
		if unit := words[len(words)-1].unit; unit != "" {
			h.Unit = unit
		}
		words = words[:len(words)-1]
	}
	names := vocabulary().names
	named, found := names[joined(words)]
	if !found && len(words) > 1 && (words[0].mark == "from" || words[0].mark == "to") {
		if named, found = names[joined(words[1:])]; found {
			h.Side = Role(words[0].mark)
		}
	}
	if what != "" {
		named.role = named.role.Sigma()
	}
	if !found || !named.role.Valid() || what != "" && what != "sd" {
		return false
	}
	h.Role, h.Rank = named.role, named.rank
	h.Ellipsoidal, h.Orthometric = words[0].mark == "ellipsoidal", words[0].mark == "orthometric"
	return true
}

func (h *Heading) takeAxes(words []word, what measure) {
	var axes []axis
	var part, qualifiers = "", strings.Fields(h.Qualifier)
	short, vetoed, signed := true, false, false
	for i, w := range splitAxisPairs(words, what) {
		angular := len(axes) == 1 && (axes[0] == "lat" || axes[0] == "lon") && what == ""
		switch {
		case angular && anglePart(w) != "":
			part, h.Negated = anglePart(w), w.text == "s"
		case angular && (w.mark == "west" && axes[0] == "lon" || w.mark == "south" && axes[0] == "lat"):
			h.Negated = true
		case w.mark == "backward":
			h.Backward = true
		case angular && w.text == "o":
			h.Ring = true
		case w.mark == "signed", angular && w.short && (w.axis == "e" || w.axis == "n"):
			signed = true
		case w.axis != "":
			axes, short = append(axes, w.axis), short && w.short
			if w.text == "h" && what != "" {
				h.Rank = 1 // It may mean "horizontal".
			}
		case w.mark == "vertical" && what != "":
			axes = append(axes, "u")
		case w.unit != "" && (w.mark != "veto" || len(axes) > 0 && what != "") && (i > 0 || w.text != "d"):
			h.Unit = w.unit
		case w.mark == "ellipsoidal", w.mark == "orthometric", w.mark == "geoid":
			h.Ellipsoidal, h.Orthometric = w.mark == "ellipsoidal", w.mark != "ellipsoidal"
		case (w.mark == "from" || w.mark == "to") && i == 0:
			h.Side = Role(w.mark)
		case w.mark == "veto", w.text == "d":
			vetoed = true
		case w.mark != "filler":
			_, isNumber := w.number()
			qualifiers = append(qualifiers, w.text)
			h.Foreign = h.Foreign || w.mark != "frame" && !isNumber
		}
	}
	if h.Qualifier = strings.Join(qualifiers, " "); signed {
		// The S of "N/S" is neither seconds nor a direction of counting.
		if h.Negated && part == "_sec" {
			part = ""
		}
		h.Negated, h.Ring = false, h.Ring && slices.Contains(axes, "lat")
	}
	h.Negated = h.Negated || h.Backward
	if what == "" || what == "sd" && (!short || slices.Contains(axes, "u") && len(slices.Compact(slices.Clone(axes))) == 1) {
		// "Northing (Y)", "Height Z" and "Ellipsoidal height h" name one axis twice.
		axes = oneAxis(axes)
	}
	if vetoed || short && h.Foreign && len(qualifiers) > 1 {
		return
	}
	h.Role = h.axisRole(axes, what, part)
	if short && h.Foreign {
		h.Rank = 2
	}
	if !h.Role.Valid() {
		h.Role = ""
	}
}

// splitAxisPairs reads "en" as east and north when a measure has no other axis: elsewhere it is French.
func splitAxisPairs(words []word, what measure) (split []word) {
	for _, w := range words {
		if w.text == "en" && what != "" && !slices.ContainsFunc(words, func(w word) bool { return w.axis != "" }) {
			split = append(split, vocabulary().words["e"], vocabulary().words["n"])
		} else {
			split = append(split, w)
		}
	}
	return split
}

func anglePart(w word) string {
	switch {
	case w.unit == ArcMinute, w.text == "m", w.text == "mm":
		return "_min"
	case w.unit == ArcSecond, w.text == "s":
		return "_sec"
	case w.mark == "hemisphere":
		return "_hemisphere"
	}
	return ""
}

func oneAxis(axes []axis) []axis {
	axes = slices.Compact(axes)
	named := slices.DeleteFunc(slices.Clone(axes), func(a axis) bool { return a == "x" || a == "y" || a == "z" })
	if len(axes) == 2 && len(named) == 1 {
		return named
	}
	return axes
}

var (
	positionRoles = map[axis]Role{"lat": RoleLat, "lon": RoleLon, "e": RoleEasting, "n": RoleNorthing, "u": RoleHeight, "x": RoleX, "y": RoleY, "z": RoleZ}
	axisOrder     = []axis{"lat", "lon", "e", "n", "u", "x", "y", "z"}
)

func (h *Heading) axisRole(axes []axis, what measure, part string) Role {
	switch {
	case len(axes) == 1 && what == "":
		return positionRoles[axes[0]] + Role(part)
	case len(axes) == 1 && what == "sd":
		return Role("sd_" + axes[0])
	case len(axes) == 1 && what != "corr":
		axes = append(axes, axes[0])
	case len(axes) != 2 || what == "":
		return ""
	}
	first, second := axes[0], axes[1]
	if what == "sd" {
		if h.SignedRoot = slices.Contains(vocabulary().signedRoots, string("sd"+first+second)); !h.SignedRoot {
			return ""
		}
	}
	if h.Transposed = slices.Index(axisOrder, first) > slices.Index(axisOrder, second); h.Transposed {
		first, second = second, first
	}
	if what != "corr" {
		what = "cov"
	}
	switch {
	case first != "lat" && first != "lon":
		return Role(string(what) + "_" + string(first+second))
	case first == second:
		return Role("var_" + first + "_arcsec2")
	case what == "cov" && second == "lon":
		return "cov_lat_lon_arcsec2"
	}
	return Role(string(what)+"_"+string(first)+"_") + positionRoles[second]
}

// CouldNameHemisphere reports whether a header is blank, or is one such as "N/S" or "Hemisphere".
func CouldNameHemisphere(header string) bool {
	return len(header) <= longestHeader && !slices.ContainsFunc(vocabulary().split(header), func(w word) bool {
		return w.mark != "hemisphere" && w.mark != "west" && w.mark != "south" && w.axis == "" && w.text != "direction" && w.text != "o"
	})
}

// NamesStation reports a header that, in a table of observations, can only mean where the instrument stood.
func NamesStation(header string) bool {
	name := joined(vocabulary().split(header))
	return name == "station" || name == "stn"
}

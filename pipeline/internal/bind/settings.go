package bind

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file lays what the user said over what the file says.

// describe returns the table's columns, and the same with one entry for each role that a column has.
func (r request) describe() (columns, roles []column, err error) {
	assigned, declined, err := r.assignments()
	if err != nil {
		return nil, nil, err
	}
	for _, c := range r.headings {
		own := slices.DeleteFunc(slices.Clone(assigned), func(other column) bool { return other.index != c.index })
		if len(own) == 0 {
			c.declined = slices.ContainsFunc(declined, func(role heading.Reading) bool { return takes(role, c) })
			if c.declined {
				c.Role, c.Likely = "", ""
			}
			own = []column{c}
		}
		for i := range own {
			if own[i], err = r.withStatement(own[i]); err != nil {
				return nil, nil, err
			}
		}
		columns, roles = append(columns, own[0]), append(roles, own...)
	}
	return columns, roles, nil
}

// takes reports that giving a role to one column takes it from this one.
func takes(role heading.Reading, c column) bool {
	return role.Role == cmp.Or(c.Role, c.Likely) && (role.Side == c.Side || role.Side == "")
}

// assignments returns the columns that the user gave roles, and all the roles that the user spoke of.
func (r request) assignments() (assigned []column, spoken []heading.Reading, err error) {
	given := r.givenColumns()
	for _, role := range slices.Sorted(maps.Keys(given)) {
		wanted := heading.Read(string(role))
		if spoken = append(spoken, wanted); given[role] == "" {
			continue
		}
		index, err := r.locate(role, given[role])
		if err != nil {
			return nil, nil, err
		}
		c := r.headings[index]
		isTaken := func(other column) bool { return other.index == index && other.IsKey() }
		if wanted.IsKey() && slices.ContainsFunc(assigned, isTaken) {
			return nil, nil, fmt.Errorf("column %d (%q) is given two roles; give each role a column of its own", index+1, r.table.Header[index])
		}
		c.Role, c.Side, c.Topic, c.Transposed = wanted.Role, wanted.Side, wanted.Topic, wanted.Transposed
		c.Rank, c.Likely, c.roleFrom = 0, "", schemas.FromUser
		if _, isUsers := r.settings.Columns[role]; r.table.Geometry != nil && !isUsers && r.settings.Layout == "" {
			c.roleFrom = schemas.FromGeometry
		}
		if c.Unit == "" && wanted.Unit != "" {
			c.Unit, c.unitFrom = wanted.Unit, schemas.FromUser
		}
		if r.table.HeaderRow == nil {
			c.header = string(role)
		}
		assigned = append(assigned, c)
	}
	return assigned, spoken, nil
}

// givenColumns puts the layout and the named columns together. The latter come first.
func (r request) givenColumns() schemas.ColumnMap {
	given := schemas.ColumnMap{}
	layout, _ := schemas.LayoutRoles(r.settings.Layout)
	for position, role := range layout {
		if role != "" && position < len(r.headings) {
			given[role] = strconv.Itoa(position + 1)
		}
	}
	maps.Copy(given, r.geometryColumns())
	maps.Copy(given, r.settings.Columns)
	return given
}

// locate finds a column by its position from 1, by its header, or by its letters in a sheet.
func (r request) locate(role schemas.Role, name string) (int, error) {
	headers := r.table.Header
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(headers) {
		return position - 1, nil
	}
	name = strings.Join(strings.Fields(name), " ")
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []int
		for i, header := range headers {
			if same(header, name) || i == 0 && same(strings.TrimLeft(header, "#%!* "), name) {
				found = append(found, i)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return 0, r.askPosition(role, name, found)
		}
	}
	for i := range headers {
		if strings.EqualFold(schemas.ColumnLetters(i), name) {
			return i, nil
		}
	}
	return 0, schemas.Questions{{
		Code: schemas.AskMissing, Severity: schemas.Blocking, Roles: []schemas.Role{role},
		Text: fmt.Sprintf("there is no column %q to be the %s; %s", name, role, r.listHeaders()),
	}}
}

func (r request) askPosition(role schemas.Role, name string, found []int) schemas.Questions {
	question := schemas.Question{
		Code: schemas.AskWhich, Severity: schemas.Blocking,
		Text: fmt.Sprintf("%d columns have the header %q, so the %s must be given by position", len(found), name, role),
	}
	for _, index := range found {
		question.Columns = append(question.Columns, index+1)
		question.Answers = append(question.Answers, answer(fmt.Sprint("column ", index+1), set("columns", fmt.Sprintf("%s=%d", role, index+1))))
	}
	return schemas.Questions{question}
}

func (s *sheet) listHeaders() string {
	const most = 25
	var names []string
	for _, header := range s.table.Header {
		if header != "" && len(names) < most {
			names = append(names, strconv.Quote(decode.Shorten(header)))
		}
	}
	return fmt.Sprintf("its %d columns are %s", len(s.table.Header), strings.Join(names, ", "))
}

func (d *decision) headerWithRoles() []string {
	header := slices.Clone(d.table.Header)
	for _, c := range d.columns {
		if d.table.HeaderRow == nil && c.isAssigned() {
			header[c.index] = c.header
		}
	}
	return header
}

// statement is what the setting read_as says about a column, beyond what a header could.
type statement struct {
	// given vouches for the column: no word of its header is asked about again.
	given bool
	// isAsIs says that its values need nothing done to them.
	isAsIs bool
	// isGrid says that they are not scaled to the ground.
	isGrid bool
	// multiple multiplies its unit, if it is not 0.
	multiple float64
	// form is that of its bare angles, whatever the setting for all of them says.
	form schemas.AngleForm
	// o is the hemisphere that the letter O stands for, or 0.
	o byte
	// hasZonePrefix reports eastings that start with their zone's number.
	hasZonePrefix bool
	// isFromEast reports an ellipse's angle that counts anticlockwise from east.
	isFromEast bool
}

// The words of read_as that are no header's.
const (
	asIs         = "as-is"
	asGrid       = "grid"
	eastPositive = "east-positive"
	zonePrefix   = "zone-prefix"
	fromEast     = "from-east"
	eastFirst    = "east-first"
	northFirst   = "north-first"
	oIsEast      = "o-east"
	oIsWest      = "o-west"
)

// key is the column's role as the settings name it.
func (c *column) key() schemas.Role {
	role := c.Role
	if c.Transposed && !c.SignedRoot && len(role) == len("cov_en") && (role[4] == 'e' || role[4] == 'n') {
		role = role[:4] + role[5:] + role[4:5]
	}
	if c.Side != "" {
		role = c.Side + "_" + role
	}
	return schemas.Role(role)
}

// withStatement applies what read_as says about the column's role.
func (r request) withStatement(c column) (column, error) {
	text, isGiven := r.settings.ReadAs[c.key()]
	if !isGiven || c.Role == "" {
		return c, nil
	}
	c.stated.given, c.Multiple = true, 0
	// A unit may have several words. Otherwise each stands alone, and the later ones count.
	words := strings.Fields(text)
	if whole := heading.Read("sd_e (" + text + ")"); len(whole.Words) == 0 && whole.Role == "sd_e" {
		words = []string{text}
	}
	for _, word := range words {
		if !c.takeKeyword(strings.ToLower(word)) && !c.takeMeasure(word) {
			return c, &schemas.SettingError{Key: "read_as", Err: fmt.Errorf(
				"%s=%s is not understood; give a unit, a factor, a level or a sign, such as 0.1mm, 95%% or west-positive; docs/columns.md lists them",
				c.key(), word)}
		}
	}
	return c, nil
}

func (c *column) takeKeyword(word string) (isKeyword bool) {
	switch word {
	case asIs:
		c.stated.isAsIs, c.stated.isGrid = true, false
	case asGrid:
		c.stated.isGrid = true
	case eastPositive, "north-positive", "up-positive":
		c.Counting, c.signFrom = heading.Forward, schemas.FromUser
	case "down-positive":
		c.Counting, c.signFrom = heading.Backward, schemas.FromUser
	case string(schemas.PackedDMS), string(schemas.PackedDM), string(schemas.NMEA):
		c.stated.form = schemas.AngleForm(word)
	case zonePrefix:
		c.stated.hasZonePrefix = true
	case fromEast:
		c.stated.isFromEast = true
	case eastFirst:
		c.Order = "en"
	case northFirst:
		c.Order = "ne"
	case oIsEast:
		c.stated.o = 'E'
	case oIsWest:
		c.stated.o = 'W'
	default:
		return false
	}
	return true
}

// takeMeasure takes a unit with any factor, a level, a sign or a kind of height, as a header would give them.
func (c *column) takeMeasure(text string) (isUnderstood bool) {
	multiple, words := cutMultiple(text)
	said := heading.Read("sd_e (" + words + ")")
	if multiple != 0 {
		c.stated.multiple = multiple
	}
	if said.Unit != "" {
		c.Unit, c.UnitImplied, c.UnitInDoubt, c.unitFrom = said.Unit, false, false, schemas.FromUser
	}
	if said.Sigmas != 0 || said.Probability != 0 {
		c.Sigmas, c.Probability, c.levelFrom = said.Sigmas, said.Probability, schemas.FromUser
	}
	if said.Counting != heading.Unstated {
		c.Counting, c.signFrom = said.Counting, schemas.FromUser
	}
	if said.Surface != heading.NoSurface {
		c.Surface = said.Surface
	}
	return len(said.Words) == 0 && said.Role == "sd_e"
}

// cutMultiple takes the factor from the start of "0.1mm" or "0.001". That of "95%" or "2-sigma" is a level.
func cutMultiple(text string) (multiple float64, rest string) {
	for end := len(text); end > 0; end-- {
		value, err := strconv.ParseFloat(text[:end], 64)
		if err != nil || !(value > 0) || math.IsInf(value, 0) {
			continue
		}
		firstWord, _, _ := strings.Cut(strings.TrimSpace(text[end:]), " ")
		if level := heading.Read("sd_e (" + text[:end] + firstWord + ")"); level.Unit == "" && firstWord != "" {
			return 0, text
		}
		return value, text[end:]
	}
	return 0, text
}

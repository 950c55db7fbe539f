package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/heading"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
)

// sheet is what a table says about itself, before any setting.
type sheet struct {
	table   *schemas.Table
	context heading.Context
	// headings has one for each column.
	headings []column
	// remarks are the titles and notes, less any group headings.
	remarks []remark
	groups  []string
	// generations has the input's own columns, and then each set of this program's results.
	generations []generation
	// declared is a layer's own system, unless that has an error.
	declared    *crs.CRS
	declaredErr error
}

// column is one of the table's, with all that is said about it and who said it.
type column struct {
	heading.Reading
	index  int
	header string
	// generation is 0 for the input's own columns.
	generation int
	// isResult reports one that this program wrote, be it in the place of the input's.
	isResult bool
	// ownRole is the one that the file gives it. Role is the user's, where that is given.
	ownRole string
	// part is what a header with no axis could be to an angle beside it.
	part heading.Part

	roleFrom, unitFrom, signFrom, levelFrom schemas.Origin
	// isDeclared reports a part of a layer's points whose unit and sign its system gives.
	isDeclared bool
	// declined reports that the user gave the header's role to another column, or to none.
	declined bool
	// stated is what the user said about its values.
	stated statement
}

// absent stands for a column that the table does not have.
var absent = column{index: -1}

func (c *column) exists() bool { return c.index >= 0 }

func (c *column) role() schemas.Role { return schemas.Role(c.Role) }

func (c *column) isAssigned() bool {
	return c.roleFrom == schemas.FromUser || c.roleFrom == schemas.FromGeometry
}

func (c *column) hasLevel() bool { return c.Sigmas != 0 || c.Probability != 0 }

func (c *column) name() string {
	if c.header == "" {
		return fmt.Sprint("column ", c.index+1)
	}
	return c.header
}

func readSheet(table *schemas.Table) *sheet {
	s := &sheet{table: table}
	headers := make([]string, len(table.Header))
	if table.HeaderRow != nil {
		copy(headers, table.Header)
	}
	s.context = heading.NewContext(headers)
	for i, header := range headers {
		c := column{index: i, header: header}
		// A heading that is merged over two rows stands in the upper one.
		if header == "" && i < len(table.Groups) && s.context.Read(table.Groups[i]).Role != "" {
			header, c.header = table.Groups[i], table.Groups[i]
		}
		if header != "" {
			c.part = heading.ReadPart(header)
			c = c.with(s.context.Read(header), schemas.FromHeader)
		}
		if i < len(table.Units) {
			c = s.withUnits(c, table.Units[i])
		}
		s.headings = append(s.headings, c)
	}
	groups := s.groupHeadings()
	for i, group := range groups {
		if c := s.headings[i]; group != "" {
			s.headings[i] = c.with(s.readBeside(c, group), schemas.FromGroup)
		}
	}
	s.groups = groups
	s.findGenerations()
	s.readGeometry()
	s.addRemarks(table.Remarks)
	for i := range table.Sample {
		if remark, isText := decode.LoneText(&table.Sample[i]); isText && len(headers) > 1 {
			s.addRemarks([]schemas.Remark{remark})
		}
	}
	if table.Sheet != "" {
		s.remarks = append(s.remarks, remark{heading.ReadProse(table.Sheet), "the sheet's name", true})
	}
	return s
}

// with adds what a further reading says to what is known. The earlier source comes first.
func (c column) with(more heading.Reading, origin schemas.Origin) column {
	earlier := c
	if origin == schemas.FromHeader {
		c.Reading, c.ownRole = more, more.Role
		earlier.Reading = heading.Reading{}
	}
	// Under "Std dev" an E is a sigma, and under "Northing" an X is one.
	isRenamed := origin != schemas.FromHeader && more.Role != earlier.Role &&
		(origin == schemas.FromGroup && more.Topic == heading.Uncertainty && earlier.Topic != heading.Uncertainty || earlier.Letter != "" && more.IsKey())
	if isRenamed {
		c.Role, c.ownRole, c.Likely, c.Topic = more.Role, more.Role, more.Likely, more.Topic
	}
	if c.Role != earlier.Role {
		c.roleFrom = origin
	}
	if more.Unit != "" && (earlier.Unit == "" || earlier.UnitImplied) {
		c.Unit, c.UnitImplied, c.UnitInDoubt, c.unitFrom = more.Unit, more.UnitImplied, more.UnitInDoubt, origin
	}
	if more.Counting != heading.Unstated && earlier.Counting == heading.Unstated {
		c.Counting, c.signFrom = more.Counting, origin
	}
	if (more.Sigmas != 0 || more.Probability != 0) && !earlier.hasLevel() {
		c.Sigmas, c.Probability, c.levelFrom = more.Sigmas, more.Probability, origin
	}
	if earlier.Surface == heading.NoSurface || earlier.Surface == heading.Levelled && more.Surface != heading.NoSurface {
		c.Surface = more.Surface
	}
	if earlier.Multiple == 0 {
		c.Multiple = more.Multiple
	}
	// The further reading is of the header with its addition, so it may repeat the header's words.
	c.Words = slices.Clone(earlier.Words)
	for _, word := range more.Words {
		// A group's own name for its columns is no doubt about any one of them.
		isGroupsName := origin == schemas.FromGroup && (word.Kind == heading.Afterword || word.Kind == heading.Deviation)
		if !slices.Contains(c.Words, word) && !isGroupsName {
			c.Words = append(c.Words, word)
		}
	}
	return c
}

// readBeside reads a cell over or under a header: as a second header if it gives the same role, and otherwise as a part of the first.
func (s *sheet) readBeside(c column, cell string) heading.Reading {
	if own := s.context.Read(cell); own.Role == c.Role && own.Role != "" {
		return own
	}
	return s.context.Read(c.header + " (" + cell + ")")
}

// withUnits adds a cell of the row under the header. One that cannot be read is kept as unknown words.
func (s *sheet) withUnits(c column, cell string) column {
	switch {
	case strings.Trim(cell, "-[]() ") == "":
		return c
	case c.header == "":
		c.part = heading.ReadPart(cell)
		return c
	}
	more := s.readBeside(c, cell)
	// After an angle, "m" or "min" makes it a part. That is so only where the header repeats.
	if strings.HasSuffix(more.Role, "_min") || strings.HasSuffix(more.Role, "_sec") || strings.HasSuffix(more.Role, "_hemisphere") {
		c.Role, c.ownRole = more.Role, more.Role
	}
	return c.with(more, schemas.FromUnitsRow)
}

// namedSystems lists the systems, datums and zones that the headers and remarks name.
func (s *sheet) namedSystems() (names []string) {
	var words []heading.Word
	for i := range s.headings {
		words = append(words, s.headings[i].WordsOf(nameKinds...)...)
	}
	for _, r := range s.remarks {
		for _, name := range r.Names {
			words = append(words, name.Word)
		}
	}
	for _, word := range words {
		names = appendOnce(names, spellName(word))
	}
	return names
}

func appendOnce[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

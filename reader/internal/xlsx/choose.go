package xlsx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// Wanted is what the caller can take.
type Wanted struct {
	// Several permits more than one sheet, and Lines says that they are to be of lines, not points.
	Several, Lines bool
	// Path is the workbook's, by which a setting may name one of its sheets.
	Path string
}

// surveyed is a sheet whose first rows have been looked at.
type surveyed struct {
	sheet
	extent.Merit
	survey *extent.Survey
}

func (s *surveyed) holds(wanted Wanted) bool {
	return (s.Roles > 0 || s.Faulty) && s.Named && s.ListsLines == wanted.Lines
}

// choice is the sheets that are read, with what must be said of the others.
type choice struct {
	sheets        []surveyed
	notes, doubts []string
}

// chooseSheets takes those that the settings ask for, or else the one that looks most like a table.
func (b *workbook) chooseSheets(options *schemas.Reading, wanted Wanted) (c choice, err error) {
	named, missing := b.namedSheets(options, wanted)
	if missing != nil && !options.SheetIsHint {
		return c, missing
	}
	var all, chosen []surveyed
	for _, s := range b.sheets {
		isCandidate := named == nil || slices.Contains(named, s)
		if !isCandidate && !wanted.Several {
			continue
		}
		survey, err := b.survey(s, options.Of(wanted.Path, s.name), isCandidate)
		if err != nil && isCandidate {
			return c, fmt.Errorf("sheet %q: %w", s.name, err)
		} else if err == nil {
			all = append(all, surveyed{s, survey.Merit(), survey})
		}
	}
	switch {
	case named != nil:
		chosen = those(all, func(s *surveyed) bool { return slices.Contains(named, s.sheet) })
	case options.AllSheets && wanted.Several:
		chosen = those(all, func(s *surveyed) bool {
			return !s.hidden && (s.holds(wanted) || s.fitsLayout(options.Of(wanted.Path, s.name)))
		})
	}
	if chosen == nil {
		if chosen, err = likeliest(all, wanted); err != nil {
			return c, err
		}
	}
	if missing != nil {
		c.doubts = []string{fmt.Sprintf("%v, which the job names, so %q was taken", missing, chosen[0].name)}
	}
	isOther := func(s *surveyed) bool {
		return !slices.ContainsFunc(chosen, func(c surveyed) bool { return c.sheet == s.sheet })
	}
	return choice{chosen, describeOthers(those(all, isOther), wanted), c.doubts}, nil
}

func (s *surveyed) fitsLayout(options *schemas.Reading) bool {
	return (options.Layout != "" || options.NoHeader) && s.DataRows > 0
}

func those(sheets []surveyed, test func(*surveyed) bool) (passed []surveyed) {
	for _, s := range sheets {
		if test(&s) {
			passed = append(passed, s)
		}
	}
	return passed
}

// likeliest returns the one of the highest rank, or a question if several have it.
func likeliest(all []surveyed, wanted Wanted) ([]surveyed, error) {
	if fitting := those(all, func(s *surveyed) bool { return s.holds(wanted) && !s.hidden }); len(fitting) == 1 && wanted.Several {
		return fitting, nil
	}
	highest := slices.MaxFunc(all, func(a, b surveyed) int { return a.rank() - b.rank() })
	best := those(all, func(s *surveyed) bool { return s.rank() == highest.rank() })
	if len(best) == 1 || highest.rank() == 0 {
		return best[:1], nil
	}
	subject := "points"
	if fitting := those(best, func(s *surveyed) bool { return s.holds(wanted) }); len(fitting) > 1 && wanted.Several {
		best = fitting
	}
	if wanted.Lines {
		subject = "lines"
	}
	questions := askSheet(fmt.Sprintf("the sheets %s could each hold the %s", quotedNames(best), subject), sheetsOf(best))
	if wanted.Several && highest.Named {
		every := schemas.Answer{Meaning: "every sheet that has such a table", Settings: []schemas.Setting{{Key: "all_sheets", Value: "true"}}}
		questions[0].Answers = append(questions[0].Answers, every)
	}
	return nil, questions
}

// describeOthers says which sheets are passed over, of those that could be meant.
func describeOthers(others []surveyed, wanted Wanted) (notes []string) {
	if !wanted.Several {
		return nil
	}
	describe := func(what string, test func(*surveyed) bool) {
		switch passed := those(others, test); len(passed) {
		case 0:
		case 1:
			notes = append(notes, fmt.Sprintf("the sheet %s has %s, and gets no results", quotedNames(passed), what))
		default:
			notes = append(notes, fmt.Sprintf("the sheets %s have %s, and get no results", quotedNames(passed), what))
		}
	}
	describe("such a table too", func(s *surveyed) bool { return s.holds(wanted) && !s.hidden })
	describe("such a table in hiding", func(s *surveyed) bool { return s.holds(wanted) && s.hidden })
	describe("a header with no points under it", func(s *surveyed) bool { return s.Named && s.Roles == 0 && !s.Faulty && !s.hidden && !wanted.Lines })
	describe("rows of numbers with no header that names coordinates", func(s *surveyed) bool {
		return !s.Named && s.DataRows > 0 && !s.hidden && !wanted.Lines
	})
	return notes
}

// survey looks deeper into a sheet only if it may be chosen, and its first rows have no table.
func (b *workbook) survey(s sheet, options *schemas.Reading, isCandidate bool) (survey *extent.Survey, err error) {
	for _, depth := range [...]rows.Depth{rows.Shallow, rows.Deep} {
		sample, err := b.firstRows(s, depth)
		if err != nil {
			return nil, err
		}
		if survey = extent.NewSurvey(sample, extent.Syntax{Ragged: true}, options); !survey.NeedsMore() || !isCandidate {
			break
		}
	}
	return survey, nil
}

// A known header outranks numbers, and the two together outrank either. Visible sheets win ties.
const (
	visibleRank = 1 << iota
	numbersRank
	namedRank
)

func (s *surveyed) rank() (rank int) {
	if s.Named {
		rank += namedRank
	}
	if s.DataRows > 0 || s.Faulty {
		rank += numbersRank
	}
	if rank > 0 && !s.hidden {
		rank += visibleRank
	}
	return rank
}

func askSheet(text string, sheets []sheet) schemas.Questions {
	question := schemas.Question{Code: schemas.AskSheet, Severity: schemas.Blocking, Text: text}
	for _, s := range sheets {
		question.Answers = append(question.Answers, schemas.Answer{
			Meaning:  "the sheet " + strconv.Quote(s.name),
			Settings: []schemas.Setting{{Key: "sheet", Value: s.name}},
		})
	}
	return schemas.Questions{question}
}

// namedSheets finds those that the settings give by name or by position, if they give any.
func (b *workbook) namedSheets(options *schemas.Reading, wanted Wanted) (named []sheet, err error) {
	names := options.SheetList()
	if len(names) > 1 && !wanted.Several {
		return nil, askSheet("this command reads one sheet at a time", b.sheets)
	}
	for _, name := range names {
		at := slices.IndexFunc(b.sheets, func(s sheet) bool { return strings.EqualFold(s.name, name) })
		if position, err := strconv.Atoi(name); at < 0 && err == nil && position <= len(b.sheets) {
			at = position - 1
		}
		if at < 0 {
			return nil, askSheet(fmt.Sprintf("it has no sheet %q", name), b.sheets)
		}
		named = append(named, b.sheets[at])
	}
	return named, nil
}

func sheetsOf(all []surveyed) (sheets []sheet) {
	for _, s := range all {
		sheets = append(sheets, s.sheet)
	}
	return sheets
}

func quotedNames(sheets []surveyed) string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = strconv.Quote(s.name)
	}
	return strings.Join(names, ", ")
}

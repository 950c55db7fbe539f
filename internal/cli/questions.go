package cli

import (
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/internal/settings"
	"github.com/trigpoint/trigpoint/schemas"
)

// hint says what else can be done about a question that stops a file.
func hint(q schemas.Question) string {
	var pairs []string
	for _, role := range q.Roles {
		pairs = append(pairs, string(role)+"=HEADER")
	}
	offersNoCheck := slices.ContainsFunc(q.Answers, func(a schemas.Answer) bool { return a.Settings[0].Key == "no_area_check" })
	switch {
	case q.Severity != schemas.Blocking:
	case q.Code == schemas.AskSource:
		return "any other system can be given with --from, or in a crs column; trigpoint inspect FILE --near LAT,LON narrows the list, and trigpoint crs WORDS searches"
	case q.Code == schemas.AskGround:
		return "if they are ground coordinates, convert takes their factor: --from-ground combined=K (grid over ground) or --from-ground surface=K (its inverse)"
	case q.Table != "" && q.Code == schemas.AskSystem:
		return "one system serves every table, unless it has a crs column; give this one such a column, or run it by itself (--sheet picks sheets)"
	case q.Table != "" && pairs != nil && len(q.Answers) == 0:
		return "name the columns with " + settings.AsFlags(schemas.Setting{Key: "columns", Value: strings.Join(pairs, ",")}.For(q.Table))
	case q.Table != "" && q.Code == schemas.AskLayout && len(q.Answers) == 0:
		return "give the order of its columns, as in " + settings.AsFlags(schemas.Setting{Key: "layout", Value: "pnezd"}.For(q.Table))
	case q.Table != "" && slices.ContainsFunc(q.Answers, func(a schemas.Answer) bool { return a.Settings[0].Key == "for" }):
		return `to have it hold for every table, put * for the name, as in --for "*:KEY=VALUE"`
	case q.Code == schemas.AskLayout && len(q.Answers) == 0:
		return "give the order with --layout, as in pnezd or penzd, or use --no-header with --columns, as in id=1,lat=2,lon=3"
	case q.Code == schemas.AskLayout:
		return "any other order can be spelled alike; with --no-header, each role can be given a position"
	case pairs != nil && len(q.Answers) == 0:
		return "name the columns with --columns " + strings.Join(pairs, ",")
	case pairs != nil:
		return "any other column can be named alike"
	case q.Code == schemas.AskArea && !offersNoCheck:
		return "--no-area-check turns this check off"
	}
	return ""
}

// phrase gives a question's answers as flags to add. Those of one that stops the file get a line each.
func phrase(q schemas.Question) string {
	const indent = "\n       "
	text := q.Text
	if q.File != "" {
		text = q.File + ": " + text
	}
	var answers []string
	for _, answer := range q.Answers {
		answers = append(answers, settings.AsFlags(answer.Settings...)+" ("+answer.Meaning+")")
	}
	switch {
	case answers == nil:
	case q.Severity != schemas.Blocking:
		text += "; to settle it, add " + strings.Join(answers, " or ")
	case len(answers) == 1:
		text += "; to go on, add:" + indent + answers[0]
	default:
		text += "; to go on, add one of:" + indent + strings.Join(answers, indent)
	}
	if hint := hint(q); hint != "" {
		text += indent + hint
	}
	return text
}

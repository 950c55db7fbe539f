package web

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The pipeline's messages name flags and commands. Here those become the page's own controls.

// prose is a message in pieces.
type prose []piece

// piece is plain text, unless it leads to a control or makes a choice.
type piece struct {
	Text string
	// Control is the id of the one that it leads to.
	Control string
	// Action is the address that it sends Value to.
	Action, Value string
}

// rewordings are tried in order, outside any text that a message quotes from a file.
var rewordings = []struct {
	pattern *regexp.Regexp
	words   string
}{
	{regexp.MustCompile(`get (it|them) with "trigpoint grids fetch [^"]*"(?:, or give \w+ folder with --grid-dir)?`), "download $1 with the button, or drop $1 on this page"},
	{regexp.MustCompile(`run "trigpoint grids fetch [^"]*"`), "press Download"},
	{regexp.MustCompile(`give its folder with --grid-dir`), "drop it on this page"},
	{regexp.MustCompile(`check its (?:name and (?:its )?)?folder`), "drop it on this page"},
	{regexp.MustCompile(`(?:search|find one)(?: for [\w ]+)? with: trigpoint crs (?:height )?WORDS`), "search for it by name"},
	{regexp.MustCompile(`; check its name with "trigpoint grids list WORD"|; make one with: trigpoint init`), ""},
	{regexp.MustCompile(`^the setting ([a-z_]+) had`), "--$1 had"},
	{regexp.MustCompile(`(^| )(default_sd|last_row|to_epoch)\b`), "$1--$2"},
	{regexp.MustCompile(`does not apply, rename it`), "does not apply, remove it"},
	{regexp.MustCompile(`give each an output of its own, or rename one`), "rename one, or convert them one at a time"},
	{regexp.MustCompile(`write an .xlsx or a .gpkg file, or name one sheet`), "choose an Excel workbook or a GeoPackage as the --format, or tick only one sheet"},
}

// mention matches a quotation, which is left alone, or a flag with what may be its value.
var mention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--([a-z][a-z_-]*[a-z])(?: ([\w.:=,-]*[\d=]|[A-Z]{4,}\b))?`)

// elsewhere are the keys whose controls are not fields.
var elsewhere = []struct{ key, words, control string }{
	{"from", "the first system", "from"}, {"to", "the second system", "to"}, {"columns", "the lists above the columns", "rows"},
}

const listedCells = " [the row had "

func reworded(text string) string {
	for _, r := range rewordings {
		quoted := mention.FindAllStringIndex(text, -1)
		for _, at := range slices.Backward(r.pattern.FindAllStringSubmatchIndex(text, -1)) {
			if !slices.ContainsFunc(quoted, func(span []int) bool { return span[0] < at[0] && at[0] < span[1] }) {
				text = text[:at[0]] + string(r.pattern.ExpandString(nil, r.words, text, at)) + text[at[1]:]
			}
		}
	}
	return text
}

// proseOf makes a sentence of a message.
func proseOf(text string) (p prose) {
	// A row's note may end with its cells, which are not quoted.
	if own, cells, hasCells := strings.Cut(text, listedCells); hasCells {
		return append(proseOf(own), piece{Text: listedCells + cells})
	}
	text = sentence(reworded(text))
	end := 0
	for _, at := range mention.FindAllStringSubmatchIndex(text, -1) {
		if at[2] < 0 {
			continue
		}
		value := ""
		if at[4] >= 0 {
			value = text[at[4]:at[5]]
		}
		if own, isKnown := pieceFor(strings.ReplaceAll(text[at[2]:at[3]], "-", "_"), value); isKnown {
			p, end = append(p, piece{Text: text[end:at[0]]}, own), at[1]
		}
	}
	return append(p, piece{Text: text[end:]})
}

// appliedByButton are the keys whose value, where a message gives one, is the one to take.
var appliedByButton = []string{"accuracy", "helmert", "to_epoch"}

func pieceFor(key, value string) (_ piece, isKnown bool) {
	isPlaceholder := !strings.ContainsAny(value, "0123456789=")
	for _, other := range elsewhere {
		if other.key == key && (isPlaceholder || key == "columns") {
			return piece{Text: other.words, Control: other.control}, true
		}
	}
	own := fieldOf(key)
	switch {
	case own == nil:
		return piece{}, false
	case isPlaceholder:
		return piece{Text: "“" + own.name() + "”", Control: controlID(key)}, true
	case slices.Contains(appliedByButton, key):
		return piece{Text: own.name() + ": " + value, Action: setAction(key), Value: value}, true
	}
	return piece{Text: "“" + own.name() + "”: " + value, Control: controlID(key)}, true
}

func setAction(key string) string { return "do/set?key=" + key }

func controlID(key string) string { return "field-" + key }

func (p prose) mentions(key string) bool {
	return slices.ContainsFunc(p, func(own piece) bool { return own.Control == controlID(key) })
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	// A message that starts with a file's name, a column's or a key has it as it is spelled.
	if word, _, _ := strings.Cut(text, " "); text == "" || strings.ContainsAny(word, "._:(=0123456789") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func sentence(text string) string {
	if text = capitalised(strings.TrimSpace(text)); text == "" || strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}

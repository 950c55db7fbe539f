package schemas

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

//go:embed headers.json
var headersJSON []byte

// spellings lists, under each meaning, the words for it with spaces between.
type spellings[Meaning ~string] map[Meaning]string

type (
	axis    string
	measure string
	mark    string
)

// word is a piece of a header with every meaning that it can have.
type word struct {
	text    string
	known   bool
	axis    axis
	short   bool
	measure measure
	unit    Unit
	mark    mark
}

type namedRole struct {
	role Role
	rank int
}

type lexicon struct {
	words                 map[string]word
	names                 map[string]namedRole
	signedRoots, inMetres []string
	layouts               map[string]Role
}

var vocabulary = sync.OnceValue(func() *lexicon {
	var file struct {
		Axes        spellings[axis]    `json:"axes"`
		ShortAxes   spellings[axis]    `json:"short_axes"`
		Measures    spellings[measure] `json:"measures"`
		Units       spellings[Unit]    `json:"units"`
		Marks       spellings[mark]    `json:"marks"`
		Names       spellings[Role]    `json:"names"`
		SignedRoots string             `json:"signed_roots"`
		InMetres    string             `json:"in_metres"`
		Layouts     map[string]Role    `json:"layouts"`
	}
	if err := json.Unmarshal(headersJSON, &file); err != nil {
		panic(fmt.Sprintf("the embedded header spellings are damaged: %v", err))
	}
	l := &lexicon{map[string]word{}, map[string]namedRole{}, strings.Fields(file.SignedRoots), strings.Fields(file.InMetres), file.Layouts}
	define(l, file.Axes, func(w *word, a axis, _ int) { w.axis = a })
	define(l, file.ShortAxes, func(w *word, a axis, _ int) { w.axis, w.short = a, true })
	define(l, file.Measures, func(w *word, m measure, _ int) { w.measure = m })
	define(l, file.Units, func(w *word, u Unit, _ int) { w.unit = u })
	define(l, file.Marks, func(w *word, m mark, _ int) { w.mark = m })
	define(l, file.Names, func(w *word, r Role, rank int) { l.names[w.text] = namedRole{r, rank} })
	return l
})

func define[Meaning ~string](l *lexicon, table spellings[Meaning], set func(w *word, meaning Meaning, rank int)) {
	for meaning, list := range table {
		for rank, text := range strings.Fields(list) {
			w := l.words[text]
			w.text, w.known = text, true
			set(&w, meaning, rank)
			l.words[text] = w
		}
	}
}

// LayoutRoles returns the role of each column in a headerless layout such as
// "pnezd". A description has the empty role.
func LayoutRoles(layout string) ([]Role, error) {
	var columns []Role
	for _, letter := range strings.ToLower(layout) {
		role, known := vocabulary().layouts[string(letter)]
		if !known {
			return nil, fmt.Errorf("%q is not a layout; spell the columns in order, as in pnezd, "+
				"with p (point), n (northing), e (easting), b (latitude), l (longitude), z (height) and d (anything else)", layout)
		}
		columns = append(columns, role)
	}
	return columns, nil
}

const (
	backwardWord = `(?:w|west|ouest|s|south|sud)`
	linkingWords = `[ =]*(?:(?:for|is|if|means|pour) +)?`
	signPhrase   = `(?i)[(\[/,;] *%[1]s(?:ve)?` + linkingWords + backwardWord + `\b|\b` + backwardWord + `[ =]*%[1]s(?:ve)? *(?:$|[)\]/,;])|` +
		`(?:\b|_)` + backwardWord + `[ =_-]+(?:is )?%[2]s\pL*|%[2]s(?:itive?|itif|ative?|atif)?[ =_-]` + linkingWords + backwardWord + `\b`
)

var (
	tokenPattern = regexp.MustCompile(`\pL+|\d+(?:[.,]\d+)?|%`)
	camelPattern = regexp.MustCompile(`(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})`)
	// The symbols become words, and phrases that mean one thing become one word.
	symbolWords = strings.NewReplacer("°", " deg ", "º", " deg ", "″", " arcsec ", `(")`, " arcsec ", "(')", " arcmin ", "(in)", " inch ", "′", " arcmin ")
	unitPhrase  = regexp.MustCompile(`(?i)(^|[^a-z])(us|ft|arc|int|intl|international|survey|us[ _-]*survey)[ _.(-]+(ft|us|feet|foot|sec|secs|seconds?)`)
	// anglePhrase is any picture of an angle's parts: DD.MMSS, D M S, deg min sec, ° ' ".
	anglePhrase = regexp.MustCompile(`(?i)(?:^|[^\pL])(?:d+[^\pL\d()]*m+(?:[^\pL\d()]*[ms]+)*|` +
		`deg\pL*[^\pL\d]+(?:and |dec\pL* )*min\pL*(?:[^\pL\d]+(?:and |et )?sec\pL*)?)(?:['′"″]|$|[^\pL])|[°º] *['′](?: *["″])?`)
	// These say which sign west or south has: "+W", "west positive", "+E/-W", "negative south".
	backwardPhrase = regexp.MustCompile(fmt.Sprintf(signPhrase, `\+`, "pos"))
	signedPhrase   = regexp.MustCompile(fmt.Sprintf(signPhrase, `[-−]`, "(?:n[eé]g|minus)"))
	separators     = regexp.MustCompile(`[ _-]+`)
)

// split breaks a header into words, whether or not it has breaks of its own.
func (l *lexicon) split(header string) (words []word) {
	header = signedPhrase.ReplaceAllString(backwardPhrase.ReplaceAllString(header, " westward "), " signed ")
	header = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(symbolWords.Replace(anglePhrase.ReplaceAllString(header, " dms "))))
	header = unitPhrase.ReplaceAllStringFunc(header, func(phrase string) string {
		parts := unitPhrase.FindStringSubmatch(phrase)
		return parts[1] + separators.ReplaceAllString(parts[2], "") + parts[3]
	})
	for _, token := range tokenPattern.FindAllString(header, -1) {
		if pieces := l.segment(strings.ToLower(token)); pieces != nil {
			words = append(words, pieces...)
			continue
		}
		for part := range strings.FieldsSeq(camelPattern.ReplaceAllString(token, "$1$3 $2$4")) {
			words = append(words, l.segmentOrKeep(strings.ToLower(part))...)
		}
	}
	return words
}

// segmentOrKeep also finds a long axis name at the end of a word that is otherwise unknown.
func (l *lexicon) segmentOrKeep(text string) []word {
	if pieces := l.segment(text); pieces != nil {
		return pieces
	}
	for cut := 1; cut <= len(text)-len("easting"); cut++ {
		if last := l.words[text[cut:]]; last.axis != "" && !last.short {
			return []word{{text: text[:cut]}, last}
		}
	}
	return []word{{text: text}}
}

// segment returns the fewest known words that spell the text, or nil.
func (l *lexicon) segment(text string) []word {
	best := make([][]word, len(text)+1)
	for start := len(text) - 1; start >= 0; start-- {
		for end := len(text); end > start; end-- {
			w, known := l.words[text[start:end]]
			if known && (end == len(text) || best[end] != nil) && (best[start] == nil || len(best[end])+1 < len(best[start])) {
				best[start] = append([]word{w}, best[end]...)
			}
		}
	}
	// Almost any word can be spelled from short ones; only a measure or an axis's name makes that likely.
	for _, w := range best[0] {
		if len(best[0]) == 1 || w.measure != "" || len(w.text) > 2 || w.text == "ht" {
			return best[0]
		}
	}
	if len(text) == 2 && len(best[0]) == 2 && best[0][0].axis != "" && best[0][1].axis != "" {
		return best[0]
	}
	return nil
}

package crs

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// This file reads the words of a search, and finds them in a text.

// query is what a search asks for.
type query struct {
	// words are squashed, and must all be found.
	words []string
	// These are asked for in words that no system's name has.
	statePlane, feet, metres, geographic bool
}

var (
	statePlaneWords = regexp.MustCompile(`\b(state ?planes?|spcs(27|83)?|spc)\b`)
	feetWords       = regexp.MustCompile(`\b((us |u s |international |intl )?(survey )?(feet|foot|ft)( us)?|ftus|usft|sft)\b`)
	metreWords      = regexp.MustCompile(`\b(metres?|meters?|metric)\b`)
	geographicWords = regexp.MustCompile(`\b(lat(itude)? ?(and )?(longitude|long|lon|lng)|long?(itude)? ?lat(itude)?|(decimal )?degrees)\b`)
	fillerWords     = regexp.MustCompile(`\b(in|the|of|for|zone|coordinates?|coords|system|datum|projection|epsg|gcs)\b`)
	// fullYear is as Esri writes it, where the registry has NAD83.
	fullYear   = regexp.MustCompile(`\b(nad|wgs|etrs|osgb|gda|agd|ed|sad) ?19(\d\d)\b`)
	joinedZone = regexp.MustCompile(`\b(utm|mga|amg|mtm|zone)(\d)`)
	// Japan numbers its zones as the Romans did.
	japaneseZone = regexp.MustCompile(`^((?:japan|jgd ?\d{4})\b[a-z ]*?) (?:zone )?(1?\d)$`)
	hemisphere   = regexp.MustCompile(`\b(utm (?:zone )?\d+) ?([ns])(?:orth|outh)?\b`)
)

func newQuery(words []string) (q query) {
	text := strings.Join(wordsOf(plain(strings.Join(words, " "))), " ")
	text = joinedZone.ReplaceAllString(text, "$1 $2")
	if parts := japaneseZone.FindStringSubmatch(text); parts != nil {
		number, _ := strconv.Atoi(parts[2])
		text = parts[1] + " cs " + strings.Repeat("x", number/10) + [...]string{"", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"}[number%10]
	}
	text = hemisphere.ReplaceAllString(fullYear.ReplaceAllString(text, "$1$2"), "$1$2")
	take := func(pattern *regexp.Regexp) bool {
		isFound := pattern.MatchString(text)
		text = pattern.ReplaceAllString(text, " ")
		return isFound
	}
	q.statePlane, q.feet, q.metres, q.geographic = take(statePlaneWords), take(feetWords), take(metreWords), take(geographicWords)
	if whole := text; take(fillerWords) && strings.TrimSpace(text) == "" {
		text = whole
	}
	q.words = strings.Fields(text)
	return q
}

// plain drops accents.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text))
}

// tokens is a text's runs of letters and of digits, in small letters.
type tokens []string

func tokensOf(text string) (found tokens) {
	for _, word := range wordsOf(plain(text)) {
		start := 0
		for i := 1; i <= len(word); i++ {
			if i == len(word) || isDigit(word[i]) != isDigit(word[i-1]) {
				found, start = append(found, word[start:i]), i
			}
		}
	}
	return found
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// find marks the tokens that spell a word. A long word may end within a token of letters, but 19 is not found in 1983.
func (t tokens) find(word string, marks []bool) (isFound bool) {
	const shortestStart = 4
	for first := range t {
		rest, last := word, first
		for ; last < len(t) && rest != "" && strings.HasPrefix(rest, t[last]); last++ {
			rest = rest[len(t[last]):]
		}
		if rest != "" && last < len(t) && len(word) >= shortestStart && !isDigit(rest[0]) && strings.HasPrefix(t[last], rest) {
			rest, last = "", last+1
		}
		if rest != "" {
			continue
		}
		for i := first; i < last && marks != nil; i++ {
			marks[i] = true
		}
		isFound = true
	}
	return isFound
}

// unasked counts the tokens of a name that no word accounts for, but for those that go without saying.
func (q *query) unasked(name string) (count int) {
	own := tokensOf(name)
	marks := make([]bool, len(own))
	for _, word := range q.words {
		own.find(word, marks)
	}
	for i, token := range own {
		if !marks[i] && !slices.Contains([]string{"zone", "height", "us", "ft", "ftus", "m", "n", "s"}, token) {
			count++
		}
	}
	return count
}

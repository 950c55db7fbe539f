// Package xmlscan walks the tags of an XML document in place. A worksheet is
// read and edited with it because encoding/xml allocates for every token, and
// cannot give a document back byte for byte.
package xmlscan

import (
	"bytes"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// Tag is a start, end or empty tag.
type Tag struct {
	// Name has no namespace prefix. Prefix includes its colon.
	Prefix, Name []byte
	Attributes   []byte
	// Start and End locate the tag in the document.
	Start, End     int
	Closing, Empty bool
}

// Opens reports whether the tag starts an element of that name.
func (t *Tag) Opens(name string) bool { return !t.Closing && string(t.Name) == name }

// Closes reports whether the tag ends an element of that name.
func (t *Tag) Closes(name string) bool { return (t.Closing || t.Empty) && string(t.Name) == name }

// Next moves to the first whole tag at or after End, passing over comments,
// declarations and CDATA. It reports whether there is one.
func (t *Tag) Next(document []byte) bool {
	at := t.End
	for {
		if at >= len(document) || document[at] != '<' {
			gap := bytes.IndexByte(document[min(at, len(document)):], '<')
			if gap < 0 {
				return false
			}
			at += gap
		}
		if at+1 == len(document) {
			return false
		}
		if first := document[at+1]; first != '!' && first != '?' {
			return t.read(document, at)
		}
		if at = skipMarkup(document, at); at < 0 {
			return false
		}
	}
}

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

func skipMarkup(document []byte, at int) int {
	end := ">"
	if bytes.HasPrefix(document[at:], []byte("<!--")) {
		end = "-->"
	} else if bytes.HasPrefix(document[at:], []byte(cdataStart)) {
		end = cdataEnd
	}
	length := bytes.Index(document[at:], []byte(end))
	if length < 0 {
		return -1
	}
	return at + length + len(end)
}

func (t *Tag) read(document []byte, start int) bool {
	at, closing := start+1, document[start+1] == '/'
	if closing {
		at++
	}
	prefix, name := at, at
	for ; at < len(document) && document[at] > ' ' && document[at] != '>' && document[at] != '/'; at++ {
		if document[at] == ':' {
			name = at + 1
		}
	}
	nameEnd := at
	for ; at < len(document) && document[at] != '>'; at++ {
		if quote := document[at]; quote == '"' || quote == '\'' {
			for at++; at < len(document) && document[at] != quote; {
				at++
			}
		}
	}
	if at >= len(document) {
		return false
	}
	t.Start, t.End, t.Closing, t.Empty = start, at+1, closing, at > nameEnd && document[at-1] == '/'
	if t.Empty {
		at--
	}
	t.Prefix, t.Name, t.Attributes = document[prefix:name], document[name:nameEnd], document[nameEnd:at]
	return true
}

// Seek moves to the next tag that opens an element of that name.
func (t *Tag) Seek(document []byte, name string) bool {
	for t.Next(document) {
		if t.Opens(name) {
			return true
		}
	}
	return false
}

// Content returns what stands inside the element that the tag opens, and moves
// to its end. The element must not hold another of its own name.
func (t *Tag) Content(document []byte) []byte {
	start, name := t.End, t.Name
	if t.Empty {
		return nil
	}
	for t.Next(document) {
		if t.Closing && bytes.Equal(t.Name, name) {
			return document[start:t.Start]
		}
	}
	return nil
}

// NextAttribute splits the first attribute from the rest. The name is nil when there is none.
func NextAttribute(attributes []byte) (name, value, rest []byte) {
	at := 0
	for at < len(attributes) && attributes[at] <= ' ' {
		at++
	}
	start := at
	for at < len(attributes) && attributes[at] > ' ' && attributes[at] != '=' {
		at++
	}
	name = attributes[start:at]
	for at < len(attributes) && attributes[at] != '"' && attributes[at] != '\'' {
		at++
	}
	for end := at + 1; end < len(attributes); end++ {
		if attributes[end] == attributes[at] {
			return name, attributes[at+1 : end], attributes[end+1:]
		}
	}
	return nil, nil, nil
}

// Attribute returns the value, still escaped, of the attribute that has this name after any prefix.
func (t *Tag) Attribute(wanted string) []byte {
	for name, value, rest := NextAttribute(t.Attributes); name != nil; name, value, rest = NextAttribute(rest) {
		if string(name[bytes.IndexByte(name, ':')+1:]) == wanted {
			return value
		}
	}
	return nil
}

// String returns an attribute's text.
func (t *Tag) String(name string) string { return string(AppendText(nil, t.Attribute(name))) }

// Int returns an attribute's value as a whole number, or 0.
func (t *Tag) Int(name string) int { return Whole(t.Attribute(name)) }

// Whole reads up to nine digits, and gives 0 for anything else.
func Whole(digits []byte) (value int) {
	for i, digit := range digits {
		if digit-'0' > 9 || i == 9 {
			return 0
		}
		value = 10*value + int(digit-'0')
	}
	return value
}

// AppendWithout appends the attributes, but for those named.
func AppendWithout(dst, attributes []byte, unwanted ...string) []byte {
next:
	for len(attributes) > 0 {
		name, _, rest := NextAttribute(attributes)
		whole := attributes[:len(attributes)-len(rest)]
		attributes = rest
		for _, skip := range unwanted {
			if string(name) == skip {
				continue next
			}
		}
		dst = append(dst, whole...)
	}
	return dst
}

// isCharacterEscape reports whether text starts with Office's _xHHHH_.
func isCharacterEscape(text []byte) bool {
	if len(text) < 7 || text[1] != 'x' || text[6] != '_' {
		return false
	}
	_, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return err == nil
}

var entities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// AppendText appends what escaped text stands for.
func AppendText(dst, text []byte) []byte {
	for len(text) > 0 {
		character, length := unescape(text)
		switch {
		case length > 0:
			dst, text = utf8.AppendRune(dst, character), text[length:]
		case text[0] == '<' && bytes.HasPrefix(text, []byte(cdataStart)):
			var literal []byte
			literal, text, _ = bytes.Cut(text[len(cdataStart):], []byte(cdataEnd))
			dst = append(dst, literal...)
		default:
			dst, text = append(dst, text[0]), text[1:]
		}
	}
	return dst
}

func unescape(text []byte) (character rune, length int) {
	if text[0] == '_' && isCharacterEscape(text) {
		code, _ := strconv.ParseUint(string(text[2:6]), 16, 16)
		if utf16.IsSurrogate(rune(code)) && len(text) >= 14 && text[7] == '_' && isCharacterEscape(text[7:]) {
			low, _ := strconv.ParseUint(string(text[9:13]), 16, 16)
			return utf16.DecodeRune(rune(code), rune(low)), 14
		}
		return rune(code), 7
	}
	if text[0] != '&' {
		return 0, 0
	}
	name, _, found := bytes.Cut(text[1:min(len(text), 12)], []byte(";"))
	if character, known := entities[string(name)]; known && found {
		return character, len(name) + 2
	}
	digits, isNumber := bytes.CutPrefix(name, []byte("#"))
	base := 10
	if hexadecimal, isHexadecimal := bytes.CutPrefix(digits, []byte("x")); isHexadecimal {
		digits, base = hexadecimal, 16
	}
	code, err := strconv.ParseUint(string(digits), base, 21)
	if err != nil || !isNumber || !found {
		return 0, 0
	}
	return rune(code), len(name) + 2
}

// AppendEscaped appends UTF-8 text so that AppendText, and Excel, give it back.
func AppendEscaped(dst, text []byte) []byte {
	const hexadecimal = "0123456789ABCDEF"
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '&':
			dst = append(dst, "&amp;"...)
		case c == '<':
			dst = append(dst, "&lt;"...)
		case c == '>':
			dst = append(dst, "&gt;"...)
		case c == '"':
			dst = append(dst, "&quot;"...)
		case c < ' ' && c != '\t' && c != '\n', c == '_' && isCharacterEscape(text[i:]):
			dst = append(dst, '_', 'x', '0', '0', hexadecimal[c>>4], hexadecimal[c&15], '_')
		case c == 0xEF && i+2 < len(text) && text[i+1] == 0xBF && text[i+2] >= 0xBE:
			// XML forbids U+FFFE and U+FFFF.
			dst = append(dst, '_', 'x', 'F', 'F', 'F', hexadecimal[14+text[i+2]&1], '_')
			i += 2
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// CellPosition reads a reference such as C5: the column from 0 and the row from 1.
// The column is -1 when there are no letters.
func CellPosition(reference []byte) (column, row int) {
	at := 0
	for ; at < len(reference) && at < 4 && reference[at]-'A' < 26; at++ {
		column = 26*column + int(reference[at]-'A') + 1
	}
	return column - 1, Whole(reference[at:])
}

// StyleOf returns the style of a worksheet's cell, given as its element, which may be absent.
func StyleOf(cell []byte) int {
	var tag Tag
	tag.Next(cell)
	return tag.Int("s")
}

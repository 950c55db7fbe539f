package crs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
	"github.com/trigpoint/trigpoint/internal/filekind"
)

// Load is Parse for a text that may also name a .prj or .wkt file. It is for settings: a table's cells must not open files.
func Load(text string) (*CRS, error) {
	path, vertical := filekind.SystemFile(text)
	if path == "" {
		return Parse(text)
	}
	definition, err := readDefinition(path)
	if err != nil {
		return nil, err
	}
	if !wkt.Starts(definition) {
		return nil, fmt.Errorf("%s does not hold WKT, which starts with a word such as PROJCS or GEOGCRS; "+
			"export it again, or search for its system with: trigpoint crs WORDS", path)
	}
	system, err := parseWKT(definition, filepath.Base(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if vertical == "" {
		return system, nil
	}
	code, _ := ParseCode(strings.TrimLeft(vertical, " +"))
	return withVertical(system, code)
}

// readDefinition takes UTF-8, UTF-16 with its mark, or Windows-1252.
func readDefinition(path string) (string, error) {
	if about, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("there is no file %s; check its name and its folder", path)
	} else if err == nil && !filekind.IsStored(about.Mode()) {
		return "", fmt.Errorf("%s is not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	// A byte beyond the limit is enough for the parser to refuse it, even at two bytes a character.
	data, err := io.ReadAll(io.LimitReader(file, 2*wkt.MaxBytes+4))
	if err != nil {
		return "", err
	}
	fallback := unicode.UTF8.NewDecoder()
	if !utf8.Valid(data) {
		fallback = charmap.Windows1252.NewDecoder()
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(fallback), data)
	return strings.TrimRight(string(data), "\x00\x1a"), err
}

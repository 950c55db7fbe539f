package crs

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
)

var (
	codePattern = regexp.MustCompile(`(?i)^(?:epsg\s*:*\s*)?(\d{1,9})$`)
	// repeatedSuffix keeps a cell that has thousands from being taken apart one by one.
	repeatedSuffix  = regexp.MustCompile(`(?i)(\s*\+\s*(epsg\s*:\s*)?\d{4,9}|\s+ground\([^()]*\)){3}$`)
	compoundPattern = regexp.MustCompile(`(?is)^(.+?)\s*\+\s*(?:epsg\s*:\s*)?(\d{4,9})$`)
)

// Parse finds the system that the text names: "EPSG:27700", a compound such as
// "EPSG:27700+5701", a registry name, "ESRI:102685", WKT, a PROJ string, "local",
// or one of NB1977, PEI1977, NS1977-4, NS1977-5 and OSGRS80. A grid may be followed by
// "ground(surface=1.00014)", with what OnGround takes.
func Parse(text string) (*CRS, error) {
	text = strings.TrimSpace(text)
	if repeatedSuffix.MatchString(text) {
		return nil, fmt.Errorf("%.60q has more than one vertical system or factor", text)
	}
	if code, isCode := ParseCode(text); isCode {
		return byCode(code)
	}
	if parts := groundPattern.FindStringSubmatch(text); parts != nil {
		grid, err := Parse(parts[1])
		if err != nil {
			return nil, err
		}
		return grid.OnGround(parts[2])
	}
	if parts := esriPattern.FindStringSubmatch(text); parts != nil {
		code, _ := strconv.Atoi(parts[1])
		return byEsriCode(code)
	}
	isWKT := wkt.Starts(text)
	if !isWKT && (strings.Contains(text, "proj=") || strings.HasPrefix(text, "+")) {
		return parseProj(text)
	}
	if parts := compoundPattern.FindStringSubmatch(text); parts != nil {
		horizontal, err := Parse(parts[1])
		if err != nil {
			return nil, err
		}
		code, _ := ParseCode(parts[2])
		return withVertical(horizontal, code)
	}
	if isWKT {
		system, err := parseWKT(text, unnamedSource)
		if err != nil {
			return nil, fmt.Errorf("the WKT that starts with %.40q: %w", text, err)
		}
		return system, nil
	}
	if strings.EqualFold(text, "local") {
		return localPlane(), nil
	}
	for _, named := range namedSystems {
		if strings.EqualFold(named.id, text) {
			return named.build()
		}
	}
	return byName(text)
}

func localPlane() *CRS {
	return &CRS{ID: "local", Name: "local", Kind: Local, Area: world, Unit: metre, HeightUnit: metre}
}

// ParseCode reads an EPSG code, with or without its "EPSG:".
func ParseCode(text string) (code int, isCode bool) {
	parts := codePattern.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, false
	}
	code, err := strconv.Atoi(parts[1])
	return code, err == nil
}

// byName ignores case, spaces and punctuation. Of the systems that share a
// name, it takes the current one, and the two-dimensional one.
func byName(name string) (*CRS, error) {
	wanted := squash(name)
	if wanted == "" {
		return nil, errors.New("no coordinate system is named; give one such as EPSG:4326")
	}
	holdsName := func(line string) bool { return strings.Contains(squash(line), wanted) }
	for _, former := range epsg.FormerNames.Where(holdsName) {
		if squash(former.Name) == wanted {
			return byCode(former.Code)
		}
	}
	var best []epsg.System
	bestRank := 0
	for _, row := range epsg.Systems.Where(holdsName) {
		if squash(row.Name) != wanted {
			continue
		}
		rank := 1
		if !row.Deprecated {
			rank += 2
		}
		if row.Kind == epsg.Geographic2D {
			rank++
		}
		if rank > bestRank {
			best, bestRank = nil, rank
		}
		if rank == bestRank {
			best = append(best, row)
		}
	}
	switch len(best) {
	case 0:
		for _, row := range epsg.EsriSystems.Where(holdsName) {
			if squash(row.Name) == wanted {
				return byEsriCode(row.Code)
			}
		}
		return nil, fmt.Errorf("no coordinate system is called %q; search for its code with: trigpoint crs WORDS", name)
	case 1:
		return build(best[0])
	}
	return nil, fmt.Errorf("%q names both EPSG:%d (%s) and EPSG:%d (%s); give the code",
		name, best[0].Code, best[0].Kind, best[1].Code, best[1].Kind)
}

func squash(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func withVertical(horizontal *CRS, code int) (*CRS, error) {
	row, found := epsg.Systems.Find(code)
	if !found || row.Kind != epsg.Vertical {
		return nil, fmt.Errorf("EPSG:%d is not a vertical system; search for one with: trigpoint crs height WORDS", code)
	}
	if ground := horizontal.Ground; ground != nil {
		grid, err := withVertical(ground.Grid, code)
		if err != nil {
			return nil, err
		}
		grid.Source = horizontal.Source
		return grid.OnGround(ground.spelled)
	}
	if err := horizontal.checkTakesVertical(); err != nil {
		return nil, err
	}
	compound := *horizontal
	if compound.definition != "" {
		compound.definition += "+" + strconv.Itoa(code)
	}
	compound.ID, compound.Name = horizontal.ID+"+"+strconv.Itoa(code), horizontal.Name+" + "+row.Name
	compound.Height, compound.HeightUnit = geodesy.Orthometric, unitByCode(row.Unit)
	compound.Vertical = Vertical{Datum: row.Datum, Name: row.Name, Down: row.Down}
	return &compound, nil
}

func (c *CRS) checkTakesVertical() error {
	if c.Height != geodesy.NoHeight || c.Kind == Local {
		return fmt.Errorf("%s cannot take a vertical system; use a geographic 2D or a projected system", c)
	}
	return nil
}

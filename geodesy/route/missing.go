package route

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// MissingError is a refusal for want of grids.
type MissingError struct {
	// Published are the names of those that PROJ's site has, and Others those that only their agencies have.
	Published, Others []string
	text              string
}

func (e *MissingError) Error() string { return e.text }

// refuse makes an error of a text about operations that cannot be used.
func refuse(text string, operations ...*operation) error {
	missing := &MissingError{text: text}
	for _, o := range operations {
		switch {
		case o.available() || !o.obtainable():
		case o.fetchable():
			missing.Published = append(missing.Published, o.ProjGrid)
		default:
			missing.Others = append(missing.Others, fileNames(&o.Operation)[0])
		}
	}
	if missing.Published == nil && missing.Others == nil {
		return &unusableError{text}
	}
	return missing
}

// unusableError is a candidate that no download would make usable.
type unusableError struct{ text string }

func (e *unusableError) Error() string { return e.text }

// lackOf says what stands in the way of some operations, with all their missing grids at once.
func lackOf(operations ...*operation) string {
	var published []*operation
	var names, others []string
	for _, o := range operations {
		switch {
		case o.available():
		case !o.supported():
			return fmt.Sprintf("its method, %s, is not supported", o.Kind)
		case o.fetchable():
			published, names = append(published, o), append(names, o.ProjGrid)
		default:
			others = append(others, lackOfUnpublished(o))
		}
	}
	switch len(names) {
	case 0:
	case 1:
		others = slices.Insert(others, 0, fmt.Sprintf("its grid, %s, is missing: it is published at https://cdn.proj.org/%s; "+
			`get it with "trigpoint grids fetch %[2]s", or give its folder with --grid-dir`, strings.Join(fileNames(&published[0].Operation), " or "), names[0]))
	default:
		others = slices.Insert(others, 0, fmt.Sprintf("%d of its grids are missing: they are published at https://cdn.proj.org; "+
			`get them with "trigpoint grids fetch %s", or give their folder with --grid-dir`, len(names), strings.Join(names, " ")))
	}
	return strings.Join(others, "; and ")
}

func (o *operation) notSupported() string {
	return "for " + o.area.Name + " the agency uses " + string(o.Kind) + ", " + o.String() +
		", which is not supported; points in that area's box took a coarser route"
}

func lackOfUnpublished(o *operation) string {
	if o.obtainable() {
		return fmt.Sprintf("its grid, %s, is missing: it is published by the geodetic agency for %s, which https://epsg.org names under code %d; "+
			"get it and give its folder with --grid-dir", fileNames(&o.Operation)[0], o.area.Name, o.Code)
	}
	flag := "--grid"
	switch {
	case o.Kind == epsg.EpochChange:
		flag = "--velocity-grid and --to-epoch"
	case changesHeights(&o.Operation):
		flag = "--geoid"
	}
	return fmt.Sprintf("its grid, %s, is published by the geodetic agency for %s in a format that is not supported; "+
		"convert it to GeoTIFF and give it with %s", o.Grid, o.area.Name, flag)
}

// PublishedGrid is a file on PROJ's site that the registry has a use for.
type PublishedGrid struct {
	// Names has that of the file on the site, and then the others under which it is looked for.
	Names []string
	// Serves is the name of its first operation.
	Serves string
}

// PublishedGrids lists them in the order of their names.
func PublishedGrids() (grids []PublishedGrid) {
	isListed := map[string]bool{}
	for _, row := range epsg.Operations.Where(func(line string) bool { return strings.Contains(line, ".tif") }) {
		o := operation{Operation: row}
		if o.supported() && row.ProjGrid != "" && !isListed[row.ProjGrid] {
			grids, isListed[row.ProjGrid] = append(grids, PublishedGrid{fileNames(&row), row.Name}), true
		}
	}
	slices.SortFunc(grids, func(a, b PublishedGrid) int { return strings.Compare(a.Names[0], b.Names[0]) })
	return grids
}

// deadEnd finds another part of the route that no grid would get the point through, so that none is asked for in vain.
func (r *Route) deadEnd(failed *selector, p *geodesy.Point) error {
	for _, s := range r.selectors {
		hasGrids := slices.ContainsFunc(s.direct.all, func(c *candidate) bool { return c.isAvailable && c.last().needsGrid() })
		if s == failed || s.preferred != nil || s.isForAnEpoch || hasGrids {
			continue
		}
		switch best, _ := s.choose(s.established(p), p); {
		case best == nil:
			return s.noneHolds()
		case !best.isObtainable && r.request.Accuracy == 0:
			return s.refusal(best, nil, s.alternatives(best, p), p)
		}
	}
	return nil
}

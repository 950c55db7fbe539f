// Package geopackage reads a GeoPackage's layers of points as tables.
package geopackage

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// layer is a table that the file lists among its contents. It has no geometry column unless it holds features.
type layer struct {
	name, geometryColumn, kind string
	system                     int
	// z and m are 0 where no point has one.
	z, m    int
	isTable bool
}

// mayHoldPoints takes in a layer of any geometry, as programs make from a table.
func (l *layer) mayHoldPoints() bool {
	return l.isTable && slices.Contains([]string{"POINT", "MULTIPOINT", "GEOMETRY"}, l.kind)
}

func (l *layer) String() string {
	if !l.isTable {
		return fmt.Sprintf("%q (a view, not a table)", l.name)
	}
	return fmt.Sprintf("%q (%s)", l.name, strings.ToLower(l.kind))
}

// Open returns the layers that the settings name as sheets, or else the only one of points. It gives several only if that is permitted.
func Open(path string, options *schemas.Reading, permitsSeveral bool) (tables []*extent.Opened, err error) {
	all, err := listLayers(path)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(all, options, permitsSeveral)
	if err != nil {
		return nil, err
	}
	for _, own := range slices.Clone(chosen) {
		table, err := own.open(path)
		if _, hasOthers := errors.AsType[otherGeometry](err); (hasOthers || errors.Is(err, errEmpty)) && options.AllSheets && len(chosen) > 1 {
			chosen = slices.DeleteFunc(chosen, func(l layer) bool { return l == own })
			continue
		} else if err != nil {
			for _, opened := range tables {
				opened.Closer.Close()
			}
			return nil, fmt.Errorf("layer %q: %w", own.name, err)
		}
		for _, other := range all {
			table.Table.Sheets = append(table.Table.Sheets, other.name)
		}
		tables = append(tables, table)
	}
	if others := slices.DeleteFunc(all, func(l layer) bool { return slices.Contains(chosen, l) }); len(others) > 0 {
		tables[0].Notes = append(tables[0].Notes, "its other layers are not read, and are in no output: "+list(others))
	}
	if gpkg.IsInUse(path) {
		tables[0].Notes = append(tables[0].Notes, "another program has it open; only the edits that it has saved are read")
	}
	return tables, nil
}

func list(layers []layer) string {
	const most = 12
	var names []string
	for _, l := range layers[:min(len(layers), most)] {
		names = append(names, l.String())
	}
	if len(layers) > most {
		names = append(names, fmt.Sprint(len(layers)-most, " more"))
	}
	return strings.Join(names, ", ")
}

func errDamaged(cause error) error {
	if gpkg.IsTooLong(cause) {
		return fmt.Errorf("a value is longer than the limit of %d MiB; export the layer without that attribute", rows.MaxRowBytes>>20)
	}
	return fmt.Errorf("the GeoPackage is damaged or incomplete (%w); copy or export it again", cause)
}

func listLayers(path string) (layers []layer, err error) {
	database, err := gpkg.OpenToRead(path, rows.MaxRowBytes)
	if err != nil {
		return nil, errDamaged(err)
	}
	defer database.Close()
	// A view could be a query that never ends, so only tables are read.
	var tables []string
	err = database.Each("select lower(name) from sqlite_schema where type = 'table' and sql not like 'create virtual%'", func(row *sql.Rows) error {
		tables = append(tables, "")
		return row.Scan(&tables[len(tables)-1])
	})
	switch has := func(name string) bool { return slices.Contains(tables, strings.ToLower(name)) }; {
	case err != nil:
		return nil, errDamaged(err)
	case !has("gpkg_contents") || !has("gpkg_spatial_ref_sys"):
		return nil, errors.New("it is an SQLite database, but not a GeoPackage; export its points as GeoPackage or CSV")
	case !has("gpkg_geometry_columns"):
		return nil, errors.New("it has no layer of points, nor of any other geometry")
	}
	const query = `select c.table_name, coalesce(column_name, ''), upper(coalesce(geometry_type_name, data_type, '')), coalesce(g.srs_id, -1),
		coalesce(z, 0), coalesce(m, 0) from gpkg_contents c left join gpkg_geometry_columns g on lower(g.table_name) = lower(c.table_name) limit 10000`
	err = database.Each(query, func(row *sql.Rows) error {
		var l layer
		err := row.Scan(&l.name, &l.geometryColumn, &l.kind, &l.system, &l.z, &l.m)
		l.isTable = slices.Contains(tables, strings.ToLower(l.name))
		layers = append(layers, l)
		return err
	})
	if err != nil {
		return nil, errDamaged(err)
	}
	return layers, nil
}

func choose(all []layer, options *schemas.Reading, permitsSeveral bool) (chosen []layer, err error) {
	ofPoints := slices.DeleteFunc(slices.Clone(all), func(l layer) bool { return !l.mayHoldPoints() })
	if len(ofPoints) == 0 && len(all) == 0 {
		return nil, errors.New("it has no layers")
	} else if len(ofPoints) == 0 {
		return nil, fmt.Errorf("it has no layer of points, only %s; %s", list(all), toPoints)
	}
	for _, name := range options.SheetList() {
		at := slices.IndexFunc(all, func(l layer) bool { return strings.EqualFold(l.name, name) })
		switch {
		case at < 0 && options.SheetIsHint:
		case at < 0:
			return nil, askWhich(fmt.Sprintf("it has no layer %q", name), ofPoints, false)
		case !all[at].mayHoldPoints():
			return nil, askWhich(fmt.Sprintf("the layer %s is not one of points; %s", &all[at], toPoints), ofPoints, false)
		case !slices.Contains(chosen, all[at]):
			chosen = append(chosen, all[at])
		}
	}
	isAsked := chosen != nil || options.AllSheets
	if chosen == nil {
		chosen = ofPoints
	}
	if len(chosen) > 1 && (!isAsked || !permitsSeveral) {
		return nil, askWhich("it has "+strconv.Itoa(len(chosen))+" layers of points", chosen, permitsSeveral)
	}
	return chosen, nil
}

const toPoints = "only points are converted, so extract the vertices in a GIS first"

func askWhich(text string, layers []layer, offersAll bool) schemas.Questions {
	const most = 20
	question := schemas.Question{Code: schemas.AskSheet, Severity: schemas.Blocking, Text: text}
	for _, l := range layers[:min(len(layers), most)] {
		question.Answers = append(question.Answers, schemas.Answer{Meaning: "the layer " + l.String(), Settings: []schemas.Setting{{Key: "sheet", Value: l.name}}})
	}
	if offersAll {
		question.Answers = append(question.Answers, schemas.Answer{Meaning: "every one", Settings: []schemas.Setting{{Key: "all_sheets", Value: "true"}}})
	}
	return schemas.Questions{question}
}

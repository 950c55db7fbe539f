package geopackage

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file describes a layer as a table: its attributes, and then a column for each part of its points.

var errEmpty = errors.New("it has no points")

// otherGeometry is the error for a layer that turns out to have no points.
type otherGeometry struct{ error }

func (l *layer) open(path string) (opened *extent.Opened, err error) {
	database, err := gpkg.OpenToRead(path, rows.MaxRowBytes)
	if err != nil {
		return nil, errDamaged(err)
	}
	source := &features{database: database}
	if opened, err = l.describe(source); err != nil {
		source.Close()
	}
	return opened, err
}

func (l *layer) describe(source *features) (*extent.Opened, error) {
	geometry := &schemas.Geometry{Key: -1}
	table := schemas.Table{Traits: schemas.Traits{Format: schemas.GeoPackage, Typed: true, Sheet: l.name, Geometry: geometry}}
	if err := cmp.Or(l.readAttributes(source.database, &table), l.readSystem(source, geometry)); err != nil {
		return nil, errDamaged(err)
	}
	if err := source.start(l, &table); err != nil {
		return nil, errDamaged(err)
	}
	l.addParts(source, &table)
	source.pending = appendHeader(nil, table.Header)
	opened := &extent.Opened{
		Form: fmt.Sprintf("GeoPackage, layer %q", l.name), Closer: source, IsDeclared: true,
		Stream: &rows.Stream{From: source, Cut: cut}, NewScanner: func() rows.Scanner { return new(scanner) },
	}
	sample, err := opened.Stream.Sample(new(scanner), rows.Shallow)
	if err != nil {
		return nil, err
	}
	table.HeaderRow, table.Sample = &sample.Rows[0], sample.Rows[1:]
	if len(table.Sample) == 0 {
		return nil, errEmpty
	} else if source.points == 0 && source.other != nil {
		return nil, otherGeometry{fmt.Errorf("its first geometry is %w; %s", source.other, toPoints)}
	}
	opened.Table = table
	return opened, nil
}

func (l *layer) readAttributes(database *gpkg.Database, table *schemas.Table) error {
	keys, geometry := 0, table.Geometry
	return database.Each("select name, upper(type), pk from pragma_table_xinfo(?)", func(row *sql.Rows) error {
		var name, kind string
		var placeInKey int
		if err := row.Scan(&name, &kind, &placeInKey); err != nil || strings.EqualFold(name, l.geometryColumn) {
			return err
		}
		if keys += min(placeInKey, 1); keys > 1 {
			geometry.Key = -1
		} else if placeInKey > 0 && kind == "INTEGER" {
			geometry.Key = len(table.Header)
		}
		table.Header, geometry.Types = append(table.Header, name), append(geometry.Types, kind)
		return nil
	}, l.name)
}

// readSystem prefers the code, as GIS programs do, and then WKT 2, which an extension adds with the coordinates' epoch.
func (l *layer) readSystem(source *features, geometry *schemas.Geometry) error {
	return source.database.Each("select * from gpkg_spatial_ref_sys where srs_id = ?", func(row *sql.Rows) error {
		names, err := row.Columns()
		values, places := make([]sql.NullString, len(names)), make([]any, len(names))
		for i := range values {
			places[i] = &values[i]
		}
		if err := cmp.Or(err, row.Scan(places...)); err != nil {
			return err
		}
		field := func(name string) string {
			if at := slices.Index(names, name); at >= 0 && !strings.EqualFold(values[at].String, "undefined") {
				return strings.TrimSpace(values[at].String)
			}
			return ""
		}
		code, definition := strings.ToUpper(field("organization"))+":"+field("organization_coordsys_id"), cmp.Or(field("definition_12_063"), field("definition"))
		isRegistered := strings.HasPrefix(code, "EPSG:") || strings.HasPrefix(code, "ESRI:")
		if _, err := crs.Parse(code); isRegistered && (err == nil || definition == "") {
			definition = code
		}
		// The format keeps two numbers for systems that are not known, and GDAL a name.
		if l.system > 0 && !strings.HasPrefix(strings.ToLower(field("srs_name")), "undefined") {
			geometry.System = definition
		}
		source.epoch, _ = strconv.ParseFloat(field("epoch"), 64)
		return nil
	}, l.system)
}

// addParts names the columns of the points' parts, and tells the source which those are.
func (l *layer) addParts(source *features, table *schemas.Table) {
	names, geometry := [4]string{"x", "y", "z", "m"}, table.Geometry
	source.parts = []int{0, 1}
	if system, err := crs.Parse(geometry.System); err == nil {
		geometry.InGrads = system.Grads
		switch system.Kind {
		case crs.Geographic:
			names = [4]string{"lon", "lat", "height", "m"}
		case crs.Projected:
			names = [4]string{"easting", "northing", "height", "m"}
		}
		if system.IsNorthFirstInGIS() {
			source.parts = []int{1, 0}
		}
	}
	labels := []string{names[0], names[1]}
	geometry.Columns = []int{len(table.Header), len(table.Header) + 1}
	if l.z != 0 {
		source.parts, labels, geometry.Columns = append(source.parts, 2), append(labels, names[2]), append(geometry.Columns, len(table.Header)+2)
	}
	if l.m != 0 {
		source.parts, labels = append(source.parts, 3), append(labels, "measure")
	}
	if source.epoch != 0 {
		labels = append(labels, "epoch")
	}
	isTaken := func(label string) bool {
		return slices.ContainsFunc(table.Header, func(name string) bool { return strings.EqualFold(name, label) })
	}
	for slices.ContainsFunc(labels, isTaken) {
		for i := range labels {
			labels[i] = "geom_" + labels[i]
		}
	}
	table.Header, geometry.Types = append(table.Header, labels...), append(geometry.Types, slices.Repeat([]string{"REAL"}, len(labels))...)
}

// start runs the query for the layer's rows, in the order of their numbers. The table has only the attributes yet.
func (f *features) start(l *layer, table *schemas.Table) (err error) {
	// The sign hides a column's declared type from the driver, which would rewrite a date. The layer's name before
	// each keeps SQLite from taking an unknown one for a text.
	selected := "+layer." + gpkg.Quote(l.geometryColumn)
	for _, name := range table.Header {
		selected += ", +layer." + gpkg.Quote(name)
	}
	query := "select " + selected + " from " + gpkg.Quote(l.name) + " layer"
	if key := table.Geometry.Key; key >= 0 {
		query += " order by layer." + gpkg.Quote(table.Header[key])
	}
	f.values, f.places = make([]any, len(table.Header)+1), make([]any, len(table.Header)+1)
	for i := range f.values {
		f.places[i] = &f.values[i]
	}
	f.rows, err = f.database.QueryContext(context.Background(), query)
	return err
}

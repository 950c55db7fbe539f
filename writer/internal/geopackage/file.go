package geopackage

import (
	"bufio"
	"cmp"
	"context"
	"database/sql"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/schemas"
)

//go:embed schema.sql
var schema string

// ownMark starts the description of a layer that this program wrote.
const ownMark = "Converted by Trigpoint"

// mostColumns is SQLite's limit.
const mostColumns = 2000

type file struct {
	out    io.Writer
	layers []*layer
	*gpkg.Database
	// names are those of the layers so far.
	names []field
}

// CheckReplaceable refuses a file that holds others' layers, since a GIS would add a layer where this program replaces all.
func CheckReplaceable(path string) error {
	if about, err := os.Stat(path); err != nil || !about.Mode().IsRegular() {
		return nil
	} else if gpkg.IsInUse(path) {
		return fmt.Errorf("cannot write %s: it is open in another program; close it and run again (if it is not open, open and close it once in a GIS)", path)
	}
	var foreign string
	if database, err := gpkg.OpenToRead(path, 1<<20); err == nil {
		defer database.Close()
		// A file that cannot be read as a GeoPackage has no layers to lose.
		_ = database.QueryRowContext(context.Background(), `select table_name from gpkg_contents where coalesce(description, '') not like ?
			and exists (select 1 from sqlite_schema where name = 'gpkg_contents' and type = 'table')`, ownMark+"%").Scan(&foreign)
	}
	if foreign != "" {
		return fmt.Errorf("cannot write %s: its layer %q was not made by Trigpoint, and would be lost; choose another name, or delete the file", path, foreign)
	}
	return nil
}

// write makes the database in a temporary file, since SQLite cannot write to a stream.
func (f *file) write(report *schemas.FileReport) error {
	temporary, err := os.CreateTemp("", "trigpoint-*.gpkg")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	defer temporary.Close()
	if f.Database, err = gpkg.Create(temporary.Name()); err != nil {
		return err
	}
	if err := cmp.Or(f.fill(report), f.Close()); err != nil {
		return fmt.Errorf("cannot make the GeoPackage in %s: %w", filepath.Dir(temporary.Name()), err)
	}
	_, err = io.Copy(f.out, temporary)
	return err
}

func (f *file) run(statement string, arguments ...any) error {
	_, err := f.ExecContext(context.Background(), statement, arguments...)
	return err
}

func (f *file) fill(report *schemas.FileReport) error {
	wgs84, err := crs.Parse("EPSG:4326")
	if err != nil {
		return err
	}
	if err := cmp.Or(f.run(schema), f.addSystem(4326, &schemas.Map{System: wgs84.Name, Code: 4326, WKT1: wgs84.WKT1(), WKT2: wgs84.WKT2()})); err != nil {
		return err
	}
	for _, l := range f.layers {
		if err := f.addLayer(l, report); err != nil {
			return err
		}
	}
	return f.run("commit")
}

// numberOf is the system's in the file. The format has -1 for a plane that is not known, and every layer has the same.
func numberOf(drawn *schemas.Map) int32 {
	const firstOwn = 100000
	if drawn.WKT2 == "" || drawn.IsLocal {
		return -1
	}
	return int32(cmp.Or(drawn.Code, firstOwn))
}

func (f *file) addSystem(number int32, drawn *schemas.Map) error {
	organization := "NONE"
	if drawn.Code != 0 {
		organization = "EPSG"
	}
	return f.run(`insert or ignore into gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition, definition_12_063)
		values (?1, ?2, ?3, ?2, ?4, ?5)`, drawn.System, number, organization, cmp.Or(drawn.WKT1, "undefined"), drawn.WKT2)
}

// nameOf is the input's name for the table, unless the format keeps that for itself.
func (f *file) nameOf(l *layer) string {
	name := filepath.Base(l.Table.Path)
	if name = strings.TrimSuffix(name, filepath.Ext(name)); l.Table.Geometry != nil || len(f.layers) > 1 {
		name = l.Table.Sheet
	}
	isKept := func(start string) bool { return strings.HasPrefix(strings.ToLower(name), start) }
	if name == "" || name == "-" {
		name = "points"
	} else if slices.ContainsFunc([]string{"gpkg", "sqlite_", "rtree_"}, isKept) {
		name = "points_" + name
	}
	f.names = append(f.names, field{name: freeName(name, f.names)})
	return f.names[len(f.names)-1].name
}

func (f *file) addLayer(l *layer, report *schemas.FileReport) error {
	name, fields, system := f.nameOf(l), l.fields(), numberOf(l.Layout.Map)
	if len(fields)+2 > mostColumns {
		return fmt.Errorf("a layer can have %d columns, and the table has %d; write .csv", mostColumns-2, len(fields))
	}
	l.noteNames(fields, report)
	geometry := freeName("geom", fields)
	key := freeName("fid", fields)
	var definitions, names []string
	for _, own := range fields {
		if names = append(names, gpkg.Quote(own.name)); own.isKey {
			key = own.name
		} else {
			definitions = append(definitions, gpkg.Quote(own.name)+" "+own.declared)
		}
	}
	create := fmt.Sprintf("create table %s (%s INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, %s POINT, %s)", gpkg.Quote(name), gpkg.Quote(key), geometry, strings.Join(definitions, ", "))
	if err := cmp.Or(f.addSystem(system, l.Layout.Map), f.run(create)); err != nil {
		return err
	}
	insert, err := f.PrepareContext(context.Background(),
		fmt.Sprintf("insert into %s (%s, %s) values (?%s)", gpkg.Quote(name), geometry, strings.Join(names, ", "), strings.Repeat(", ?", len(names))))
	if err != nil {
		return err
	}
	defer insert.Close()
	e, err := f.insertRows(l, insert, fields, system)
	if err != nil {
		return err
	}
	return cmp.Or(
		f.run("insert into gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id) values (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
			name, ownMark+" to "+l.Layout.Map.System, e.least[0], e.least[1], e.greatest[0], e.greatest[1], system),
		f.run("insert into gpkg_geometry_columns values (?, ?, 'POINT', ?, ?, 0)", name, geometry, system, e.z()),
	)
}

// extent is that of a layer's points, with how many have two coordinates and how many three.
type extent struct {
	least, greatest [2]float64
	flat, raised    int
}

func (e *extent) add(coordinates []float64) {
	for axis, value := range coordinates[:2] {
		if e.flat+e.raised == 0 {
			e.least[axis], e.greatest[axis] = value, value
		}
		e.least[axis], e.greatest[axis] = min(e.least[axis], value), max(e.greatest[axis], value)
	}
	if len(coordinates) == 2 {
		e.flat++
	} else {
		e.raised++
	}
}

// z is the format's word on heights: none, in every point, or in some.
func (e *extent) z() int { return min(e.raised, 1) * (1 + min(e.flat, 1)) }

func (f *file) insertRows(l *layer, insert *sql.Stmt, fields []field, system int32) (e extent, err error) {
	held, err := l.rows.Reader()
	if err != nil {
		return e, err
	}
	rows := spooled{Reader: bufio.NewReader(held), fields: fields, values: make([]any, len(fields)+1)}
	for count := 1; ; count++ {
		coordinates, err := rows.next()
		if errors.Is(err, io.EOF) {
			return e, nil
		} else if err != nil {
			return e, err
		}
		if rows.values[0] = nil; len(coordinates) > 0 {
			rows.values[0] = gpkg.AppendPoint(nil, system, coordinates)
			e.add(coordinates)
		}
		if _, err := insert.ExecContext(context.Background(), rows.values...); err != nil {
			return e, err
		}
		// The output refuses even nothing once the run has been interrupted.
		if count%4096 == 0 {
			if _, err := f.out.Write(nil); err != nil {
				return e, err
			}
		}
	}
}

// spooled reads a layer's rows back.
type spooled struct {
	*bufio.Reader
	fields []field
	// values has a place for the geometry, and then the attributes as the driver takes them.
	values  []any
	scratch []byte
}

// next returns no coordinates for a row with no geometry.
func (s *spooled) next() (coordinates []float64, err error) {
	var at [3]float64
	if err := binary.Read(s, binary.LittleEndian, at[:]); err != nil {
		return nil, err
	}
	count, err := binary.ReadUvarint(s)
	clear(s.values)
	for i := 0; i < int(count) && err == nil; i++ {
		own, _ := s.ReadByte()
		var length uint64
		if length, err = binary.ReadUvarint(s); err == nil {
			s.scratch = slices.Grow(s.scratch[:0], int(length))[:length]
			_, err = io.ReadFull(s, s.scratch)
			s.values[i+1] = s.fields[i].value(kind(own), s.scratch)
		}
	}
	return slices.DeleteFunc(at[:], math.IsNaN), err
}

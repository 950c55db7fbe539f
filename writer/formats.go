package writer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer/internal/delimited"
	"github.com/trigpoint/trigpoint/writer/internal/dxf"
	"github.com/trigpoint/trigpoint/writer/internal/geojson"
	"github.com/trigpoint/trigpoint/writer/internal/geopackage"
	"github.com/trigpoint/trigpoint/writer/internal/kml"
	"github.com/trigpoint/trigpoint/writer/internal/output"
	"github.com/trigpoint/trigpoint/writer/internal/xlsx"
)

// outputFormat is a kind of output file.
type outputFormat struct {
	name schemas.Format
	// extensions ask for it. The first is the one that messages suggest.
	extensions []string
	start      func(out io.Writer, shape *output.Shape) (output.Sink, error)
	// startSheets is set for a format that holds several tables.
	startSheets func(out io.Writer, shapes []*output.Shape) ([]output.Sink, error)
	// needsWGS84 is the error for results in any other system, where the format holds only that.
	needsWGS84 error
	use        schemas.MapUse
	// prepare, if set, fits the table to the file's name, or refuses the name.
	prepare func(table *schemas.Table, file Target) error
}

var formats = []outputFormat{
	{
		name: schemas.CSV, extensions: []string{".csv", ".tsv", ".txt", ".dat", ".asc", ".xyz", ".pos"}, start: delimited.New,
		prepare: func(table *schemas.Table, file Target) error {
			if table.Dialect.Delimiter == 0 && extension(file.Path) == ".tsv" {
				table.Dialect.Delimiter = '\t'
			}
			return nil
		},
	},
	{
		name: schemas.XLSX, extensions: []string{".xlsx", ".xlsm"}, start: xlsx.New, startSheets: xlsx.NewSheets,
		prepare: func(table *schemas.Table, file Target) error {
			keepsMacros := table.Format == schemas.XLSX && slices.Contains([]string{".xlsm", ".xltm"}, extension(file.Input)) && !file.Replacing
			if file.Path != "" && keepsMacros != (extension(file.Path) == ".xlsm") {
				return errMacros
			}
			return nil
		},
	},
	{name: schemas.GeoJSON, extensions: []string{".geojson", ".json"}, start: geojson.New, needsWGS84: geojson.ErrNotWGS84},
	{
		name: schemas.GeoPackage, extensions: []string{".gpkg"}, start: geopackage.New, startSheets: geopackage.NewLayers, use: schemas.LayerMap,
		prepare: func(_ *schemas.Table, file Target) error { return geopackage.CheckReplaceable(file.Path) },
	},
	{name: schemas.KML, extensions: []string{".kml"}, start: kml.New, needsWGS84: kml.ErrNotWGS84, use: schemas.FlatMap},
	{name: schemas.DXF, extensions: []string{".dxf"}, start: dxf.New, use: schemas.DrawingMap},
}

var errMacros = errors.New("a workbook with macros must keep the extension .xlsm, and no other may have it, " +
	"or Excel will not open it; change the output's name")

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func formatCalled(name schemas.Format) (outputFormat, bool) {
	at := slices.IndexFunc(formats, func(f outputFormat) bool { return f.name == name })
	return formats[max(at, 0)], at >= 0
}

// MapUse says what a format needs of a layout's Map, for that table.
func MapUse(name schemas.Format, table *schemas.Table) schemas.MapUse {
	format, _ := formatCalled(name)
	if format.use == schemas.LayerMap && (table.Geometry == nil || len(table.Geometry.Columns) == 2) {
		return schemas.FlatMap
	}
	return format.use
}

// FormatOf returns the format that a file's extension asks for. The error lists those that ask for one.
func FormatOf(path string) (schemas.Format, error) {
	var usual []string
	for _, f := range formats {
		if slices.Contains(f.extensions, extension(path)) {
			return f.name, nil
		}
		usual = append(usual, f.extensions[0])
	}
	last := len(usual) - 1
	return "", fmt.Errorf("%s: the output's format is taken from its extension; use %s or %s", path, strings.Join(usual[:last], ", "), usual[last])
}

// Target is an output that is about to be written.
type Target struct {
	// Path is empty for a stream, and Format is empty when it is to be the table's own.
	Path   string
	Format schemas.Format
	// Input is the path of the table's file.
	Input string
	// InWGS84 reports results that are longitudes and latitudes in WGS 84, and Replacing that they replace the input's columns.
	InWGS84, Replacing bool
	// Tables is how many are to be written, if that is known.
	Tables int
}

// Check refuses a format that cannot hold the results. It needs no table.
func (t Target) Check() error {
	if format, _ := formatCalled(t.Format); !t.InWGS84 {
		return format.needsWGS84
	}
	return nil
}

// Prepare settles the format once the table is open, and fits the table's dialect to it.
func (t Target) Prepare(table *schemas.Table) (schemas.Format, error) {
	name := cmp.Or(t.Format, table.Format, schemas.CSV)
	format, known := formatCalled(name)
	if !known {
		return name, nil
	}
	if err := format.checkHolds(t.Tables); err != nil || format.prepare == nil {
		return name, err
	}
	return name, format.prepare(table, t)
}

func (f *outputFormat) checkHolds(tables int) error {
	if tables > 1 && f.startSheets == nil {
		return fmt.Errorf("%d of its sheets get results, and a .%s file holds one table; write an .xlsx or a .gpkg file, or name one sheet", tables, f.name)
	}
	return nil
}

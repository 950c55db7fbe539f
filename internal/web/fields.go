package web

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/filekind"
	"github.com/trigpoint/trigpoint/schemas"
)

// field is a setting that has a control on the page. Adding one to a group below is all that it takes.
type field struct {
	key         string
	label, hint string
	// fullLabel is for one whose label makes sense only in its group.
	fullLabel string
	kind      fieldKind
	// options are those of a list or of several ticks. The parts of a set of pairs are given alike, with any options of their own.
	options []option
	// picks is set for a list of the dropped files of one use.
	picks filekind.Use
	// restsOn is what its value is given for, besides the table if it is of one.
	restsOn []aspect
	// with are settings without which it would be refused.
	with []schemas.Setting
	// isOfTable marks one that holds for one table, and isOfStep one that a job's steps have for themselves.
	isOfTable, isOfStep bool
}

type fieldKind string

const (
	textField  fieldKind = "text"
	listField  fieldKind = "list"
	tickField  fieldKind = "tick"
	ticksField fieldKind = "ticks"
	pairsField fieldKind = "pairs"
	// What is typed in an entryField joins the list of answers, and the field is empty again.
	entryField fieldKind = "entry"
)

type option struct {
	Value, Label string
	options      []option
}

// optionsOf takes each value and then its label.
func optionsOf(texts ...string) (list []option) {
	for pair := range slices.Chunk(texts, 2) {
		list = append(list, option{Value: pair[0], Label: pair[1]})
	}
	return list
}

// changed gives the field's value after one of its parts has been set.
func (f *field) changed(former, part, value string) string {
	switch {
	case part == "":
		return value
	case f.kind == pairsField:
		return withPair(former, part, value)
	}
	ticked := slices.DeleteFunc(strings.Split(former, ","), func(own string) bool { return own == "" || own == part })
	if value != "" {
		ticked = append(ticked, part)
	}
	return strings.Join(ticked, ",")
}

// group is a fold of fields.
type group struct {
	id, title, about string
	fields           []field
	// roles open it for a table that has one of them.
	roles []schemas.Role
}

const asTheFileSays = "As the file says"

var (
	lengthUnits = optionsOf("", "As the heading says, or the system's", "m", "Metres", "us-ft", "US survey feet", "int-ft", "International feet",
		"cm", "Centimetres", "mm", "Millimetres", "km", "Kilometres")
	groundParts = optionsOf("surface", "Surface factor: ground ÷ grid, as TxDOT's", "combined", "or combined factor: grid ÷ ground",
		"e0", "Origin's easting", "n0", "Origin's northing", "de", "Offset east", "dn", "Offset north")
	helmertParts = append(
		optionsOf("tx", "X shift (m)", "ty", "Y shift (m)", "tz", "Z shift (m)", "s", "Scale (ppm)", "rx", "X rotation (″)", "ry", "Y rotation (″)", "rz", "Z rotation (″)",
			"sd_tx", "Sigma of X shift (m)", "sd_ty", "Sigma of Y shift (m)", "sd_tz", "Sigma of Z shift (m)"),
		option{Value: "convention", Label: "Rotations are", options: optionsOf("", "Not said", schemas.PositionVector, "Position vector", schemas.CoordinateFrame, "Coordinate frame")})
)

func plateOptions() []option {
	list := optionsOf("", "None")
	for _, code := range route.Plates() {
		list = append(list, option{Value: code, Label: code})
	}
	return list
}

var readingGroup = group{id: "reading", title: "More about how this table is read", fields: ofTable(
	field{key: "header_row", label: "Row of the headings", kind: textField, hint: "Its number in the spreadsheet"},
	field{key: "last_row", label: "Last row of points", kind: textField, hint: "Rows beneath are kept, and not converted"},
	field{key: "layout", label: "Order of the columns", kind: textField, hint: "With no headings: pnezd is point, northing, easting, height, description"},
	field{key: "angles", label: "Bare angles are", kind: listField, options: optionsOf("", asTheFileSays, "degrees", "Decimal degrees", "packed-dms", "DD.MMSS",
		"packed-dm", "DD.MMmm", "nmea", "DDMM.mmm (NMEA)", "grads", "Grads", "radians", "Radians")},
	field{key: "unit", label: "Unit of the coordinates", kind: listField, options: lengthUnits},
	field{key: "height_unit", label: "Unit of the heights", kind: listField, options: lengthUnits},
	field{key: "foot", label: "A bare “ft” is", kind: listField, options: optionsOf("", "The system's own foot", "us", "The US survey foot", "international", "The international foot")},
	field{key: "sd_unit", label: "Unit of the sigmas", kind: listField, options: append(slices.Clip(lengthUnits), option{Value: "arcsec", Label: "Arc-seconds"})},
	field{key: "default_sd", label: "Sigmas for rows with none", kind: textField, hint: "East, north and perhaps up: 0.01,0.01,0.02"},
	field{key: "decimal_mark", label: "Decimal mark", kind: listField, options: optionsOf("", asTheFileSays, "point", "Point: 1,234.5", "comma", "Comma: 1.234,5")},
	field{key: "encoding", label: "Encoding", kind: textField, hint: "Only if letters look wrong: windows-1250, shift_jis"},
	field{key: "read_as", label: "How a column is given", kind: entryField, hint: "Whatever its heading says: height=us-ft, or sd_e=95%"},
	// The roles are then chosen above the columns. Until one is, this says that there is no id.
	field{key: "no_header", label: "The table has no headings", kind: tickField, with: []schemas.Setting{{Key: "columns", Value: "id="}}},
	field{key: "west_positive", label: "Longitudes count westward", kind: tickField},
)}

func ofTable(fields ...field) []field {
	for i := range fields {
		fields[i].isOfTable = true
	}
	return fields
}

var (
	ofPoints = []aspect{allFiles, firstSystem}
	ofRoute  = []aspect{firstSystem, secondSystem}
)

const heightsID = "heights"

var planGroups = []group{
	{
		id: heightsID, title: "Heights",
		fields: []field{{key: "geoid", restsOn: []aspect{firstSystem, secondSystem, bothHeights}, label: "Geoid file", kind: listField, picks: filekind.Grid, isOfStep: true, hint: "Only to use one of your own"}},
	},
	{
		id: "epochs", title: "Epochs (dates of coordinates)", about: "For coordinates that change with time, as those in ITRF do.",
		roles: []schemas.Role{schemas.RoleEpoch, "vel_e", "vel_x"},
		fields: []field{
			{key: "epoch", restsOn: ofPoints, label: "Epoch of the file's coordinates", kind: textField, hint: "A decimal year, such as 2024.5"},
			{key: "to_epoch", restsOn: ofRoute, label: "Move the points to the epoch", kind: textField, hint: "By their own velocities, a plate or a grid"},
			{key: "plate", restsOn: ofPoints, label: "Plate", kind: listField, options: plateOptions()},
			{key: "velocity_grid", restsOn: ofRoute, label: "Velocity grid", kind: listField, picks: filekind.Grid},
		},
	},
	{
		id: "ground", title: "Ground or surface coordinates", about: "For a project whose coordinates are scaled from the grid's. Give one kind of factor. Leave the origin and the offsets empty unless the project names them.",
		fields: []field{
			{key: "from_ground", restsOn: ofPoints, label: "If the file has them", fullLabel: "The file's ground factor", kind: pairsField, options: groundParts},
			{key: "to_ground", restsOn: []aspect{secondSystem}, label: "If the results are to have them", fullLabel: "The results' ground factor", kind: pairsField, options: groundParts, isOfStep: true},
		},
	},
	{
		id: "route", title: "Another datum transformation", about: "Unless you choose here, each point takes the best one that is published for its place.",
		fields: []field{
			{key: "accuracy", restsOn: ofRoute, label: "Accept an accuracy of (m)", kind: textField, hint: "Permits a coarser one where the best cannot be used"},
			{key: "via", restsOn: ofRoute, label: "Transformation's code", kind: textField, hint: "Such as EPSG:1314", isOfStep: true},
			{key: "grid", restsOn: ofRoute, label: "Shift grid of your own", kind: listField, picks: filekind.Grid, isOfStep: true},
			{key: "model", restsOn: ofRoute, label: "Fitted model", kind: listField, picks: filekind.Model, isOfStep: true},
			{key: "helmert", restsOn: ofRoute, label: "Helmert parameters", kind: pairsField, options: helmertParts, isOfStep: true},
			{key: "inverse", restsOn: ofRoute, label: "Run the grid, the model or the parameters backward", kind: tickField, isOfStep: true},
		},
	},
	{
		id: "results", title: "Extra results and decimals",
		fields: []field{
			{key: "decimals", label: "Decimals of lengths", kind: textField, hint: "Usually 4"},
			{key: "confidence", label: "Confidence of error ellipses (%)", kind: textField, hint: "Usually 95"},
			{key: "prefix", label: "Start of the new headings", kind: textField, hint: "Usually out_, as in out_easting"},
			{key: "add", label: "Also give", kind: ticksField, options: optionsOf(schemas.AddFactors, "Scale factors and convergence", schemas.AddCovariance, "Covariance",
				schemas.AddArcSeconds, "Sigmas in arc-seconds", schemas.AddMGRS, "MGRS", schemas.AddGridRef, "British or Irish grid references")},
			{key: "replace", label: "Put the results in place of the file's coordinates, not beside them", kind: tickField},
			{key: "input_error_only", label: "Leave the transformation's own uncertainty out", kind: tickField},
			{key: "verbatim", label: "Put no apostrophe before text that looks like a formula", kind: tickField},
		},
	},
}

// outputGroup stands open beside the Convert button.
var outputGroup = group{id: "output", fields: []field{
	{key: "format", label: "Kind of file", kind: listField, options: optionsOf("", "The same as yours", "xlsx", "Excel workbook", "csv", "CSV",
		"gpkg", "GeoPackage", "dxf", "DXF, for CAD", "kml", "KML, for Google Earth", "geojson", "GeoJSON")},
	{key: "out_angles", label: "Write angles as", kind: listField, options: optionsOf("", "Decimal degrees", "dms", "Degrees, minutes, seconds",
		"dm", "Degrees, decimal minutes", "packed-dms", "DD.MMSS")},
}}

var allGroups = append([]group{readingGroup, outputGroup}, planGroups...)

// fieldOf returns nil for a key that has none.
func fieldOf(key string) *field {
	for _, g := range allGroups {
		if at := slices.IndexFunc(g.fields, func(f field) bool { return f.key == key }); at >= 0 {
			return &g.fields[at]
		}
	}
	return nil
}

// name is a field's label as another part of the page gives it.
func (f *field) name() string { return cmp.Or(f.fullLabel, f.label) }

// inWords gives a setting as its field would show it.
func inWords(s schemas.Setting) string {
	own := fieldOf(s.Key)
	switch {
	case s.Key == "sheet" || s.Key == "sheets":
		return "the sheet " + strconv.Quote(s.Value)
	case s.Key == "all_sheets":
		return "every sheet that has points"
	case s.Key == stepsKey:
		return "the job's steps, with any transformation of their own"
	case s.Key == fromHeightsKey:
		return "the file's heights: " + heightsInWords(s.Value)
	case s.Key == "for":
		name, inner := splitException(s.Value)
		return "for " + name + ", " + inWords(inner)
	case own == nil:
		return strings.ReplaceAll(s.Key, "_", " ") + ": " + s.Value
	case own.kind == tickField:
		return own.name()
	}
	if at := slices.IndexFunc(own.options, func(o option) bool { return o.Value == s.Value }); at >= 0 {
		return own.name() + ": " + own.options[at].Label
	}
	return own.name() + ": " + s.Value
}

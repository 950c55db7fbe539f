package epsg

import _ "embed"

var (
	//go:embed tables/version.csv
	version string
	//go:embed tables/units.csv
	units string
	//go:embed tables/areas.csv
	areas string
	//go:embed tables/datums.csv
	datums string
	//go:embed tables/conversions.csv
	conversions string
	//go:embed tables/systems.csv
	systems string
	//go:embed tables/datum_names.csv
	datumNames string
	//go:embed tables/esri.csv
	esri string
	//go:embed former_names.csv
	formerNames string
)

// The tables. Angles are degrees and lengths metres, unless a field says otherwise.
var (
	Releases    = newTable[Release](version)
	Units       = newTable[Unit](units)
	Areas       = newTable[Area](areas)
	Datums      = newTable[Datum](datums)
	Conversions = newTable[Conversion](conversions)
	Systems     = newTable[System](systems)
	DatumNames  = newTable[DatumName](datumNames)
	EsriSystems = newTable[EsriSystem](esri)
	// FormerNames are those that a release took for a system, and that the dataset has changed or given to another since.
	FormerNames = newTable[FormerName](formerNames)
)

// Release identifies the dataset.
type Release struct {
	Version string `csv:"version"`
	Date    string `csv:"date"`
}

// Unit is a unit of length.
type Unit struct {
	Code   int     `csv:"code"`
	Name   string  `csv:"name"`
	Metres float64 `csv:"metres"`
	Proj   string  `csv:"proj"`
}

// Area is an area of use.
type Area struct {
	Code        int     `csv:"code"`
	Name        string  `csv:"name"`
	Description string  `csv:"description"`
	West        float64 `csv:"west"`
	South       float64 `csv:"south"`
	East        float64 `csv:"east"`
	North       float64 `csv:"north"`
}

// Datum is a geodetic datum with its ellipsoid and prime meridian.
type Datum struct {
	Code              int     `csv:"code"`
	Name              string  `csv:"name"`
	Ellipsoid         string  `csv:"ellipsoid"`
	Radius            float64 `csv:"radius"`
	InverseFlattening float64 `csv:"inverse_flattening"`
	PrimeMeridian     float64 `csv:"prime_meridian"`
	EnsembleAccuracy  float64 `csv:"ensemble_accuracy"`
	// Epoch is that of the datum's published coordinates, or 0 if none is known.
	Epoch float64 `csv:"epoch"`
	// Global reports a frame that is fixed to the whole Earth, so that the plates move in it.
	Global bool `csv:"global"`
	// Generic is the datum of which this one is a realisation.
	Generic int `csv:"generic"`
}

// Conversion is a map projection with its parameters.
type Conversion struct {
	Code          int     `csv:"code"`
	Method        int     `csv:"method"`
	MethodName    string  `csv:"method_name"`
	Lat0          float64 `csv:"lat0"`
	Lon0          float64 `csv:"lon0"`
	Lat1          float64 `csv:"lat1"`
	Lat2          float64 `csv:"lat2"`
	Azimuth       float64 `csv:"azimuth"`
	Skew          float64 `csv:"skew"`
	Scale         float64 `csv:"scale"`
	FalseEasting  float64 `csv:"false_easting"`
	FalseNorthing float64 `csv:"false_northing"`
	Height        float64 `csv:"height"`
}

// SystemKind is the dataset's name for a kind of coordinate reference system.
type SystemKind string

// The kinds of system.
const (
	Geographic2D SystemKind = "geographic 2D"
	Geographic3D SystemKind = "geographic 3D"
	Geocentric   SystemKind = "geocentric"
	Projected    SystemKind = "projected"
	Vertical     SystemKind = "vertical"
	Compound     SystemKind = "compound"
)

// System is a coordinate reference system. Its integers are codes in the other tables.
type System struct {
	Code       int        `csv:"code"`
	Name       string     `csv:"name"`
	Kind       SystemKind `csv:"kind"`
	Datum      int        `csv:"datum"`
	Area       int        `csv:"area"`
	Unit       int        `csv:"unit"`
	Conversion int        `csv:"conversion"`
	Horizontal int        `csv:"horizontal"`
	Vertical   int        `csv:"vertical"`
	West       bool       `csv:"west"`
	South      bool       `csv:"south"`
	Down       bool       `csv:"down"`
	Grads      bool       `csv:"grads"`
	Deprecated bool       `csv:"deprecated"`
	XNorth     bool       `csv:"x_north"`
	NorthFirst bool       `csv:"north_first"`
}

// DatumName is a datum's name or one of its aliases. A code has several, and an alias may serve for several codes.
type DatumName struct {
	Code       int    `csv:"code"`
	Name       string `csv:"name"`
	Alias      bool   `csv:"alias"`
	Vertical   bool   `csv:"vertical"`
	Deprecated bool   `csv:"deprecated"`
}

// EsriSystem is one that Esri has numbered itself. It has the system's code, and a projection or else WKT.
type EsriSystem struct {
	Conversion
	Name string     `csv:"name"`
	Kind SystemKind `csv:"kind"`
	// Datum is an EPSG code. Where it is 0, the next three fields describe Esri's own.
	Datum             int     `csv:"datum"`
	DatumName         string  `csv:"datum_name"`
	Radius            float64 `csv:"radius"`
	InverseFlattening float64 `csv:"inverse_flattening"`
	PrimeMeridian     float64 `csv:"prime_meridian"`
	Grads             bool    `csv:"grads"`
	Metres            float64 `csv:"metres"`
	Area              string  `csv:"area"`
	West              float64 `csv:"west"`
	South             float64 `csv:"south"`
	East              float64 `csv:"east"`
	North             float64 `csv:"north"`
	WKT               string  `csv:"wkt"`
}

// FormerName is a name that a system had.
type FormerName struct {
	Code int    `csv:"code"`
	Name string `csv:"name"`
}

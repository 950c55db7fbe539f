package schemas

// Geometry is the position that each row of a layer of points has besides its attributes. The reader gives it as columns.
type Geometry struct {
	// System is the layer's, as an EPSG code or WKT. It is empty if the layer has none.
	System string
	// Columns has the positions from 0 of east, north and any third coordinate.
	Columns []int
	// InGrads reports angles of which a circle has 400.
	InGrads bool
	// Types has the declared type of each of the table's columns. Key is the position of the one that numbers the rows, or -1.
	Types []string
	Key   int
}

// MapUse says whether a format needs a Map, and what becomes of the input's heights where the results have none.
type MapUse uint8

// A FlatMap does without them. A DrawingMap has them in its own unit, and a LayerMap in their own vertical system if they have one.
const (
	NoMap MapUse = iota
	FlatMap
	DrawingMap
	LayerMap
)

// Map says how results are drawn, for a format that holds geometry.
type Map struct {
	// Columns has the positions among the results of east, north and any third coordinate, and Ellipse those of an ellipse's axes and azimuth.
	Columns, Ellipse []int
	// Height, if set, gives the input's height in the system's unit, where the results have none.
	Height func(row *Row) (height float64, known bool)
	// System names the results' system. Code is its EPSG code, or 0. Either form of WKT is empty where it cannot describe it.
	System, WKT1, WKT2 string
	Code               int
	// Metres is the length of its unit, or 0 for angles, and HeightMetres that of its heights'. Signs are -1 for an axis that runs west, south or down.
	Metres, HeightMetres float64
	Signs                [3]float64
	// InGrads reports that the system's own angles are grads, and NorthFirst that GIS programs take its north-south axis first.
	InGrads, NorthFirst bool
	// Geocentric reports X, Y and Z, and IsLocal a plane with no tie to the Earth.
	Geocentric, IsLocal bool
}

package route

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// operation is one of the registry's, in one direction.
type operation struct {
	epsg.Operation
	inverse bool
	area    crs.Area
	// foreign is ground in the area's box that the operation is not for.
	foreign outline
	// path is the grid file that was found, if it needs one.
	path string
	// change builds the operation when it is first needed.
	change func() (Change, error)
}

func newOperation(row epsg.Operation, inverse bool, request *Request) *operation {
	o := &operation{Operation: row, inverse: inverse, area: crs.AreaByCode(row.Area), foreign: foreignGround[row.Area]}
	if o.needsGrid() {
		o.path = request.Grids.Find(fileNames(&row)...)
	}
	o.change = sync.OnceValues(func() (Change, error) { return o.build(request) })
	return o
}

// ends returns the datums that the operation leads from and to, in its direction.
func (o *operation) ends() (from, to int) {
	if o.inverse {
		return o.Target, o.Source
	}
	return o.Source, o.Target
}

// ellipsoids are those of its ends. Heights' slopes need only the Earth's size, so a vertical datum gets that of WGS 84.
func (o *operation) ellipsoids() (from, to geodesy.Ellipsoid) {
	of := func(code int) geodesy.Ellipsoid {
		if isVertical(code) {
			code = wgs84Datum
		}
		own, _, _ := crs.DatumByCode(code)
		return own.Ellipsoid
	}
	source, target := o.ends()
	return of(source), of(target)
}

// supported tells the registry's own kinds from the names of methods that are lacking, which are phrases.
func (o *operation) supported() bool { return !strings.Contains(string(o.Kind), " ") }

func (o *operation) needsGrid() bool { return o.Grid != "" && o.supported() }

func (o *operation) needsEpoch() bool { return o.Rates != epsg.Numbers{} }

// dependsOnEpoch takes in those that can do without one.
func (o *operation) dependsOnEpoch() bool {
	return o.needsEpoch() || o.Kind == epsg.TimeSpecific || o.Kind == epsg.EpochChange
}

func (o *operation) available() bool { return o.supported() && (o.path != "" || !o.needsGrid()) }

// fetchable reports one that is available, or would be with a grid that PROJ publishes.
func (o *operation) fetchable() bool { return o.available() || o.supported() && o.ProjGrid != "" }

// obtainable reports one that is fetchable, or whose agency has its grid in a format that can be read.
func (o *operation) obtainable() bool {
	return o.available() || o.supported() && fileNames(&o.Operation) != nil
}

func (o *operation) isOutdated() bool { return o.Superseded && !o.StandsIn }

func (o *operation) isMembership() bool { return o.Code == 0 }

// accuracy is infinite when none is stated, which ranks the operation last.
func (o *operation) accuracy() float64 {
	if o.Accuracy == nil {
		return math.Inf(1)
	}
	return *o.Accuracy
}

// isNull reports an operation that leaves the position as it is.
func (o *operation) isNull() bool {
	if o.Kind == epsg.Offset {
		return o.offset().Lon.Abs()+o.offset().Lat.Abs() < 1e-12
	}
	return o.Kind == epsg.Helmert && o.Parameters == epsg.Numbers{} && !o.needsEpoch()
}

func (o *operation) String() string {
	name := o.Name
	switch {
	case o.Code > 0:
		name = fmt.Sprintf("EPSG:%d %s", o.Code, name)
	case o.Code < 0:
		name = projMark + name
	}
	if o.inverse {
		name += inverseMark
	}
	return name
}

// fileNames lists the names of an operation's grid in the formats that can be read: PROJ's first.
func fileNames(row *epsg.Operation) (names []string) {
	for _, name := range []string{row.ProjGrid, row.Grid, row.OldProjGrid} {
		extension := strings.ToLower(filepath.Ext(name))
		repeated := slices.ContainsFunc(names, func(earlier string) bool { return strings.EqualFold(earlier, name) })
		if (extension == ".tif" || extension == ".gsb" || extension == ".gtx") && !repeated {
			names = append(names, name)
		}
	}
	return names
}

// runsBackward reports a file that leads from the operation's target to its source.
func runsBackward(row *epsg.Operation, name string) bool {
	return row.ProjInverse && !strings.EqualFold(name, row.Grid)
}

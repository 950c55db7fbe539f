package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// generate writes a file of rows, the same in every run.
func (b *bench) generate(name, header string, count int, row func(out io.Writer, i int, random *rand.Rand)) error {
	file, err := os.Create(filepath.Join(b.dir, name))
	if err != nil {
		return err
	}
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	fmt.Fprint(out, header)
	for i := range count {
		row(out, i, random)
	}
	return cmp.Or(out.Flush(), file.Close())
}

// region is a box of coordinates, north first.
type region struct {
	header, format            string
	south, west, height, wide float64
}

var (
	spain        = region{"lat,lon", "%.9f", 37, -5.9, 6, 5.8}
	england      = region{"lat,lon", "%.9f", 51, -3, 4, 3}
	newBrunswick = region{"northing,easting", "%.3f", 700e3, 220e3, 200e3, 160e3}
)

// scatter writes NAME.csv for us and, with the same coordinates and nothing else, NAME.txt for cs2cs.
func (b *bench) scatter(name string, r region, count int) error {
	coordinates := func(out io.Writer, random *rand.Rand, between string) (height, east, north float64) {
		fmt.Fprintf(out, r.format+between+r.format, r.south+r.height*random.Float64(), r.west+r.wide*random.Float64())
		return 900 * random.Float64(), 0.005 + 0.05*random.Float64(), 0.005 + 0.05*random.Float64()
	}
	return cmp.Or(
		b.generate(name+".csv", "id,"+r.header+",height,sd_e,sd_n,note\n", count, func(out io.Writer, i int, random *rand.Rand) {
			fmt.Fprintf(out, "P%07d,", i)
			height, east, north := coordinates(out, random, ",")
			fmt.Fprintf(out, ",%.3f,%.4f,%.4f,%s\n", height, east, north, [...]string{"iron pin", "brass cap", "concrete pillar"}[i%3])
		}),
		b.generate(name+".txt", "", min(count, million), func(out io.Writer, _ int, random *rand.Rand) {
			coordinates(out, random, " ")
			fmt.Fprintln(out)
		}))
}

func ours(input, from, to string) string {
	return fmt.Sprintf(`"$T" convert %s --from %s --to %s -q -o - >out.csv`, input, from, to)
}

func cs2cs(input, from, to string) string {
	return fmt.Sprintf("cs2cs -f %%.4f %s %s %s >out.csv", from, to, input)
}

const (
	etrs89, utm30 = "EPSG:4258", "EPSG:25830"
	ogr2ogr       = "ogr2ogr -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -s_srs " + etrs89 + " -t_srs " + utm30 + " -lco GEOMETRY=AS_XY out.csv spain.csv"
	pandas        = `/usr/bin/python3 -c "import pandas, pyproj; t = pandas.read_csv('spain.csv'); ` +
		`t['e'], t['n'] = pyproj.Transformer.from_crs(4258, 25830).transform(t.lat.values, t.lon.values); t.to_csv('out.csv', index=False)"`
)

func (b *bench) points() error {
	if err := cmp.Or(b.scatter("spain", spain, million), b.scatter("one", spain, 1), b.scatter("ten", spain, 10*million)); err != nil {
		return err
	}
	defer os.Remove(filepath.Join(b.dir, "ten.csv"))
	main := ours("spain.csv", etrs89, utm30)
	rows := []row{
		{work: "1,000,000 rows, EPSG:4258 to 25830", ours: main, peerName: "cs2cs", peer: cs2cs("spain.txt", etrs89, utm30), leastRatio: 4, mostMebibytes: 64},
		{work: "The same", ours: main, peerName: "ogr2ogr", peer: ogr2ogr, rounds: 1},
		// This ratio is small beside the noise of a shared machine, so it takes more runs.
		{work: "The same, two cores against one", ours: "env GOMAXPROCS=2 taskset -c 0,1 " + main, peerName: "one core", peer: "taskset -c 0 " + main, leastRatio: 1.6, rounds: 31},
		{work: "10,000,000 rows", ours: ours("ten.csv", etrs89, utm30), mostMebibytes: 64, rounds: 1},
		{work: "One row, start to exit", ours: ours("one.csv", etrs89, utm30), peerName: "cs2cs", peer: cs2cs("one.txt", etrs89, utm30), leastRatio: 1, rounds: 31},
	}
	if exec.Command("/usr/bin/python3", "-c", "import pandas, pyproj").Run() == nil {
		rows = slices.Insert(rows, 1, row{work: "The same", ours: main, peerName: "pandas with pyproj", peer: pandas, rounds: 1})
	}
	return b.report(rows...)
}

func (b *bench) throughGrids() error {
	if _, err := os.Stat(b.grids); errors.Is(err, fs.ErrNotExist) {
		fmt.Printf("| Through grids | not run: there is no folder %s | | | | |\n", b.grids)
		return nil
	}
	if err := cmp.Or(b.scatter("england", england, million), b.scatter("nb", newBrunswick, million)); err != nil {
		return err
	}
	return b.report(
		row{work: "1,000,000 rows through OSTN15", ours: ours("england.csv", etrs89, "EPSG:27700"), peerName: "cs2cs", peer: cs2cs("england.txt", etrs89, "EPSG:27700"), leastRatio: 3},
		row{work: "1,000,000 rows, EPSG:2200 to 2953", ours: ours("nb.csv", "EPSG:2200", "EPSG:2953"), peerName: "cs2cs", peer: cs2cs("nb.txt", "EPSG:2200", "EPSG:2953"), leastRatio: 3})
}

// workbooks are made by ogr2ogr, which keeps text in a shared table as Excel does.
func (b *bench) workbooks() error {
	if !installed("ogr2ogr") {
		fmt.Println("| Workbooks | not run: ogr2ogr is not installed | | | | |")
		return nil
	}
	for name, count := range map[string]int{"small": 36_000, "large": 360_000} {
		if err := b.scatter(name, spain, count); err != nil {
			return err
		}
		if _, err := b.measure(1, fmt.Sprintf("ogr2ogr -oo AUTODETECT_TYPE=YES -nln points %s.xlsx %[1]s.csv", name)); err != nil {
			return err
		}
	}
	const layer = `<OGRVRTDataSource><OGRVRTLayer name="points"><SrcDataSource>small.xlsx</SrcDataSource><GeometryType>wkbPoint</GeometryType>` +
		`<GeometryField encoding="PointFromColumns" x="lon" y="lat"/><LayerSRS>EPSG:4258</LayerSRS></OGRVRTLayer></OGRVRTDataSource>`
	annotate := func(name string) string {
		return `"$T" convert ` + name + " --from " + etrs89 + " --to " + utm30 + " -q -o out.xlsx"
	}
	return cmp.Or(b.generate("small.vrt", layer, 0, nil), b.report(
		row{work: "Annotating a 36,000-row workbook", ours: annotate("small.xlsx"), peerName: "ogr2ogr", leastRatio: 3, peer: "ogr2ogr out.xlsx small.vrt -dialect sqlite " +
			`-sql "select *, ST_X(ST_Transform(geometry, 25830)) easting, ST_Y(ST_Transform(geometry, 25830)) northing from points"`},
		row{work: "A 360,000-row workbook", ours: annotate("large.xlsx"), mostMebibytes: 256, rounds: 1}))
}

func (b *bench) lines() error {
	const points = 100_000
	leg := func(out io.Writer, i int, random *rand.Rand) {
		fmt.Fprintf(out, "T%d,T%d,T%d,%.5f,%.3f,2,0.003\n", i+1, i, i+2, 60+240*random.Float64(), 10+40*random.Float64())
	}
	const legHeader = "from,backsight,to,angle,distance,sd_angle,sd_distance\n"
	err := cmp.Or(b.scatter("control", newBrunswick, points),
		b.generate("lines.csv", "from,to\n", million, func(out io.Writer, i int, random *rand.Rand) {
			fmt.Fprintf(out, "P%07d,P%07d\n", i%points, (i+1+random.IntN(points-1))%points)
		}),
		b.generate("start.csv", "id,easting,northing,sd_e,sd_n\nT0,300000,799000,0.01,0.01\nT1,300000,800000,0.01,0.01\n", 0, nil),
		b.generate("short.csv", legHeader, 50_000, leg), b.generate("long.csv", legHeader, 200_000, leg))
	traverse := func(name string) string {
		return `"$T" direct ` + name + " --points start.csv --crs NB1977 --observed grid -q -o - >out.csv"
	}
	return cmp.Or(err, b.report(
		row{work: "1,000,000 lines among 100,000 points", ours: `"$T" inverse lines.csv --points control.csv --crs NB1977 -q -o - >out.csv`, mostMebibytes: 256, rounds: 1},
		row{work: "A traverse of 50,000 legs", ours: traverse("short.csv"), rounds: 1},
		row{work: "A traverse of 200,000 legs", ours: traverse("long.csv"), rounds: 1}))
}

func (b *bench) fits() error {
	err := b.generate("common.csv", "id,from_easting,from_northing,to_easting,to_northing\n", 10_000, func(out io.Writer, i int, random *rand.Rand) {
		east, north := 220e3+160e3*random.Float64(), 700e3+200e3*random.Float64()
		fmt.Fprintf(out, "C%d,%.3f,%.3f,%.3f,%.3f\n", i, east, north, east+2200003+0.02*random.NormFloat64(), north+6700002+0.02*random.NormFloat64())
	})
	const fit = `"$T" fit common.csv --from EPSG:2200 --to EPSG:2953 -q -o model.json --method `
	return cmp.Or(err, b.report(
		row{work: "Fitting 10,000 points, conformal of degree 6", ours: fit + "conformal --degree 6", rounds: 1},
		row{work: "Fitting 10,000 points, weighted shifts", ours: fit + "idw", rounds: 1}))
}

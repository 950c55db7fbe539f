package cli_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestSlipsOnTheCommandLine(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"points.csv", "north site.csv", "–odd.csv"} {
		must(t, os.WriteFile(name, []byte(goodTable), 0o666))
	}
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"points.csv –from 4267 --to NB1977", 2, "typographic dash"},
		{"points.csv --from 4267 —to NB1977", 2, "plain hyphens: --to"},
		{"points.csv -from 4267 --to NB1977", 2, "type --from"},
		{"points.csv --from 4267 --to NB1977 -output x.csv", 2, "type --output"},
		{"points.csv --from 4267 --to NB1977 -out x.csv", 2, "did you mean --output?"},
		{"points.csv --from 4267 --to NB1977 -o –", 2, "-o -"},
		{"points.csv --from 4267 --to 4269 --helmert tx=–22", 2, "typographic dash"},
		{"“points.csv” --from 4267 --to NB1977", 1, "or quote"},
		{"--from 4267 --to NB1977 --report points.csv –odd.csv", 2, ".json or .html"},
		{"points.csv --from 4267 --to NAD27 / UTM zone 19N", 2, `--to "NAD27 / UTM zone 19N"`},
		{"points.csv --from 4267 --to 26719 26720", 2, "type --to again"},
		{"points --from 4267 --to NB1977", 1, "did you mean points.csv?"},
		{"north site.csv --from 4267 --to NB1977", 2, `"north site.csv"`},
		{"points.csv --from 4267 --to NB1977 -o my results.csv", 2, `-o "my results.csv"`},
		{"–odd.csv --from 4267 --to NB1977 --prefix -to -o -", 0, "1 ok"},
	} {
		trigpoint(t, "", append([]string{"convert"}, strings.Fields(c.line)...)...).exits(c.code).says(c.want)
	}
	if read(t, "points.csv") != goodTable {
		t.Error("a slip has replaced a file")
	}
	holdsOnly(t, ".", "north site.csv", "points.csv", "–odd.csv")
}

func TestOneSwappedRow(t *testing.T) {
	table := "id,easting,northing\n"
	for i := range 8 {
		table += fmt.Sprintf("P%d,%d,%d\n", i, 410000+100*i, 290000+70*i)
	}
	// The swapped point is in the grid's area too.
	rows := convert(t, table+"swapped,290100,410100\nfar,500000,200000\n", "27700", "4277").exits(0).says("9 ok, 1 warned").rows()
	rows[8].has("warning", "easting and northing seem to be swapped")

	rows = convert(t, "lat,lon\n45.1,-122.1\n45.2,-122.2\n-122.3,45.3\n45.4,-122.4\n", "4326", "32610").exits(3).rows()
	rows[2].has("error", "may be swapped")
}

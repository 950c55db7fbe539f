package cli_test

import (
	"archive/zip"
	"bytes"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/cli"
)

// endless repeats some text for ever.
type endless []byte

func (e endless) Read(buffer []byte) (int, error) { return copy(buffer, e), nil }

// refusedCheaply checks for the message, and that all the memory ever taken is under 256 MiB.
func refusedCheaply(t *testing.T, stdin io.Reader, input string, fragments ...string) {
	t.Helper()
	var before, after runtime.MemStats
	var stdout, stderr bytes.Buffer
	runtime.ReadMemStats(&before)
	code := cli.Main([]string{"convert", input, "-o", "-", "--from", "EPSG:4326", "--to", "EPSG:4326"}, stdin, &stdout, &stderr)
	runtime.ReadMemStats(&after)
	outcome{t, "", stderr.String(), code}.exits(1).says(fragments...)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 256<<20 {
		t.Errorf("it took %d MiB", taken>>20)
	}
}

func TestLimitOnARow(t *testing.T) {
	for start, row := range map[string]string{"": "row 1 ", "lat,lon\n1,2\n": "row 3 ", "lat,lon\n1,2\n1,\"": "row 3 "} {
		refusedCheaply(t, io.MultiReader(strings.NewReader(start), endless(strings.Repeat("x", 1<<16))), "-", row, "limit of 8 MiB")
	}
	long := strings.Repeat("x", 4<<20)
	asRead(t, "lat,lon,remark\n1,2,"+long+"\n3,4,\n").row().is("remark", long)
}

func TestLimitOnColumns(t *testing.T) {
	refusedCheaply(t, strings.NewReader("lat,lon\n1,2"+strings.Repeat(",", 4<<20)), "-", "limit of 16384")
	asRead(t, "lat,lon"+strings.Repeat(",c", 16382)+"\n1,2\n").row().has("ok")
}

// bookWith has a part that is replaced by what the function writes.
func bookWith(t *testing.T, name string, fill func(*zip.Writer)) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for other, content := range strictBook(awkwardRows) {
		if other != name {
			part, _ := archive.Create(other)
			_, _ = io.WriteString(part, content)
		}
	}
	fill(archive)
	must(t, archive.Close())
	return write(t, "large.xlsx", packed.String())
}

func TestLimitsOnAWorkbook(t *testing.T) {
	const sheet, shared = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
	for _, c := range []struct {
		part, start, repeated string
		mebibytes             int64
		limit                 string
	}{
		{sheet, `<worksheet><sheetData><row><c t="inlineStr"><is><t>`, "x", 20, "limit of 8 MiB"},
		{shared, "<sst><si><t>", "x", 20, "limit of 8 MiB"},
		{shared, "<sst>", "<si><t>" + strings.Repeat("x", 1<<15) + "</t></si>", 100, "limit of 96 MiB"},
		{"xl/styles.xml", "<styleSheet>", " ", 33, "limit of 32 MiB"},
		{sheet, "<worksheet>", " ", 33, "limit of 32 MiB"},
	} {
		refusedCheaply(t, nil, bookWith(t, c.part, func(archive *zip.Writer) {
			part, _ := archive.Create(c.part)
			_, _ = io.WriteString(part, c.start)
			for block, written := strings.Repeat(c.repeated, 1+1<<20/len(c.repeated)), int64(0); written < c.mebibytes; written++ {
				_, _ = io.WriteString(part, block)
			}
		}), "large.xlsx", c.limit)
	}
	refusedCheaply(t, nil, bookWith(t, "", func(archive *zip.Writer) {
		_, _ = archive.CreateRaw(&zip.FileHeader{Name: "xl/media/image1.png", UncompressedSize64: 5 << 30})
	}), "limit of 4 GiB")
	refusedCheaply(t, nil, write(t, "wide.xlsx", zipped(t, strictBook(`<row><c r="ZZZZ1"><v>1</v></c></row>`))), "limit of 16384")
}

func TestLimitsOnJobsAndModels(t *testing.T) {
	for text, limit := range map[string]string{
		strings.Repeat("# comment\n", 1<<17):                            "limit of 1 MiB",
		"input: " + strings.Repeat("[", 100) + strings.Repeat("]", 100): "limit of 16 levels",
		"input: " + strings.Repeat("[", 500000):                         "max depth",
		"steps:\n" + strings.Repeat("- to: EPSG:4326\n", 65):            "limit of 64",
		"input: &a [x, x]\nreport: [*a, *a]":                            "aliases",
	} {
		trigpoint(t, "", "run", write(t, "job.yaml", "version: 1\n"+text)).refuses(2, "job.yaml", limit)
	}
	byModel(t, "", write(t, "model.json", strings.Repeat(" ", 49<<20))).refuses(2, "limit of 48 MiB")
	byModel(t, "", write(t, "model.json", `{"version": 1, "points": [`+strings.Repeat("{},", 3<<20)+"{}]}")).refuses(2, "more entries")
	trigpoint(t, "", "corners", "--from", "4326", "--to", "4326", "--bbox", "-180,-90,180,90", "--interval", "1", "--scale", "1").refuses(2, "limit of 1000000")
}

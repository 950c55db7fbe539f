package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

func convertText(t testing.TB, table, from, to string) {
	job := &schemas.Job{From: from, Step: schemas.Step{To: schemas.List{to}}, Options: schemas.Options{Input: schemas.List{"-"}, Workers: 1}}
	if report, err := pipeline.Convert(context.Background(), job, pipeline.Environment{Stdin: strings.NewReader(table), Stdout: io.Discard}); err != nil || report.ExitCode != 0 {
		t.Fatal(err, report.Files)
	}
}

func points(count int) string {
	var table strings.Builder
	table.WriteString("id,lat,lon,height,sd_e,sd_n,note\n")
	for i := range count {
		fmt.Fprintf(&table, "P%07d,%.9f,%.9f,%.3f,0.0%d,0.0%d,iron pin\n", i, 37+float64(i%977)/163, -5.9+float64(i%991)/173, float64(i%9000)/7, 10+i%83, 10+i%71)
	}
	return table.String()
}

func TestAllocationsDoNotGrowWithRows(t *testing.T) {
	allocations := func(table string) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		convertText(t, table, "EPSG:4230", "EPSG:23030")
		convertText(t, table, "EPSG:4258", "EPSG:32630")
		runtime.ReadMemStats(&after)
		return after.Mallocs - before.Mallocs
	}
	if few, many := allocations(points(20000)), allocations(points(60000)); many > few+400 {
		t.Errorf("%d allocations for 20,000 rows, and %d for 60,000", few, many)
	}
}

func BenchmarkConvert(b *testing.B) {
	table := points(200000)
	b.SetBytes(int64(len(table)))
	for b.Loop() {
		convertText(b, table, "EPSG:4258", "EPSG:25830")
	}
}

func ExampleConvert() {
	job := &schemas.Job{From: "EPSG:4277", Step: schemas.Step{To: schemas.List{"EPSG:27700"}}}
	job.Input, job.Decimals = schemas.List{"-"}, new(3)
	table := strings.NewReader("id,lat,lon\nCaister,52 39 27.2531 N,1 43 04.5177 E\n")
	report, _ := pipeline.Convert(context.Background(), job, pipeline.Environment{Stdin: table, Stdout: os.Stdout})
	fmt.Println(report.Verdict)
	// Output:
	// id,lat,lon,out_easting,out_northing,out_status,out_note
	// Caister,52 39 27.2531 N,1 43 04.5177 E,651409.903,313177.270,ok,
	// ok
}

func TestAnInputThatChangesReplacesNothing(t *testing.T) {
	for name, change := range map[string]func(path string) error{
		"cut short":                    func(path string) error { return os.Truncate(path, 5000) },
		"rewritten at the same length": func(path string) error { return os.Chtimes(path, time.Time{}, time.Now().Add(time.Minute)) },
		"removed":                      os.Remove,
	} {
		input, output := filepath.Join(t.TempDir(), "in.csv"), filepath.Join(t.TempDir(), "out.csv")
		if err := errors.Join(os.WriteFile(input, []byte(points(20000)), 0o666), os.WriteFile(output, []byte("last night's"), 0o666)); err != nil {
			t.Fatal(err)
		}
		once := sync.OnceValue(func() error { return change(input) })
		job := &schemas.Job{From: "4258", Step: schemas.Step{To: schemas.List{"25830"}}, Options: schemas.Options{Input: schemas.List{input}, Output: output}}
		report, _ := pipeline.Convert(t.Context(), job, pipeline.Environment{Progress: func(string, int64, int64) { _ = once() }})
		kept, err := os.ReadFile(output)
		if err = errors.Join(err, once()); err != nil || string(kept) != "last night's" || report.ExitCode != schemas.ExitFailed ||
			!strings.Contains(report.Files[0].Error, "changed while it was being read") {
			t.Errorf("%s: %v, exit code %d, %q", name, err, report.ExitCode, report.Files[0].Error)
		}
	}
}

func TestARehearsalCountsAsAConversionAndWritesNothing(t *testing.T) {
	dir := t.TempDir()
	input := filepath.Join(dir, "a.csv")
	// The bad row is far beyond those of a dry run.
	if err := os.WriteFile(input, []byte("lat,lon\n"+strings.Repeat("52,1\n", 1000)+"north,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	job := &schemas.Job{From: "4277", Step: schemas.Step{To: schemas.List{"27700"}}}
	job.Input, job.Report = schemas.List{input}, schemas.List{filepath.Join(dir, "report.json")}
	var noted []int
	report, err := pipeline.Rehearse(t.Context(), job, pipeline.Environment{RowNoted: func(row schemas.NotedRow) { noted = append(noted, row.Row) }})
	entries, _ := os.ReadDir(dir)
	if err != nil || report.Rows != (schemas.Counts{OK: 1000, Rejected: 1}) || !slices.Equal(noted, []int{1002}) || len(entries) != 1 {
		t.Errorf("%v: %+v, rows %v, and the folder has %v", err, report.Rows, noted, entries)
	}
	job.MaxRejected = "0"
	if report, _ := pipeline.Rehearse(t.Context(), job, pipeline.Environment{}); report.Verdict != schemas.Failed {
		t.Errorf("with no rejections allowed: %s", report.Verdict)
	}
}

package cli_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/schemas"
)

func validate(t *testing.T, schema, document string) {
	t.Helper()
	compiled, err := jsonschema.NewCompiler().Compile(filepath.Join("..", "..", "schemas", schema+".schema.json"))
	instance, parseErr := jsonschema.UnmarshalJSON(strings.NewReader(document))
	must(t, err, parseErr)
	must(t, compiled.Validate(instance))
}

func readReport(t *testing.T, path ...string) (report schemas.Report) {
	t.Helper()
	text := read(t, path...)
	validate(t, "report", text)
	must(t, json.Unmarshal([]byte(text), &report))
	if report.Job != nil && report.ExitCode != schemas.ExitUsage {
		job, err := json.Marshal(report.Job)
		must(t, err)
		validate(t, "job", string(job))
	}
	return report
}

func namesIn(dir ...string) (names []string) {
	entries, _ := os.ReadDir(filepath.Join(dir...))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func holdsOnly(t *testing.T, dir string, want ...string) {
	if t.Helper(); !slices.Equal(namesIn(dir), want) {
		t.Errorf("%s holds %q, want %q", dir, namesIn(dir), want)
	}
}

const (
	goodTable = "id,lat,lon\nA,46.5,-66.5\n"
	jobStart  = "version: 1\nfrom: EPSG:4267\nto: NB1977\n"
)

// office makes a folder with a job and some files, and returns it with the job's path.
func office(t *testing.T, job string, files map[string]string) (dir, jobPath string) {
	dir = filepath.Join(t.TempDir(), "survey [2]")
	for name, content := range files {
		write(t, filepath.Join(dir, name), content)
	}
	return dir, write(t, filepath.Join(dir, "job.yaml"), job)
}

func TestOneBadFileStopsNoOther(t *testing.T) {
	dir, job := office(t, jobStart+"input: [in/*.csv, in/*.xlsx]\noutput: out/\nreport: [out/run.json, out/run.html]\n", map[string]string{
		"in/a.csv": goodTable, "in/b.csv": "what,is\nthis,1\n", "in/C.CSV": goodTable + "<script>B,x,1\n", "in/~$a.xlsx": "lock", "in/.hidden.csv": "", "out/b.out.csv": "last night's",
	})
	trigpoint(t, "", "run", job).exits(1).says("b.csv", "3 files: 1 failed")
	holdsOnly(t, filepath.Join(dir, "out"), "C.out.CSV", "a.out.csv", "b.out.csv", "run.html", "run.json")
	contains(t, read(t, dir, "out", "b.out.csv"), "last night's")

	report := readReport(t, dir, "out", "run.json")
	digest := func(path ...string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(read(t, path...)))) }
	a, rejected := report.Files[1], report.Files[0].Rejections[0]
	if report.Verdict != schemas.Failed || a.Input.SHA256 != digest(dir, "in", "a.csv") || a.Outputs[0].SHA256 != digest(dir, "out", "a.out.csv") ||
		report.Resources[0].SHA256 != digest(job) || rejected.Count != 1 || rejected.Examples[0].Row != 3 || len(report.Steps[1].Parameters) < 5 {
		t.Errorf("the report is %+v", report)
	}
	page := read(t, dir, "out", "run.html")
	if contains(t, page, "<h1>1 of 3 files failed", "&lt;script&gt;B", "<svg"); strings.Contains(page, "<script") || strings.Contains(page, "http://") || strings.Contains(page, "https://") {
		t.Error("the page has a script, or needs a network")
	}
}

func TestWhatIsPickedUpAndWhatIsRefused(t *testing.T) {
	dir, job := office(t, jobStart+"input: .\nreport: run.json\n", map[string]string{"a.csv": goodTable, "notes.pdf": ""})
	for range 2 {
		trigpoint(t, "", "run", job).exits(0)
		holdsOnly(t, dir, "a.csv", "a.out.csv", "job.yaml", "notes.pdf", "run.json")
	}
	dir, job = office(t, jobStart+"input: '*/a.csv'\noutput: out/\n", map[string]string{"x/a.csv": goodTable, "y/a.csv": goodTable})
	trigpoint(t, "", "run", job).refuses(2, "a.out.csv", "both")
	holdsOnly(t, dir, "job.yaml", "x", "y")

	dir, job = office(t, jobStart+"input: in/*.csv\nreport: run.json\n", nil)
	trigpoint(t, "", "run", job).refuses(1, "no input file matches")
	contains(t, readReport(t, dir, "run.json").Error, "no input file matches")

	input, link := write(t, "a.csv", goodTable), filepath.Join(t.TempDir(), "link.csv")
	outputs := []string{input}
	if os.Symlink(input, link) == nil {
		outputs = append(outputs, link)
	}
	for _, output := range outputs {
		trigpoint(t, "", "convert", input, "--from", "EPSG:4267", "--to", "NB1977", "-o", output).refuses(2, "never overwritten")
	}
}

func TestMaxRejectedFailsAFile(t *testing.T) {
	table := goodTable + "B,46,-66\nC,46,-66\nD,x,-66\n"
	for limit, code := range map[string]int{"0": 1, "1": 3, "24.9%": 1, "25%": 3, "some": 2} {
		if run := convert(t, table, "EPSG:4267", "NB1977", "--max-rejected", limit).exits(code); (run.stdout != "") != (code == 3) {
			t.Errorf("with a limit of %s, the output is %q", limit, run.stdout)
		}
	}
	// Standard output gets nothing from a file that fails, however long it is.
	convert(t, "lat,lon\n"+strings.Repeat("x,1\n", 60000), "EPSG:4267", "NB1977").refuses(1, "every row")
	if rows := convert(t, "lat,lon\n"+strings.Repeat("x,1\n", 60000)+"46,-66\n", "EPSG:4267", "NB1977").exits(3).rows(); len(rows) != 60001 {
		t.Errorf("%d rows came out", len(rows))
	}
}

func TestSkipUnchanged(t *testing.T) {
	testenv.NewHome(t)
	const settings = "version: 1\nfrom: EPSG:4122\nto: EPSG:8237\ninput: a.csv\nskip_unchanged: true\nreport: run.json\n"
	dir, job := office(t, settings, map[string]string{"a.csv": goodTable, "NB7783v2.gsb": constantGrid(1, 0)})
	run := func(after string, wantSkipped bool) {
		t.Helper()
		trigpoint(t, "", "run", job).exits(0)
		if report := readReport(t, dir, "run.json"); (report.Files[0].Verdict == schemas.Skipped) != wantSkipped || report.Rows.OK == 0 || len(report.Resources) != 2 {
			t.Errorf("after %s: %+v", after, report)
		}
	}
	run("nothing", false)
	for _, change := range [][2]string{
		{"a.csv", goodTable + "B,46,-66\n"}, {"job.yaml", settings + "decimals: 3\n"}, {"NB7783v2.gsb", constantGrid(2, 0)},
		{"ca_nrc_NB7783v2.tif", constantGrid(3, 0)}, {"a.out.csv", "edited"}, {".a.out.csv.trigpoint", "{"},
	} {
		run("no change", true)
		write(t, filepath.Join(dir, change[0]), change[1])
		run("a change to "+change[0], false)
	}
}

// startSlowRun starts a real process, and returns once it is part-way through writing.
func startSlowRun(t *testing.T) (dir, job string, process *exec.Cmd, input io.WriteCloser) {
	dir, job = office(t, jobStart+"output: out/a.csv\n", map[string]string{"out/a.csv": "last night's"})
	process = exec.Command("trigpoint", "run", job, "-")
	input, err := process.StdinPipe()
	must(t, err, process.Start())
	t.Cleanup(func() { _ = process.Process.Kill() })
	_, err = io.WriteString(input, goodTable+strings.Repeat("B,46,-66\n", 100000))
	for must(t, err); ; time.Sleep(5 * time.Millisecond) {
		if info, err := os.Stat(filepath.Join(dir, "out", namesIn(dir, "out")[0])); err == nil && info.Size() > 1000 {
			return dir, job, process, input
		}
	}
}

func TestAKillLosesNothingAndLeavesNoLock(t *testing.T) {
	dir, job, process, _ := startSlowRun(t)
	must(t, process.Process.Kill())
	if process.Wait() == nil || read(t, dir, "out", "a.csv") != "last night's" || len(namesIn(dir, "out")) != 2 {
		t.Fatalf("after the kill: %v", namesIn(dir, "out"))
	}
	trigpoint(t, goodTable, "run", job, "-").exits(0)
	holdsOnly(t, filepath.Join(dir, "out"), "a.csv")
}

func TestAnInterruptCleansUp(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	dir, _, process, _ := startSlowRun(t)
	must(t, process.Process.Signal(os.Interrupt))
	if _ = process.Wait(); process.ProcessState.ExitCode() != 1 || read(t, dir, "out", "a.csv") != "last night's" {
		t.Errorf("it ended with %v", process.ProcessState)
	}
	holdsOnly(t, filepath.Join(dir, "out"), "a.csv")
}

func TestOverlappingRuns(t *testing.T) {
	dir, job, process, input := startSlowRun(t)
	trigpoint(t, goodTable, "run", job, "-").refuses(1, "already running")
	// Another job in the same folder must not take the first one's partial file for a leftover.
	convert(t, goodTable, "EPSG:4267", "NB1977", "-o", filepath.Join(dir, "out", "b.csv")).exits(0)
	must(t, input.Close(), process.Wait())
	if holdsOnly(t, filepath.Join(dir, "out"), "a.csv", "b.csv"); strings.Count(read(t, dir, "out", "a.csv"), "\n") != 100002 {
		t.Error("the first run's output is not whole")
	}
}

func TestFailedWritesLeaveTheOldOutput(t *testing.T) {
	dir, job := office(t, jobStart+"input: a.csv\noutput: out/a.xlsx\n", map[string]string{
		"a.csv": goodTable + strings.Repeat("B,46,-66\n", 5000), "out/a.xlsx": "last night's", "out/~$a.xlsx": "",
	})
	trigpoint(t, "", "run", job).refuses(1, "open in Excel")
	must(t, os.Remove(filepath.Join(dir, "out", "~$a.xlsx")))
	trigpoint(t, "", "run", job, "-o", filepath.Join(job, "a.csv")).refuses(1, "cannot write")
	if runtime.GOOS != "linux" {
		return
	}
	trigpoint(t, "", "run", job, "-o", "/dev/full").refuses(1, "disk is full")
	message, err := exec.Command("sh", "-c", `ulimit -f 16; exec trigpoint run "$0"`, job).CombinedOutput()
	if contains(t, string(message), "cannot write"); err == nil || read(t, dir, "out", "a.xlsx") != "last night's" {
		t.Errorf("a write that failed part-way gave %v", err)
	}
	holdsOnly(t, filepath.Join(dir, "out"), "a.xlsx")
}

func TestEveryCommandReports(t *testing.T) {
	dir := t.TempDir()
	points := []string{"--points", sample("network.csv"), "--crs", "NB1977", "-o", "-"}
	for heading, arguments := range map[string][]string{
		"The lines":        append([]string{"inverse", sample("lines.csv")}, points...),
		"T3":               append([]string{"direct", sample("traverse.csv"), "--observed", "terrain"}, points...),
		"Residual vectors": {"fit", sample("site-common.csv"), "--method", "affine"},
		"The shift field":  {"corners", "--from", "EPSG:4277", "--to", "EPSG:4326", "--via", "1314", "--bbox", "-3,51,-1,53", "--interval", "30", "--scale", "50000"},
		"The run failed":   {"run", filepath.Join(dir, "none.yaml")},
		"not a coordinate": {"convert", "-", "--from", "EPSG:1", "--to", "EPSG:2"},
	} {
		run := trigpoint(t, "", append(arguments, "--report", filepath.Join(dir, "run.json"), "--report", filepath.Join(dir, "run.html"))...)
		contains(t, read(t, dir, "run.html"), heading)
		run.exits(readReport(t, dir, "run.json").ExitCode)
	}
}

func TestALargeReportIsASample(t *testing.T) {
	var table strings.Builder
	table.WriteString("id,easting,northing,sd_e,sd_n\nworst,300000,800000,9,9\n")
	for i := range 36000 {
		fmt.Fprintf(&table, "P%d,%d,%d,0.01,0.02\n", i, 300000+i%200*100, 800000+i/200*100)
	}
	path := filepath.Join(t.TempDir(), "run.html")
	convert(t, table.String(), "NB1977", "EPSG:4267", "--report", path).exits(0)
	page := read(t, path)
	if contains(t, page, "sample of", "of the 36,001", "worst"); len(page) > 1<<20 || strings.Count(page, "<ellipse") < 1 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestInitWritesAJobThatRuns(t *testing.T) {
	input := write(t, "my #1: points.csv", "1,800000,300000\n")
	arguments := []string{"init", input, "--from", "NB1977", "--to", "EPSG:4269", "--helmert", "tx=-22,ty=157,tz=176", "--layout", "pne", "--bat"}
	trigpoint(t, "", arguments...).exits(0)
	stem := strings.TrimSuffix(input, ".csv")
	trigpoint(t, "", "run", stem+".yaml").exits(0)
	parseTable(t, read(t, stem+".out.csv"))[0].near("out_lat", 46.5, 1e-3)
	contains(t, read(t, stem+".bat"), `run "%~dp0my #1: points.yaml" %*`+"\r\n")
	trigpoint(t, "", arguments...).refuses(2, "already exists")
}

func TestAnInvalidJobReplacesItsReports(t *testing.T) {
	job := write(t, "job.yaml", "version: 1\nreport: run.json\nskip_unchaged: true\n")
	trigpoint(t, "", "run", job).refuses(2, "skip_unchaged")
	contains(t, read(t, filepath.Dir(job), "run.json"), `"failed"`, "skip_unchaged")
}

func TestStandardOutputByItsPath(t *testing.T) {
	trigpoint(t, "lat,lon\n46,-63\n", "convert", "-", "--from", "EPSG:4326", "--to", "EPSG:32620", "-o", "/dev/stdout").row().near("out_easting", 500000, 1e-4)
}

func TestALastRowThatMayBeCutShort(t *testing.T) {
	const start = "id,lat,lon\nA,46.5012,-66.5012\nB,46.5023,-66.5023\nC,46.5034,"
	run := convert(t, start+"-66.5", "4267", "NB1977", "--quiet").exits(0).says("cut short in row 4")
	run.rows()[2].has("warning", "no line end")
	for _, whole := range []string{start + "-66.5\n", start + "-66.5034"} {
		convert(t, whole, "4267", "NB1977", "--strict").exits(0)
	}
}

func TestAnOutputWhoseInputHasGone(t *testing.T) {
	dir, job := office(t, jobStart+"input: in/*.csv\noutput: out/\nreport: run.json\n", map[string]string{"in/a.csv": goodTable, "in/b.csv": goodTable})
	if run := trigpoint(t, "", "run", job, "--quiet").exits(0); run.stderr != "" {
		t.Errorf("it said %s", run.stderr)
	}
	must(t, os.Remove(filepath.Join(dir, "in", "b.csv")))
	trigpoint(t, "", "run", job, "--quiet").exits(0).says("b.out.csv", "its input has gone")
	holdsOnly(t, filepath.Join(dir, "out"), "a.out.csv", "b.out.csv")
	if notes := readReport(t, dir, "run.json").Notes; len(notes) != 1 {
		t.Errorf("the notes are %q", notes)
	}
}

//go:build unix

package cli_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/trigpoint/trigpoint/schemas"
)

func TestAClosedStandardErrorEndsNoBatch(t *testing.T) {
	dir, job := office(t, jobStart+"input: in\noutput: out/\n", map[string]string{"in/a.csv": goodTable, "in/b.csv": goodTable})
	reader, log, err := os.Pipe()
	must(t, err, reader.Close())
	defer log.Close()
	process := exec.Command("trigpoint", "run", job)
	process.Stderr = log
	must(t, process.Run())
	holdsOnly(t, filepath.Join(dir, "out"), "a.out.csv", "b.out.csv")
}

func TestAReplacedOutputKeepsItsOwner(t *testing.T) {
	output := write(t, "out.csv", "last night's")
	// Only root may give a file away. Anyone else may choose among their own groups.
	owner, group := 4242, 4343
	if groups, _ := os.Getgroups(); os.Getuid() != 0 {
		owner, group = os.Getuid(), append([]int{os.Getgid()}, groups...)[len(groups)]
	}
	must(t, os.Chown(output, owner, group), os.Chmod(output, 0o640))
	convert(t, goodTable, "EPSG:4267", "NB1977", "-o", output).exits(0)
	info, err := os.Stat(output)
	must(t, err)
	if stat, _ := info.Sys().(*syscall.Stat_t); int(stat.Uid) != owner || int(stat.Gid) != group || info.Mode() != 0o640 {
		t.Errorf("it has the owner %d, the group %d and the mode %v", stat.Uid, stat.Gid, info.Mode())
	}
	contains(t, read(t, output), "out_easting")
}

func TestSkipUnchangedTellsBuildsApart(t *testing.T) {
	dir, job := office(t, jobStart+"input: a.csv\nskip_unchanged: true\nreport: run.json\n", map[string]string{"a.csv": goodTable})
	program, err := exec.LookPath("trigpoint")
	must(t, err)
	// The same program with a byte more has the same version.
	other := write(t, "trigpoint", read(t, program)+"\n")
	must(t, os.Chmod(other, 0o755))
	for i, path := range []string{program, program, other} {
		must(t, exec.Command(path, "run", job).Run())
		if verdict := readReport(t, dir, "run.json").Files[0].Verdict; (verdict == schemas.Skipped) != (i == 1) {
			t.Errorf("run %d has the verdict %q", i+1, verdict)
		}
	}
}

func TestALongFitObeysSIGTERM(t *testing.T) {
	dir := t.TempDir()
	var stderr strings.Builder
	process := exec.Command("trigpoint", "fit", "-", "--method", "idw", "--from", "4267", "--to", "4269", "-o", filepath.Join(dir, "model.json"))
	process.Stderr = &stderr
	pipe, err := process.StdinPipe()
	must(t, err, process.Start())
	t.Cleanup(func() { _ = process.Process.Kill() })
	// These would take many minutes, and are more than the pipe holds, so the program is at work once they are written.
	input := bufio.NewWriter(pipe)
	fmt.Fprintln(input, "from_lat,from_lon,to_lat,to_lon")
	for i := range 150000 {
		lat, lon := 45+float64(i/400)/400, -67+float64(i%400)/400
		fmt.Fprintf(input, "%.4f,%.4f,%.4f,%.4f\n", lat, lon, lat, lon+0.0005)
	}
	must(t, input.Flush(), pipe.Close(), process.Process.Signal(syscall.SIGTERM))
	if _ = process.Wait(); process.ProcessState.ExitCode() != 1 || strings.Count(stderr.String(), "interrupted") != 1 {
		t.Errorf("it ended with %v: %s", process.ProcessState, &stderr)
	}
	holdsOnly(t, dir)
}

func TestAnInterruptEndsAWriteThatIsStuck(t *testing.T) {
	process := exec.Command("trigpoint", "convert", write(t, "a.csv", goodTable+strings.Repeat("B,46,-66\n", 50000)), "--from", "4267", "--to", "NB1977", "-o", "-")
	output, err := process.StdoutPipe()
	must(t, err, process.Start())
	t.Cleanup(func() { _ = process.Process.Kill() })
	_, err = io.ReadFull(output, make([]byte, 1))
	must(t, err, process.Process.Signal(os.Interrupt))
	if _ = process.Wait(); process.ProcessState.ExitCode() != 1 {
		t.Errorf("it ended with %v", process.ProcessState)
	}
}

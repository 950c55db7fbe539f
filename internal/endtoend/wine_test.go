package endtoend_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

const crossCompiler = "x86_64-w64-mingw32-gcc"

// windows is a Wine prefix with the program unpacked in one of its folders.
type windows struct {
	prefix string
	// folder is C:\Tools, which has trigpoint.exe and the samples.
	folder string
}

func newWindows(t *testing.T) *windows {
	testenv.Need(t, "wine")
	testenv.Need(t, crossCompiler)
	w := &windows{prefix: filepath.Join(t.TempDir(), "prefix")}
	w.folder = filepath.Join(w.prefix, "drive_c", "Tools")
	program := filepath.Join(t.TempDir(), "trigpoint.exe")
	build := exec.Command("go", "build", "-trimpath", "-o", program, root)
	build.Env = append(os.Environ(), "GOOS=windows", "GOARCH=amd64", "CGO_ENABLED=0")
	output(t, build)

	testenv.NewHome(t)
	t.Setenv("WINEPREFIX", w.prefix)
	t.Setenv("WINEDEBUG", "-all")
	// These would offer downloads, or change the desktop's menus.
	t.Setenv("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
	t.Setenv("LC_ALL", "C.UTF-8")
	t.Setenv("DISPLAY", "")
	t.Setenv("PROJ_NETWORK_ENDPOINT", testenv.ServeGrids(t, "").URL)
	t.Setenv("PROJ_USER_WRITABLE_DIRECTORY", `C:\Grids`)
	t.Cleanup(func() {
		_ = exec.Command("wineserver", "-k").Run()
		_ = exec.Command("wineserver", "-w").Run()
	})
	// With no pipes to hold, the services that these leave running keep nothing waiting.
	must(t, os.Mkdir(w.prefix, 0o777), exec.Command("wineserver", "-p").Run(), exec.Command("wine", "wineboot", "--init").Run())

	must(t, os.CopyFS(filepath.Join(w.folder, "samples"), os.DirFS(sample(""))), os.RemoveAll(filepath.Join(w.folder, "samples", "out")))
	must(t, os.Rename(program, filepath.Join(w.folder, "trigpoint.exe")))
	library := filepath.Join(w.prefix, "drive_c", "windows", "system32", "bcryptprimitives.dll")
	output(t, exec.Command(crossCompiler, "-shared", "-o", library, filepath.Join("testdata", "prng.c"), "-ladvapi32"))
	output(t, exec.Command(crossCompiler, "-o", filepath.Join(w.folder, "explorer.exe"), filepath.Join("testdata", "explorer.c")))
	return w
}

func (w *windows) command(arguments ...string) *exec.Cmd {
	command := exec.Command("wine", arguments...)
	command.Dir = w.folder
	return command
}

func (w *windows) trigpoint(arguments ...string) *exec.Cmd {
	return w.command(append([]string{"trigpoint.exe"}, arguments...)...)
}

func (w *windows) path(name ...string) string { return filepath.Join(w.folder, filepath.Join(name...)) }

func exits(t *testing.T, command *exec.Cmd, code int) string {
	t.Helper()
	text, _ := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want %d\n%s", command.Args, command.ProcessState, code, text)
	}
	return string(text)
}

// The Ordnance Survey's worked example, from OSGB36 to the National Grid.
const (
	caister       = "id,lat,lon\r\nCaister,52°39'27.2531\"N,1°43'04.5177\"E\r\n"
	caisterOnGrid = "651409.9029,313177.2703"
)

// Wine is not Windows, but it has its paths, its locks, its shell and its way of starting programs.
func TestTheWindowsBuildUnderWine(t *testing.T) {
	w := newWindows(t)
	t.Run("sample job", w.testSampleJob)
	t.Run("patterns", w.testPatterns)
	t.Run("lock", w.testLock)
	t.Run("batch file", w.testBatchFile)
	t.Run("page", w.testPage)
	t.Run("double-click", w.testDoubleClick)
}

func (w *windows) testSampleJob(t *testing.T) {
	contains(t, output(t, w.trigpoint("run", `samples\jobs\network.yaml`)), "24 ok")
	native := filepath.Join(t.TempDir(), "native.csv")
	output(t, exec.Command("trigpoint", "run", sample("jobs/network.yaml"), "-o", native, "--report", native+".json"))
	if got, want := read(t, w.path("samples", "out", "network.out.csv")), read(t, native); got != want {
		t.Errorf("the Windows build gives\n%s\nand this one\n%s", got, want)
	}
	contains(t, read(t, w.path("samples", "out", "network.html")), "network.csv")
}

func (w *windows) testPatterns(t *testing.T) {
	for _, name := range []string{"Levé 1.csv", "LEVÉ 2.CSV", "other.txt"} {
		write(t, w.path("Données été", name), caister)
	}
	convert := func() string {
		return output(t, w.trigpoint("convert", `Données été\lev*.csv`, "--from", "4277", "--to", "27700", "--skip-unchanged"))
	}
	contains(t, convert(), "2 files: 0 failed, 0 skipped")
	contains(t, read(t, w.path("Données été", "LEVÉ 2.out.CSV")), caisterOnGrid)
	contains(t, convert(), "2 files: 0 failed, 2 skipped")
}

func (w *windows) testLock(t *testing.T) {
	write(t, w.path("locked.yaml"), "version: 1\ninput: \"-\"\noutput: locked.csv\nfrom: 4277\nto: 27700\n")
	// The first run holds the job for as long as its input stays open. It has begun to read once it has taken more than a pipe holds.
	first := w.trigpoint("run", "locked.yaml")
	rows, err := first.StdinPipe()
	must(t, err, first.Start())
	_, err = io.WriteString(rows, caister+strings.Repeat("P,52.5,1.5\r\n", 200_000))
	must(t, err)
	second := func() *exec.Cmd {
		return w.trigpoint("run", "locked.yaml", `samples\ordnance-survey.csv`, "-o", "second.csv")
	}
	contains(t, exits(t, second(), 1), "already running")
	must(t, rows.Close(), first.Wait())
	contains(t, read(t, w.path("locked.csv")), caisterOnGrid)
	output(t, second())
}

func (w *windows) testBatchFile(t *testing.T) {
	output(t, w.trigpoint("init", `samples\ordnance-survey.csv`, "--from", "4277", "--to", "27700", "-o", "convert.yaml", "--bat"))
	dropOn := func(name string) *exec.Cmd {
		command := w.command("cmd", "/c", `C:\Tools\convert.bat`, `C:\Tools\My points\`+name)
		// It ends by waiting for a key.
		command.Dir, command.Stdin = w.prefix, strings.NewReader("\r\n")
		return command
	}
	write(t, w.path("My points", "good one.csv"), caister)
	contains(t, exits(t, dropOn("good one.csv"), 0), "Done. The results")
	contains(t, read(t, w.path("My points", "good one.out.csv")), caisterOnGrid)
	write(t, w.path("My points", "bad row.csv"), caister+"B,north,1\r\n")
	contains(t, exits(t, dropOn("bad row.csv"), 3), "some rows were not converted")
}

func (w *windows) privateFolders() []string {
	folders, _ := filepath.Glob(filepath.Join(w.prefix, "drive_c", "users", "*", "Temp", "trigpoint-page-*"))
	later, _ := filepath.Glob(filepath.Join(w.prefix, "drive_c", "users", "*", "AppData", "Local", "Temp", "trigpoint-page-*"))
	return append(folders, later...)
}

func (w *windows) quit(t *testing.T, page testenv.Page) {
	if len(w.privateFolders()) == 0 {
		t.Error("there is no private folder")
	}
	page.Post("quit", "")
	eventually(t, "the private folder to go", func() bool { return len(w.privateFolders()) == 0 })
}

func (w *windows) testPage(t *testing.T) {
	page := testenv.Page{T: t, Address: startServing(t, w.trigpoint("serve", "--no-browser"))}
	if reply, _ := page.Send("GET", "static/page.js", nil); !strings.HasPrefix(reply.Header.Get("Content-Type"), "text/javascript") {
		t.Errorf("a script comes as %s", reply.Header.Get("Content-Type"))
	}
	// Windows allows neither name.
	page.Drop("NUL", caister)
	page.Drop(`C:\elsewhere\a <b> été.csv`, "id,lat,lon\r\nA,52,1\r\n")
	page.Drop(`a <b> été.csv`, caister)
	contains(t, page.Choose("4277", "27700").Command(), `trigpoint convert _NUL "a _b_ été.csv" --from 4277`)
	contains(t, page.Convert(), caisterOnGrid)
	contains(t, page.Get("results/1/second"), caisterOnGrid)

	page.Choose("4258", "27700")
	contains(t, page.Press("download-grids").Text(), "downloaded and verified", "2 ready")
	w.quit(t, page)
}

func (w *windows) testDoubleClick(t *testing.T) {
	contains(t, output(t, w.trigpoint()), "Usage:")
	browsers := t.TempDir()
	opened := fakeBrowser(t, browsers, "browser")
	output(t, w.command("reg", "add", `HKCU\Software\Wine\WineBrowser`, "/v", "Browsers", "/d", filepath.Join(browsers, "browser"), "/f"))
	fromExplorer := func(arguments ...string) *exec.Cmd {
		return w.command(append([]string{`C:\Tools\explorer.exe`, `C:\Tools\trigpoint.exe`}, arguments...)...)
	}
	write(t, w.path("My points", "dropped été.csv"), caister)
	for awaited, files := range map[string][]string{"Drop a spreadsheet here": nil, "The first rows of dropped été.csv": {`C:\Tools\My points\dropped été.csv`}} {
		page := testenv.Page{T: t, Address: startServing(t, fromExplorer(files...))}
		leadsTo(t, opened(), page.Address)
		page.Await(awaited)
		w.quit(t, page)
	}
	// A shortcut that names a command runs it.
	contains(t, output(t, fromExplorer("crs", "27700")), "British National Grid")
}

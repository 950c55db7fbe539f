// Package endtoend_test runs the whole program as its users do: in a real browser, and as the Windows build under Wine.
package endtoend_test

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/trigpoint/trigpoint/internal/cli"
	"github.com/trigpoint/trigpoint/internal/testenv"
)

// TestMain puts this test binary on the PATH as trigpoint.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"trigpoint": func() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }})
}

var (
	root, _  = filepath.Abs(filepath.Join("..", ".."))
	contains = testenv.Contains
)

func sample(name string) string { return filepath.Join(root, "samples", name) }

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(content)
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666))
	return path
}

// output runs a command that must succeed.
func output(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	text, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command.Args, err, text)
	}
	return string(text)
}

// startServing returns the address that a command prints first.
func startServing(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	printed, err := command.StdoutPipe()
	must(t, err, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Signal(os.Interrupt)
		_ = command.Wait()
	})
	address, err := bufio.NewReader(printed).ReadString('\n')
	if !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Fatalf("the first line is %q: %v", address, err)
	}
	return strings.TrimSpace(address)
}

// The launcher is for macOS, and any Unix can run it.
func TestTheLauncherOpensTheBrowser(t *testing.T) {
	testenv.Need(t, "sh")
	testenv.NewHome(t)
	folder := filepath.Join(t.TempDir(), "My Tools")
	launcher := write(t, filepath.Join(folder, "Trigpoint.command"), read(t, root, "packaging", "Trigpoint.command"))
	program, err := exec.LookPath("trigpoint")
	must(t, err, os.Symlink(program, filepath.Join(folder, "trigpoint")))
	opened := fakeBrowser(t, folder, "xdg-open", "open")
	t.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))

	address := startServing(t, exec.Command("sh", launcher, sample("network.csv")))
	leadsTo(t, opened(), address)
	testenv.Page{T: t, Address: address}.Await("The first rows of network.csv")
	contains(t, output(t, exec.Command("trigpoint")), "Usage:", "serve")
}

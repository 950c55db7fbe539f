package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: filepath.Join("testdata", "scripts"), RequireExplicitExec: true})
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	markdownLink = regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`)
)

// In a console block, each line after "$ " is run, and each line shown under it must be in its output.
func TestCommandsInTheDocs(t *testing.T) {
	testenv.Need(t, "sh")
	testenv.NewHome(t)
	pages, _ := filepath.Glob(filepath.Join("..", "..", "docs", "*.md"))
	ran := 0
	for _, page := range append(pages, filepath.Join("..", "..", "README.md")) {
		dir, text := t.TempDir(), read(t, page)
		must(t, os.CopyFS(filepath.Join(dir, "samples"), os.DirFS(sample(""))), os.RemoveAll(filepath.Join(dir, "samples", "out")))
		for _, link := range markdownLink.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, link[1])
			}
		}
		for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
			for _, example := range strings.Split("\n"+strings.ReplaceAll(block[1], "\\\n", ""), "\n$ ")[1:] {
				line, shown, _ := strings.Cut(example, "\n")
				command := exec.Command("sh", "-c", line)
				command.Dir = dir
				output, err := command.CombinedOutput()
				if ran++; err != nil && !strings.HasPrefix(shown, "trigpoint: ") {
					t.Errorf("%s: %s: %v\n%s", page, line, err, output)
				}
				for want := range strings.Lines(shown) {
					contains(t, string(output), strings.Split(strings.TrimSpace(want), "...")...)
				}
			}
		}
	}
	if ran < 15 {
		t.Errorf("only %d commands were found", ran)
	}
}

func TestSampleJobsRun(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(sample(""))))
	for _, name := range namesIn(dir, "jobs") {
		trigpoint(t, "", "run", filepath.Join(dir, "jobs", name), "--strict", "--report", filepath.Join(dir, "run.json")).exits(0)
		readReport(t, dir, "run.json")
	}
	validate(t, "model", read(t, sample("site.json")))
}

func TestEveryFlagOfConvertIsAKeyOfAJob(t *testing.T) {
	schema := read(t, "..", "..", "schemas", "job.schema.json")
	for _, flag := range regexp.MustCompile(`(?m)^ +(?:-\w, )?--([\w-]+)`).FindAllStringSubmatch(trigpoint(t, "", "convert", "--help").stdout, -1) {
		if key := strings.ReplaceAll(flag[1], "-", "_"); key != "help" {
			contains(t, schema, "\n    \""+key+"\": ")
			if run := trigpoint(t, "", "run", write(t, "job.yaml", "version: 1\n"+key+":\n")); strings.Contains(run.stderr, "unknown key") {
				t.Error(run.stderr)
			}
		}
	}
}

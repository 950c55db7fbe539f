// Command bench times Trigpoint and its peers side by side on generated files,
// and prints the table in docs/performance.md. It needs Debian's proj-bin,
// gdal-bin and time, and for the grids TRIGPOINT_REFERENCE_DIR or --grids.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

const million = 1_000_000

type bench struct {
	program, dir, grids string
	rounds              int
}

// cost is the median time and the greatest memory of some runs.
type cost struct {
	seconds, mebibytes float64
}

func main() {
	b := bench{}
	flag.StringVar(&b.program, "program", "./trigpoint", "the binary to measure")
	flag.StringVar(&b.grids, "grids", filepath.Join(os.Getenv("TRIGPOINT_REFERENCE_DIR"), "grids"), "a folder with the OSTN15 and NB7783v2 grids")
	flag.IntVar(&b.rounds, "rounds", 9, "runs of each command")
	flag.Parse()
	if err := b.run(); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run() (err error) {
	for _, path := range []*string{&b.program, &b.grids} {
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	if b.dir, err = os.MkdirTemp("", "trigpoint-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	fmt.Printf("%d cores, median of %d runs\n\n| Work | Trigpoint | Peak memory | Peer | Ratio | Target |\n|---|---|---|---|---|---|\n", runtime.NumCPU(), b.rounds)
	for _, part := range []func() error{b.points, b.throughGrids, b.workbooks, b.lines, b.fits} {
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}

// measure runs shell commands in turn, so that a busy moment slows them alike. In each, $T is the program.
func (b *bench) measure(rounds int, commands ...string) ([]cost, error) {
	costs, seconds := make([]cost, len(commands)), make([][]float64, len(commands))
	for range rounds {
		for i, line := range commands {
			for _, output := range []string{"out.csv", "out.xlsx"} {
				os.Remove(filepath.Join(b.dir, output))
			}
			command := exec.Command("sh", "-c", "exec /usr/bin/time -f %M -o memory "+line)
			command.Dir, command.Env = b.dir, append(os.Environ(), "T="+b.program, "PROJ_DATA=/usr/share/proj:"+b.grids)
			started := time.Now()
			if output, err := command.CombinedOutput(); err != nil {
				return nil, fmt.Errorf("%s: %w\n%s", line, err, output)
			}
			seconds[i] = append(seconds[i], time.Since(started).Seconds())
			text, _ := os.ReadFile(filepath.Join(b.dir, "memory"))
			kibibytes, _ := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
			costs[i].mebibytes = max(costs[i].mebibytes, kibibytes/1024)
		}
	}
	for i := range costs {
		slices.Sort(seconds[i])
		costs[i].seconds = seconds[i][rounds/2]
	}
	return costs, nil
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// row is one line of the table. The peer may be absent.
type row struct {
	work, ours, peerName, peer string
	leastRatio, mostMebibytes  float64
	rounds                     int
}

func (b *bench) report(rows ...row) error {
	for _, r := range rows {
		commands := []string{r.ours}
		if r.peer != "" && installed(strings.Fields(r.peer)[0]) {
			commands = append(commands, r.peer)
		}
		if r.rounds == 0 {
			r.rounds = b.rounds
		}
		costs, err := b.measure(r.rounds, commands...)
		if err != nil {
			return err
		}
		var peer, ratio string
		var targets []string
		verdict := map[bool]string{true: "met", false: "MISSED"}
		if len(costs) > 1 {
			times := costs[1].seconds / costs[0].seconds
			peer, ratio = fmt.Sprintf("%s %.3g s", r.peerName, costs[1].seconds), fmt.Sprintf("%.1f", times)
			if r.leastRatio > 0 {
				targets = append(targets, fmt.Sprintf("ratio %g: %s", r.leastRatio, verdict[times >= r.leastRatio]))
			}
		} else if r.peer != "" {
			peer = r.peerName + " is not installed"
		}
		if r.mostMebibytes > 0 {
			targets = append(targets, fmt.Sprintf("%g MiB: %s", r.mostMebibytes, verdict[costs[0].mebibytes <= r.mostMebibytes]))
		}
		fmt.Printf("| %s | %.3g s | %.0f MiB | %s | %s | %s |\n", r.work, costs[0].seconds, costs[0].mebibytes, peer, ratio, strings.Join(targets, "; "))
	}
	return nil
}

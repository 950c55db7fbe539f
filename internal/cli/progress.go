package cli

import (
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows a bar once a run has lasted long enough to need one. Work that cannot say how far it
// has got, such as opening a workbook, gets a spinner with the time so far.
type progress struct {
	out  io.Writer
	stop chan struct{}

	mutex sync.Mutex
	// since is when the last summary was shown.
	since       time.Time
	input       string
	done, total int64
	bar         *progressbar.ProgressBar
}

const (
	patience = 300 * time.Millisecond
	redraw   = 100 * time.Millisecond
)

// startProgress returns nil, which shows nothing, unless the stream is a terminal.
func startProgress(out io.Writer, quiet bool) *progress {
	if file, isFile := out.(*os.File); !isFile || quiet || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	p := &progress{out: out, stop: make(chan struct{}), since: time.Now()}
	go func() {
		for {
			select {
			case <-p.stop:
				return
			case <-time.After(redraw):
				p.draw()
			}
		}
	}()
	return p
}

func (p *progress) set(input string, done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if total != p.total || done < p.done {
		p.erase()
	}
	p.input, p.done, p.total = input, done, total
}

// draw gives up silently: a bar that cannot be drawn is no reason to stop.
func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.since.IsZero() || time.Since(p.since) < patience {
		return
	}
	total, name := p.total, "working"
	if total == 0 {
		total = -1
	}
	if p.input != "" {
		name = printable(filepath.Base(p.input))
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(name),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	// The bar would vanish at its end, and writing the output may still take a while.
	_ = p.bar.Set64(min(p.done, max(p.total-1, 0)))
	// The library draws by itself only when the percentage changes.
	_ = p.bar.RenderBlank()
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}

// aside takes the bar away while something else is written.
func (p *progress) aside(write func()) {
	if p != nil {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.erase()
		p.since, p.input, p.done, p.total = time.Now(), "", 0, 0
	}
	write()
}

func (p *progress) end() {
	if p != nil {
		close(p.stop)
		p.aside(func() { p.since = time.Time{} })
	}
}

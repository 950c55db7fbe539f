package web

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

// desk is all that the page shows.
type desk struct {
	ctx     context.Context
	program string

	// turn lets one action at a time change the files and the choices.
	turn sync.Mutex

	// mutex guards the rest.
	mutex sync.Mutex
	// version counts changes. The channel is closed at the next.
	version int
	changed chan struct{}

	files   []dropped
	choices choices
	// near is the latitude and the longitude of a place that the user pointed out, if any.
	near schemas.Numbers
	// shown is the table whose rows are on the page.
	shown   tableName
	notices []notice
	recent  *recent

	// task is what runs now, if anything does.
	task *task
	// review is of the present choices unless a task is making the next. outcome is nil until they have been converted.
	review  *review
	outcome *outcome
}

// notice says what became of the user's last action.
type notice struct {
	Text      string
	IsFailure bool
}

// taskKind is what the program is busy with.
type taskKind string

const (
	reviewing  taskKind = "reviewing"
	fetching   taskKind = "fetching"
	converting taskKind = "converting"
)

// task is work in the background.
type task struct {
	Kind taskKind
	// Subject is the file in hand. Percent is of that, and negative while it is unknown.
	Subject string
	Percent int

	cancel context.CancelFunc
	done   chan struct{}
	// reported is when its progress last made a new view.
	reported time.Time
}

func newDesk(ctx context.Context, program string, recent *recent) *desk {
	return &desk{ctx: ctx, program: program, recent: recent, version: 1, changed: make(chan struct{}), review: emptyReview()}
}

// update changes the desk, and has the page shown anew.
func (d *desk) update(change func()) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	change()
	d.version++
	close(d.changed)
	d.changed = make(chan struct{})
}

// look reads the desk.
func (d *desk) look(read func()) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	read()
}

// revise changes the files or the choices. Any results go, so that a download is always that of the choices on the page.
func (d *desk) revise(change func()) {
	d.turn.Lock()
	defer d.turn.Unlock()
	if d.ctx.Err() != nil {
		return
	}
	d.stop()
	d.update(func() {
		change()
		d.choices.compare(d.files)
		d.dropResults()
		d.startReview()
	})
}

func (d *desk) dropResults() {
	d.outcome = nil
	// One that is being downloaded on Windows stays until the end, and can no longer be reached.
	_ = removeAll(resultsFolder)
}

// work is a task's. What it returns enters the result in the desk, even after a cancellation.
type work func(ctx context.Context, env pipeline.Environment) (enter func())

// start is called with the mutex held, and with no task running.
func (d *desk) start(kind taskKind, do work) {
	ctx, cancel := context.WithCancel(d.ctx)
	t := &task{Kind: kind, Percent: -1, cancel: cancel, done: make(chan struct{}), reported: time.Now()}
	d.task = t
	env := pipeline.Environment{
		Program: d.program,
		// The page has buttons for the answers.
		Phrase:   func(q schemas.Question) string { return q.Text },
		Progress: func(input string, done, total int64) { d.report(t, input, done, total) },
	}
	go func() {
		defer close(t.done)
		defer cancel()
		enter := d.guarded(ctx, env, do)
		d.update(func() {
			// One that was stopped for a change has nothing to say.
			if d.task == t {
				d.task = nil
				enter()
			}
		})
	}()
}

func (d *desk) guarded(ctx context.Context, env pipeline.Environment, do work) (enter func()) {
	defer func() {
		if cause := recover(); cause != nil {
			enter = func() {
				d.review = emptyReview()
				d.fail(internalError(cause))
			}
		}
	}()
	return do(ctx, env)
}

func internalError[T any](cause T) string {
	return fmt.Sprintf("internal error (%v); this is a fault in Trigpoint: please report it", cause)
}

func (d *desk) report(t *task, subject string, done, total int64) {
	const interval = 150 * time.Millisecond
	// Only the task's own goroutines come here, one at a time.
	if time.Since(t.reported) < interval {
		return
	}
	d.update(func() {
		t.reported, t.Subject, t.Percent = time.Now(), subject, -1
		if total > 0 {
			t.Percent = int(100 * done / total)
		}
	})
}

// stop ends any task and discards its result. The caller has the turn.
func (d *desk) stop() {
	var running *task
	d.look(func() {
		// The page stays busy until the next task starts.
		if running = d.task; running != nil {
			d.task = &task{Kind: reviewing, Percent: -1, cancel: running.cancel, done: running.done}
		}
	})
	if running != nil {
		running.cancel()
		<-running.done
	}
}

// close waits until nothing uses the private folder, and keeps the turn so that nothing will.
func (d *desk) close() {
	d.turn.Lock()
	d.stop()
}

func (d *desk) tell(format string, arguments ...any) {
	d.notices = append(d.notices, notice{Text: fmt.Sprintf(format, arguments...)})
}

func (d *desk) fail(text string) { d.notices = append(d.notices, notice{Text: text, IsFailure: true}) }

package web

import (
	"sync"
	"time"
)

// idleWatch ends the program when no page is open. An open page always has a request waiting for the next view,
// even in a tab whose timers the browser has stopped.
type idleWatch struct {
	after time.Duration

	mutex    sync.Mutex
	requests int
	// timer is nil if the program is never to end by itself.
	timer *time.Timer
}

func watchIdle(after time.Duration, quit func()) *idleWatch {
	w := &idleWatch{after: after}
	if after > 0 {
		w.timer = time.AfterFunc(after, quit)
	}
	return w
}

// hold keeps the program going until the result is called.
func (w *idleWatch) hold() (release func()) {
	w.count(+1)
	return func() { w.count(-1) }
}

func (w *idleWatch) count(change int) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.requests += change
	switch {
	case w.timer == nil:
	case w.requests == 0:
		w.timer.Reset(w.after)
	default:
		w.timer.Stop()
	}
}

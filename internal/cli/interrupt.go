package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/trigpoint/trigpoint/schemas"
)

var errInterrupted = errors.New("interrupted; any unfinished output was removed")

// After an interrupt, a command has the grace period to clean up. Its last words get a little longer, since their stream may be the one that is stuck.
const (
	gracePeriod = 700 * time.Millisecond
	lastWords   = 100 * time.Millisecond
)

// untilInterrupted cancels on the first signal, so that outputs are cleaned up and reports written. A second
// ends the program at once, and so does the end of the grace period: a write to a stalled pipe cannot be cancelled.
func untilInterrupted(stderr io.Writer) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals, finished := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-signals:
			cancel(errInterrupted)
		case <-finished:
		}
		signal.Stop(signals)
		select {
		case <-finished:
		case <-time.After(gracePeriod):
			time.AfterFunc(lastWords, func() { os.Exit(schemas.ExitFailed) })
			fmt.Fprintln(stderr, "trigpoint: interrupted; earlier outputs are whole, and the next run removes any unfinished one")
		}
	}()
	return ctx, func() {
		close(finished)
		cancel(nil)
	}
}

// untilHangUp also cancels when the terminal's window is closed, unless the program was started to outlast that.
func untilHangUp(ctx context.Context) (context.Context, context.CancelFunc) {
	if signal.Ignored(syscall.SIGHUP) {
		return context.WithCancel(ctx)
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}

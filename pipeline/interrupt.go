package pipeline

import (
	"context"

	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
)

// unlessInterrupted waits for work that cannot be cancelled at every point, such as a library's or a read from a stalled
// drive. Work that is left behind must share nothing with the run. What it makes goes to discard, if that is set.
func unlessInterrupted[T any](ctx context.Context, work func() (T, error), discard func(T)) (T, error) {
	type outcome struct {
		made T
		err  error
	}
	done := make(chan outcome)
	go func() {
		var o outcome
		o.err = flow.Guard(func() (err error) {
			o.made, err = work()
			return err
		})
		select {
		case done <- o:
		case <-ctx.Done():
			if o.err == nil && discard != nil {
				discard(o.made)
			}
		}
	}()
	select {
	case o := <-done:
		return o.made, o.err
	case <-ctx.Done():
		var nothing T
		return nothing, context.Cause(ctx)
	}
}

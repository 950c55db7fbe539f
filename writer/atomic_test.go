package writer

import (
	"errors"
	"testing"
	"time"
)

func TestARenameIsTriedAgainWhileItsFaultMayPass(t *testing.T) {
	held, lasting := errors.New("held open"), errors.New("no such folder")
	for name, c := range map[string]struct {
		fault           error
		failures, tries int
		want            error
	}{
		"a brief hold":    {held, 3, 4, nil},
		"an endless hold": {held, 1000, 9, held},
		"another fault":   {lasting, 1000, 1, lasting},
	} {
		tries, waited := 0, time.Duration(0)
		err := patiently(func() error {
			if tries++; tries > c.failures {
				return nil
			}
			return c.fault
		}, func(err error) bool { return errors.Is(err, held) }, func(pause time.Duration) { waited += pause })
		if !errors.Is(err, c.want) || tries != c.tries || waited > 5*time.Second {
			t.Errorf("%s: %v after %d tries and %v", name, err, tries, waited)
		}
	}
}

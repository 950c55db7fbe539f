package testenv

import (
	"flag"
	"fmt"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on that many cases, which are the same in every run.
func Property(t *testing.T, cases int, check func(*rapid.T)) {
	t.Helper()
	for _, setting := range [][2]string{{"rapid.seed", "1"}, {"rapid.nofailfile", "true"}, {"rapid.checks", fmt.Sprint(cases)}} {
		if err := flag.Set(setting[0], setting[1]); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, check)
}

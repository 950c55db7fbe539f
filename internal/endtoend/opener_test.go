package endtoend_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

// eventually waits for something that another process does.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// fakeBrowser writes programs of those names that only note their argument. The result waits for one, and returns it.
func fakeBrowser(t *testing.T, folder string, names ...string) func() string {
	noted := filepath.Join(t.TempDir(), "address")
	for _, name := range names {
		script := write(t, filepath.Join(folder, name), "#!/bin/sh\necho \"$1\" >'"+noted+"'\n")
		must(t, os.Chmod(script, 0o777))
	}
	return func() string {
		t.Helper()
		var text []byte
		eventually(t, "the browser to be opened", func() bool {
			text, _ = os.ReadFile(noted)
			return strings.HasSuffix(string(text), "\n")
		})
		must(t, os.Remove(noted))
		return strings.TrimSpace(string(text))
	}
}

// leadsTo checks that the browser was given a way to the page, and not the page's own secret.
func leadsTo(t *testing.T, opened, address string) {
	t.Helper()
	reply, _ := testenv.Page{T: t, Address: opened}.Send("GET", "", nil)
	location, err := reply.Location()
	if err != nil || location.String() != address || strings.HasPrefix(address, opened) {
		t.Errorf("%s leads to %v, not %s: %v", opened, location, address, err)
	}
}

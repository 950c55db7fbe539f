package cli

import "io"

// outlasting has nothing to do: on Windows a write to a broken pipe only fails.
func outlasting(stderr io.Writer) io.Writer { return stderr }

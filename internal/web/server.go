// Package web is the page in the browser: a second front end over the pipeline, with no logic about files or geodesy.
//
// The program holds all that the page shows, in a desk, and renders it. The browser sends what the user does, and
// waits for the next view. So a reload loses nothing, and two tabs cannot disagree.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"time"
)

// Options say how the page is served.
type Options struct {
	// Port is 0 for any that is free.
	Port int
	// Program is the name and the version.
	Program string
	// Files are paths from the command line, which are put on the page as if they had been dropped there.
	Files []string
	// ExitAfter, if it is not 0, is how long the program goes on with no page open.
	ExitAfter time.Duration
	// Ready is called with the page's address, and with another that leads there only once. Other users of the
	// computer can read a browser's command line, so that is the one to give it.
	Ready func(address, once string)
}

// Serve runs until the context ends, the user closes the program from the page, or no page has been open for long enough.
//
// It changes the working directory to a private folder, which it removes at the end. Messages, reports and
// workbooks therefore name files as the user does, and as the same command in the user's own folder would.
func Serve(ctx context.Context, options Options) (err error) {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(options.Port)))
	if err != nil {
		return fmt.Errorf("port %d cannot be used (%w); leave it out, and a free one is taken", options.Port, errors.Unwrap(err))
	}
	defer listener.Close()
	ctx, quit := context.WithCancel(ctx)
	defer quit()

	d := newDesk(ctx, options.Program, loadRecent())
	given := absolute(options.Files)
	folder, err := enterPrivateFolder()
	if err != nil {
		return err
	}
	defer func() {
		d.close()
		err = cmp.Or(err, folder.leave())
	}()

	gate := newGate(listener.Addr().(*net.TCPAddr).Port, routes(d, quit), watchIdle(options.ExitAfter, quit))
	server := &http.Server{Handler: gate, ReadHeaderTimeout: time.Minute, ErrorLog: log.New(io.Discard, "", 0)}
	context.AfterFunc(ctx, func() { server.Close() })
	options.Ready(gate.addresses())
	go d.takeGiven(given)
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

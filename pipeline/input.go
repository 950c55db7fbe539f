package pipeline

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// open returns the one table in a file or on standard input, and the function that closes it.
func (r *run) open(input string, file *schemas.FileReport) (*reader.Source, func(), error) {
	sources, done, err := r.openWith(input, file, func() ([]*reader.Source, error) {
		source, err := reader.Open(input, r.reading)
		return []*reader.Source{source}, err
	})
	if err != nil {
		return nil, nil, err
	}
	describe(sources[0], file)
	return sources[0], done, nil
}

// openSheets is open for a command that can give each of a workbook's sheets its results.
func (r *run) openSheets(input string, file *schemas.FileReport) ([]*reader.Source, func(), error) {
	return r.openWith(input, file, func() ([]*reader.Source, error) { return reader.OpenSheets(input, r.reading, r.report.LineJob != nil) })
}

func describe(source *reader.Source, file *schemas.FileReport) {
	file.Form, file.Notes = source.Form, append(file.Notes, source.Notes...)
}

func closeAll(sources []*reader.Source) {
	for _, source := range sources {
		source.Close()
	}
}

func (r *run) openWith(input string, file *schemas.FileReport, openFile func() ([]*reader.Source, error)) ([]*reader.Source, func(), error) {
	if input == standardStream {
		return r.openStream(file)
	}
	sources, err := unlessInterrupted(r.ctx, openFile, closeAll)
	if err != nil {
		return nil, nil, err
	}
	for _, source := range sources {
		r.sawTable(input, source.Table.Sheet)
	}
	return sources, func() { closeAll(sources) }, nil
}

func (r *run) openStream(file *schemas.FileReport) ([]*reader.Source, func(), error) {
	if r.env.Stdin == nil {
		return nil, nil, errors.New("there is no standard input")
	}
	// A read from a terminal or a pipe cannot be cancelled, so it happens at the far end of a pipe that can.
	piped, pipe := io.Pipe()
	digest := r.newDigest()
	go func() {
		_, err := io.Copy(io.MultiWriter(digest, pipe), r.env.Stdin)
		pipe.CloseWithError(err)
	}()
	stop := context.AfterFunc(r.ctx, func() { pipe.CloseWithError(context.Cause(r.ctx)) })
	read := &untilEnd{Reader: piped}
	done := func() {
		stop()
		piped.Close()
		if read.hasEnded.Load() {
			file.Input.SHA256 = digest.String()
		}
	}
	source, err := reader.OpenText(read, 0, r.reading.Of(standardStream, ""))
	if err != nil {
		done()
		return nil, nil, err
	}
	source.Table.Path = standardStream
	r.sawTable(standardStream, "")
	return []*reader.Source{source}, done, nil
}

// untilEnd notes that a stream was read whole. Only then is its digest complete, and no longer being added to.
type untilEnd struct {
	io.Reader
	hasEnded atomic.Bool
}

func (u *untilEnd) Read(buffer []byte) (int, error) {
	count, err := u.Reader.Read(buffer)
	u.hasEnded.Store(errors.Is(err, io.EOF))
	return count, err
}

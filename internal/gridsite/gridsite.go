// Package gridsite downloads grids from PROJ's site, or a mirror of it. Nothing else in the program uses the network.
package gridsite

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/trigpoint/trigpoint/writer"
)

const (
	defaultEndpoint = "https://cdn.proj.org"
	catalogueName   = "files.geojson"

	// The catalogue has 0.4 MB, and the largest grid about 100.
	maxCatalogueBytes = 16 << 20
	maxGridBytes      = 4 << 30

	defaultPatience = time.Minute
)

// Site is where grids are published.
type Site struct {
	Endpoint string
	// Patience is how long a download may stand still.
	Patience time.Duration
}

// New returns the site that PROJ would use. As in PROJ, the usual proxy variables apply.
func New() *Site {
	endpoint := cmp.Or(os.Getenv("PROJ_NETWORK_ENDPOINT"), defaultEndpoint)
	return &Site{Endpoint: strings.TrimRight(endpoint, "/"), Patience: defaultPatience}
}

// String leaves out any password.
func (s *Site) String() string {
	address, err := url.Parse(s.Endpoint)
	if err != nil {
		return "PROJ_NETWORK_ENDPOINT"
	}
	return address.Redacted()
}

// File is an entry of the catalogue.
type File struct {
	Name   string `json:"name"`
	Size   int64  `json:"file_size"`
	SHA256 string `json:"sha256sum"`
	// Publisher is the agency whose terms apply.
	Publisher string `json:"source"`
}

// Catalogue is the site's list of files.
type Catalogue []File

// A name from the site becomes a path here, so it must be a plain one.
var (
	plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._+-]*$`)
	plainSum  = regexp.MustCompile(`^[0-9a-fA-F]{64}$`)
)

// Find ignores the case of letters.
func (c Catalogue) Find(name string) (File, error) {
	for _, file := range c {
		if !strings.EqualFold(file.Name, name) {
			continue
		}
		if !plainName.MatchString(file.Name) || !plainSum.MatchString(file.SHA256) || file.Size <= 0 || file.Size > maxGridBytes {
			return file, fmt.Errorf("its entry in the site's %s has no usable name, size or checksum, so a download could not be verified", catalogueName)
		}
		return file, nil
	}
	return File{}, errors.New(`the site does not list it; check its name with "trigpoint grids list WORD"`)
}

// Catalogue downloads it.
func (s *Site) Catalogue(ctx context.Context) (Catalogue, error) {
	var collection struct {
		Features []struct {
			Properties File `json:"properties"`
		} `json:"features"`
	}
	err := s.get(ctx, catalogueName, func(body io.Reader) error {
		text, err := io.ReadAll(io.LimitReader(body, maxCatalogueBytes))
		if err == nil && (json.Unmarshal(text, &collection) != nil || len(collection.Features) == 0) {
			return errors.New("the reply is not a list of grids; a proxy or a sign-in page may be in the way")
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot get %s from %s: %w", catalogueName, s, err)
	}
	var files Catalogue
	for _, feature := range collection.Features {
		files = append(files, feature.Properties)
	}
	return files, nil
}

// IsAt reports whether the file at a path is this one.
func (f File) IsAt(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return f.copyVerified(io.Discard, file) == nil
}

// Fetch puts a file in a folder. It appears there only when it is whole and verified, and until then any earlier one stays.
func (s *Site) Fetch(ctx context.Context, file File, folder string, progress func(done int64)) error {
	writer.RemoveLeftovers(folder)
	out, err := writer.Create(filepath.Join(folder, file.Name))
	if err != nil {
		// The writer's advice is for an output.
		cause, _, _ := strings.Cut(err.Error(), "; ")
		return fmt.Errorf("%s; to keep grids in another folder, set PROJ_USER_WRITABLE_DIRECTORY", cause)
	}
	defer out.Discard()
	done := int64(0)
	err = s.get(ctx, file.Name, func(body io.Reader) error {
		return file.copyVerified(out, watched{body, func(count int) {
			done += int64(count)
			progress(done)
		}})
	})
	if err != nil {
		return fmt.Errorf("cannot get it from %s: %w; nothing was kept", s, err)
	}
	return out.Commit()
}

func (f File) copyVerified(to io.Writer, from io.Reader) error {
	digest := sha256.New()
	count, err := io.Copy(io.MultiWriter(to, digest), io.LimitReader(from, f.Size+1))
	switch {
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return err
	case count < f.Size:
		return fmt.Errorf("the reply ended after %d of its %d bytes; try again", count, f.Size)
	case count > f.Size:
		return fmt.Errorf("the reply is longer than the %d bytes that the site lists", f.Size)
	case !strings.EqualFold(hex.EncodeToString(digest.Sum(nil)), f.SHA256):
		return errors.New("its SHA-256 is not the one that the site lists; try again")
	}
	return nil
}

// watched reports each read.
type watched struct {
	io.Reader
	report func(count int)
}

func (w watched) Read(into []byte) (int, error) {
	count, err := w.Reader.Read(into)
	w.report(count)
	return count, err
}

// get gives up on a reply that stands still, but not on one that is merely slow.
func (s *Site) get(ctx context.Context, name string, use func(body io.Reader) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := time.AfterFunc(s.Patience, func() { cancel(fmt.Errorf("nothing came for %v; check the connection", s.Patience)) })
	defer stalled.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.Endpoint+"/"+name, nil)
	if err != nil || request.URL.Scheme != "http" && request.URL.Scheme != "https" {
		return errors.New("PROJ_NETWORK_ENDPOINT must be an address that starts with https:// or http://")
	}
	response, err := http.DefaultClient.Do(request)
	if failure, isOfRequest := errors.AsType[*url.Error](err); isOfRequest {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("%w; check the connection, and HTTPS_PROXY if the office has a proxy", failure.Err))
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the reply was %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	if err := use(watched{response.Body, func(int) { stalled.Reset(s.Patience) }}); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/geodesy/route"
	"github.com/trigpoint/trigpoint/internal/gridsite"
	"github.com/trigpoint/trigpoint/schemas"
)

// fetcher downloads grids for one command.
type fetcher struct {
	*app
	site      *gridsite.Site
	catalogue gridsite.Catalogue
	folder    string
}

func (a *app) fetchGrids(ctx context.Context, wanted gridsWanted) (err error) {
	if wanted.job == nil && len(wanted.names) == 0 {
		return errors.New("name the grids to fetch, or give --job JOB.yaml, or a file with --from and --to")
	}
	f := &fetcher{app: a, site: gridsite.New(), folder: grid.UserFolder()}
	if f.folder == "" {
		a.exitCode = schemas.ExitFailed
		return errors.New("there is no home folder to keep grids in; set PROJ_USER_WRITABLE_DIRECTORY to a folder")
	}
	if wanted.job != nil {
		return f.fetchFor(ctx, wanted.job)
	}
	return f.fetchAll(ctx, wanted.names, wanted.dirs)
}

// fetchFor goes on until nothing is missing, since the rows cannot be tried without a grid that the job names.
func (f *fetcher) fetchFor(ctx context.Context, job *schemas.Job) error {
	var fetched []string
	for {
		needs, err := f.needsOf(ctx, job)
		missing := slices.DeleteFunc(needs.Missing.Published, func(name string) bool { return slices.Contains(fetched, name) })
		if len(missing) > 0 {
			if fetchErr := f.fetchAll(ctx, missing, nil); fetchErr != nil {
				return fetchErr
			}
		}
		fetched = append(fetched, missing...)
		switch {
		case needs.IsPartial && len(missing) > 0:
			continue
		case needs.Missing.Others != nil:
			f.exitCode = schemas.ExitFailed
			return errors.Join(err, fmt.Errorf("%s cannot be fetched: only the geodetic agency publishes that, and convert says which; "+
				"put it in %s", strings.Join(needs.Missing.Others, " and "), f.folder))
		case fetched == nil && err == nil:
			fmt.Fprintln(f.stdout, "No grid is missing.")
		}
		return err
	}
}

// fetchAll goes on after one that fails.
func (f *fetcher) fetchAll(ctx context.Context, names, dirs []string) (err error) {
	if f.catalogue == nil {
		if f.catalogue, err = f.site.Catalogue(ctx); err != nil {
			f.exitCode = schemas.ExitFailed
			return err
		}
	}
	library, failed := grid.NewLibrary(dirs...), 0
	for _, name := range names {
		if err := f.fetch(ctx, publishedName(name), library); err != nil {
			f.exitCode, failed = schemas.ExitFailed, failed+1
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			fmt.Fprintf(f.stderr, "trigpoint: %s: %s\n", printable(name), printable(err.Error()))
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d grids could not be fetched", failed, len(names))
	}
	return nil
}

// publishedName takes the agency's name for a grid too, and PROJ's without its extension.
func publishedName(name string) string {
	for _, g := range route.PublishedGrids() {
		if slices.ContainsFunc(g.Names, func(own string) bool { return strings.EqualFold(own, name) || strings.EqualFold(own, name+".tif") }) {
			return g.Names[0]
		}
	}
	return name
}

func (f *fetcher) fetch(ctx context.Context, name string, library *grid.Library) error {
	file, err := f.catalogue.Find(name)
	if err != nil {
		return err
	}
	path, found := filepath.Join(f.folder, file.Name), library.Find(file.Name)
	if found != "" && file.IsAt(found) {
		fmt.Fprintf(f.stdout, "%s: at hand already, and verified: %s\n", file.Name, found)
		return nil
	}
	env, bar := f.environment(false)
	err = f.site.Fetch(ctx, file, f.folder, func(done int64) {
		if env.Progress != nil {
			env.Progress(file.Name, done, file.Size)
		}
	})
	bar.end()
	if err != nil {
		return err
	}
	fmt.Fprintf(f.stdout, "%s: fetched %.1f MB, and verified: %s\n", file.Name, float64(file.Size)/1e6, path)
	if file.Publisher != "" {
		fmt.Fprintf(f.stdout, "  its terms of use are those of %s\n", printable(file.Publisher))
	}
	if found != "" && found != path {
		fmt.Fprintf(f.stdout, "  %s differs from it; remove that if it is damaged\n", found)
	}
	return nil
}

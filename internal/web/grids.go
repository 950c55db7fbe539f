package web

import (
	"context"
	"errors"
	"fmt"

	"github.com/trigpoint/trigpoint/geodesy/grid"
	"github.com/trigpoint/trigpoint/internal/gridsite"
	"github.com/trigpoint/trigpoint/pipeline"
)

// startFetching downloads the grids that the review found missing. A request cannot name any other.
func (d *desk) startFetching() {
	names := d.review.missing.Published
	d.dropResults()
	d.start(fetching, func(ctx context.Context, env pipeline.Environment) func() {
		fetched, err := fetch(ctx, names, env)
		isCancelled := ctx.Err() != nil
		return func() {
			for _, file := range fetched {
				terms := ""
				if file.Publisher != "" {
					terms = "; its terms of use are those of " + file.Publisher
				}
				d.tell("%s was downloaded and verified, and is kept for next time%s", file.Name, terms)
			}
			if isCancelled {
				d.tell("the download was cancelled")
			} else if err != nil {
				d.fail(err.Error() + ". If you can get the file in another way, drop it on this page")
			}
			d.startReview()
		}
	})
}

func fetch(ctx context.Context, names []string, env pipeline.Environment) (fetched []gridsite.File, err error) {
	site, folder := gridsite.New(), grid.UserFolder()
	if folder == "" {
		return nil, errors.New("there is no home folder to keep grids in")
	}
	catalogue, err := site.Catalogue(ctx)
	if err != nil {
		return nil, fmt.Errorf("no grid was downloaded: %w", err)
	}
	for _, name := range names {
		file, err := catalogue.Find(name)
		if err == nil {
			err = site.Fetch(ctx, file, folder, func(done int64) { env.Progress(name, done, file.Size) })
		}
		if err != nil {
			return fetched, fmt.Errorf("the grid %s was not downloaded: %w", name, err)
		}
		fetched = append(fetched, file)
	}
	return fetched, nil
}

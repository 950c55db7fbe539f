package reader

import (
	"io"
	"slices"

	"github.com/trigpoint/trigpoint/internal/gpkg"
	"github.com/trigpoint/trigpoint/internal/sinex"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/reader/internal/geopackage"
	"github.com/trigpoint/trigpoint/reader/internal/rows"
	"github.com/trigpoint/trigpoint/reader/internal/xlsx"
	"github.com/trigpoint/trigpoint/schemas"
)

// format is a kind of input file.
type format struct {
	// signature starts such a file, whatever its name says.
	signature string
	// extensions are those by which such files are picked from a folder.
	extensions []string
	open       func(file randomAccess, size int64, options *schemas.Reading, wanted xlsx.Wanted) ([]*extent.Opened, error)
}

type randomAccess interface {
	io.Reader
	io.ReaderAt
}

// formats is tried in order. Text has no signature, and so comes last.
var formats = []format{
	{
		signature: rows.ZipSignature,
		// An .ods file is picked so that it gets its message, and so is an .xls below.
		extensions: []string{".xlsx", ".xlsm", ".ods"},
		open: func(file randomAccess, size int64, options *schemas.Reading, wanted xlsx.Wanted) ([]*extent.Opened, error) {
			return xlsx.Open(file, size, options, wanted)
		},
	},
	{
		signature: gpkg.Signature, extensions: []string{".gpkg"},
		open: func(_ randomAccess, _ int64, options *schemas.Reading, wanted xlsx.Wanted) ([]*extent.Opened, error) {
			return geopackage.Open(wanted.Path, options, wanted.Several)
		},
	},
	{
		extensions: append([]string{".csv", ".tsv", ".txt", ".xls"}, sinex.Extensions...),
		open: func(file randomAccess, size int64, options *schemas.Reading, _ xlsx.Wanted) ([]*extent.Opened, error) {
			opened, err := openText(file, size, options)
			return []*extent.Opened{opened}, err
		},
	},
}

func formatOf(file io.ReaderAt) *format {
	return &formats[slices.IndexFunc(formats, func(f format) bool {
		start := make([]byte, len(f.signature))
		// A file that is too short, or a pipe, has no signature.
		_, _ = file.ReadAt(start, 0)
		return string(start) == f.signature
	})]
}

// Reads reports whether files with that extension, such as ".csv", are taken for tables when a folder is searched.
func Reads(extension string) bool {
	return slices.ContainsFunc(formats, func(f format) bool { return slices.Contains(f.extensions, extension) })
}

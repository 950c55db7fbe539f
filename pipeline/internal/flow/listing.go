package flow

import (
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

// Listing is a table of the first rows' chief results, for a report.
type Listing struct {
	Title string
	// From and To name a row. Results are positions in the layout.
	From, To decode.Field
	Results  []int
}

const listedRows = 50

// lastListed is the record of the last row in the listing, or 0 if none is made.
func (f *Flow) lastListed() int {
	sample := f.Source.Table.Sample
	if f.ListedAs == nil || f.Task.Listing == nil || len(sample) == 0 {
		return 0
	}
	return sample[min(len(sample), listedRows)-1].Record
}

func (l *Listing) row(layout *schemas.Layout, row *schemas.Row, result *schemas.Result, options *schemas.Writing) []string {
	all := writer.Preview(layout.Columns, result.Values, options)
	texts := []string{ShortID(l.From.Name(row)), ShortID(l.To.Name(row))}
	for _, position := range l.Results {
		texts = append(texts, all[position])
	}
	return append(texts, string(result.Status))
}

func (l *Listing) table(layout *schemas.Layout, rows [][]string, total int) *schemas.TextTable {
	prefix := strings.TrimSuffix(layout.Columns[len(layout.Columns)-1].Name, "note")
	header, title := []string{"from", "to"}, l.Title
	for _, position := range l.Results {
		header = append(header, strings.TrimPrefix(layout.Columns[position].Name, prefix))
	}
	if total > len(rows) {
		title += fmt.Sprintf("; the first %d of %d", len(rows), total)
	}
	return &schemas.TextTable{Title: title, Rows: append([][]string{append(header, "status")}, rows...)}
}

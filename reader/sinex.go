package reader

import (
	"bytes"
	"fmt"
	"io"

	"github.com/trigpoint/trigpoint/internal/sinex"
	"github.com/trigpoint/trigpoint/reader/internal/delimited"
	"github.com/trigpoint/trigpoint/reader/internal/extent"
	"github.com/trigpoint/trigpoint/schemas"
)

// openSINEX takes no settings, since the format leaves nothing open about where the table is.
func openSINEX(from io.Reader) (*extent.Opened, error) {
	solution, err := sinex.Read(from)
	if err != nil {
		return nil, err
	}
	table := solution.Table()
	opened, err := delimited.Open(bytes.NewReader(table), int64(len(table)), &schemas.Reading{HeaderRow: 1, LastRow: solution.Len() + 1})
	if err != nil {
		return nil, err
	}
	opened.Form = fmt.Sprintf("SINEX, as a table of its %d stations", solution.Len())
	opened.Table.Network, opened.Table.Doubts = solution, solution.Doubts
	return opened, nil
}

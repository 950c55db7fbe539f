package flow

import (
	"context"
	"fmt"

	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/pipeline/internal/decode"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

// EachLine reads a table that only lists lines, and passes on each row with the columns of its two ends.
// Any fault fails the whole table, and the error names the file and the row.
func EachLine(ctx context.Context, path string, given *schemas.Reading, use func(row *schemas.Row, ends [2]decode.Field) error) error {
	if err := eachLine(ctx, path, &schemas.Reading{Encoding: given.Encoding}, use); err != nil {
		return bind.InFile(path, err, "encoding")
	}
	return nil
}

func eachLine(ctx context.Context, path string, options *schemas.Reading, use func(row *schemas.Row, ends [2]decode.Field) error) error {
	source, err := reader.Open(path, options)
	if err != nil {
		return err
	}
	defer source.Close()
	var unreported schemas.FileReport
	binding, err := bind.Into(&unreported, &source.Table, options, &bind.Want{Ends: true})
	if err != nil {
		return err
	}
	return Each(ctx, source, &unreported, func(row *schemas.Row, fault error) error {
		if fault == nil {
			fault = use(row, [2]decode.Field{binding.From, binding.To})
		}
		if fault != nil {
			return fmt.Errorf("row %d: %w", row.Line, fault)
		}
		return nil
	})
}

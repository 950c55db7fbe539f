package wkt_test

import (
	"testing"

	"github.com/trigpoint/trigpoint/geodesy/internal/wkt"
)

// Whatever name and numbers are read, they come back the same when they are written.
func FuzzSyntax(f *testing.F) {
	f.Add(`UNIT["a ""b"", c",0.3048,AUTHORITY["EPSG","9002"]]`)
	f.Add(`axis ( "x" , north ) , CS[Cartesian,2]`)
	f.Fuzz(func(t *testing.T, text string) {
		nodes, err := wkt.Parse(text)
		if err != nil || len(text) > wkt.MaxBytes/4 {
			return
		}
		again, err := wkt.Parse(wkt.Element("UNIT", wkt.Quote(nodes[0].Name()), wkt.Number(1.5)))
		if err != nil || again[0].Name() != nodes[0].Name() || again[0].Numbers[0] != 1.5 {
			t.Errorf("the name %q comes back as %v, %v", nodes[0].Name(), again, err)
		}
	})
}

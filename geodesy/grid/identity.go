package grid

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/internal/distortion"
)

// ErrorSource names the grid's errors, for geodesy.Point.AddError, by its content, so that a copy is the same source and a namesake is not.
// Only a trace tells sources apart, so a point with none spares the digest.
func (g *Grid) ErrorSource(p *geodesy.Point) string {
	if p.Trace == nil || p.Known == 0 {
		return ""
	}
	return g.digest()
}

// addError takes the accuracy that is stated for the whole grid, which says how far its errors reach.
func addError(p *geodesy.Point, source string, stated float64, effects ...geodesy.Vector) {
	var where geodesy.Locality
	if p.Trace != nil {
		where = p.Around(distortion.Reach(stated))
	}
	p.AddLocalError(source, where, effects...)
}

func (g *Grid) digestNodes() string {
	digest := sha256.New()
	writeNodes(digest, g.roots)
	return fmt.Sprintf("grid %x", digest.Sum(nil))
}

func writeNodes(digest hash.Hash, subgrids []*subgrid) {
	const chunkValues = 1 << 14
	for _, s := range subgrids {
		// Writing to a hash cannot fail.
		_, _ = fmt.Fprintln(digest, s.west, s.south, s.lonStep, s.latStep, s.columns, s.rows)
		for chunk := range slices.Chunk(s.values, chunkValues) {
			_ = binary.Write(digest, binary.LittleEndian, chunk)
		}
		writeNodes(digest, s.children)
	}
}

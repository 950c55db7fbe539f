package lines

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/line"
	"github.com/trigpoint/trigpoint/pipeline/internal/blocks"
	"github.com/trigpoint/trigpoint/pipeline/internal/flow"
	"github.com/trigpoint/trigpoint/pipeline/internal/results"
	"github.com/trigpoint/trigpoint/schemas"
)

// This file reads and writes the covariance between points.

// axes takes a station's errors to the axes and units of a table of blocks.
func (c *Computer) axes(s *line.Station) geodesy.Matrix {
	scale := results.PerMetre(c.system)
	axes := geodesy.Diagonal(scale[0], scale[1], scale[2])
	if c.hasGrid() {
		return axes.Mul(c.frame.ToGrid(s))
	}
	return axes
}

// takesBlocks is false of a point that only a traverse's closing row gives, since blocks under its name are about the known one.
func (p *point) takesBlocks() bool { return p != nil && p.fault == nil && !p.isClosing }

func (c *Computer) readBlocks(ctx context.Context, into *points, file *schemas.FileReport) error {
	strangers, used, level := 0, 0, 0
	subject := blocks.Subject{System: c.system, AreTransformed: into.areTransformed}
	err := blocks.Read(ctx, c.job.CrossCovariance, subject, &c.job.Reading, func(fromID, toID []byte, block geodesy.Matrix) error {
		from, to := into.byID[string(fromID)], into.byID[string(toID)]
		switch {
		case !from.takesBlocks() || !to.takesBlocks():
			strangers++
			return nil
		case from == to:
			return blocks.OnePoint(fromID)
		}
		if from.known&to.known&geodesy.KnownVertical != 0 && block[2] == [3]float64{} && block[0][0] != 0 {
			level++
		}
		block = c.axes(&from.Station).Inverse().Mul(block).Mul(c.axes(&to.Station).Inverse().Transpose())
		if !into.network.Correlated(from.node, to.node) {
			used++
		} else if !blocks.Alike(into.network.Between(from.node, to.node), block) {
			return blocks.GivenTwice(fromID, toID)
		}
		into.network.Correlate(from.node, to.node, block)
		from.isLinked, to.isLinked = true, true
		return nil
	})
	if level > 0 {
		file.Notes = append(file.Notes, fmt.Sprintf("%d rows of %s have no covariance of heights, which were taken as uncorrelated; "+
			"to keep it, convert the points to a system that has heights", level, c.job.CrossCovariance))
	}
	if strangers == 0 {
		return err
	}
	unused := fmt.Sprintf("%d rows of %s name a point that is unknown or faulty, and were not used", strangers, c.job.CrossCovariance)
	usable := len(slices.DeleteFunc(slices.Clone(into.inOrder), func(p *point) bool { return !p.takesBlocks() }))
	if used > 0 && used == usable*(usable-1)/2 {
		// Every pair has its block, so no misspelt name can be among the rest.
		file.Notes = append(file.Notes, unused)
	} else {
		file.Warnings = append(file.Warnings, unused)
	}
	return err
}

// correlateNetwork enters the covariance that a file of points declares. Each block is worked out when it is needed.
func (c *Computer) correlateNetwork(network schemas.Network, stations []int, read []*point, into *points) {
	nodes := make([]line.Node, len(read))
	for i, p := range read {
		nodes[i], p.isLinked = p.node, true
	}
	into.network.CorrelateAll(nodes, func(first, second int) geodesy.Matrix {
		return blocks.JointOf(network, stations[first], stations[second], c.system.Datum.Ellipsoid).Positions
	})
}

// planPairs has the traverse write the blocks that the job asks for.
func (v *traverse) planPairs(ctx context.Context, task *flow.Task) (err error) {
	if v.job.Pairs != "" && v.job.Pairs != schemas.AllPairs {
		v.pairs, err = blocks.ReadPairs(ctx, v.job.Pairs, &v.job.Reading)
	}
	var faults blocks.Faults
	task.Finish = faults.Report
	task.Companion = func() (*results.Table, error) {
		pairs, err := v.pairsToWrite()
		rows := func(yield func([]schemas.Value) bool) {
			for pair := range pairs {
				if !yield(v.blockRow(pair.From, pair.To, &faults)) {
					return
				}
			}
		}
		return &results.Table{Columns: blocks.Columns(), Rows: rows}, err
	}
	return err
}

// pairsToWrite takes all to mean the new points, and the given ones that they could be correlated with.
func (v *traverse) pairsToWrite() (iter.Seq[blocks.Pair[string]], error) {
	if v.job.Pairs != schemas.AllPairs {
		return slices.Values(v.pairs), nil
	}
	var ids []string
	for _, p := range v.inOrder {
		if p.isLinked && p.fault == nil {
			ids = append(ids, p.id)
		}
	}
	if len(ids) > blocks.MaxAll {
		return nil, blocks.ErrTooMany
	}
	return blocks.All(ids), nil
}

func (v *traverse) blockRow(fromID, toID string, faults *blocks.Faults) results.Row {
	from, to, fault := v.byID[fromID], v.byID[toID], ""
	switch {
	case from == nil || from.fault != nil:
		fault = fmt.Sprintf("the point %q is unknown, or was rejected", fromID)
	case to == nil || to.fault != nil:
		fault = fmt.Sprintf("the point %q is unknown, or was rejected", toID)
	}
	faults.Add(fault)
	if fault != "" {
		return blocks.Row(fromID, toID, geodesy.Matrix{}, [2]geodesy.Known{}, "", fault)
	}
	block := v.axes(&from.Station).Mul(v.network.Between(from.node, to.node)).Mul(v.axes(&to.Station).Transpose())
	return blocks.Row(fromID, toID, block, [2]geodesy.Known{from.known, to.known}, v.system.Definition(), "")
}

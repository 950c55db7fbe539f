package web

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/trigpoint/trigpoint/internal/nearby"
	"github.com/trigpoint/trigpoint/pipeline"
	"github.com/trigpoint/trigpoint/schemas"
)

// mostDrawn bounds each kind of point on the map: those inside their system's area, and those outside.
const mostDrawn = 50_000

// mostNamed is how many of those outside are named in words.
const mostNamed = 5

// pointSet is where the points lie.
type pointSet struct {
	Total, Drawn int
	// Outside counts those beyond their own system's area, and OutsideTarget those beyond every target's.
	Outside, OutsideTarget, OutsideEither int
	// Strays names the first few of those.
	Strays []string
	// Middle is a point amid the others.
	Middle nearby.Place
	// Digest changes only if the drawing does, so that the map keeps its zoom.
	Digest string
	json   []byte
}

// drawnPoint is one for the map. Its ellipse is of one sigma, in metres.
type drawnPoint struct {
	Lon       float64 `json:"lon"`
	Lat       float64 `json:"lat"`
	ID        string  `json:"id,omitempty"`
	Row       int     `json:"row"`
	File      string  `json:"file,omitempty"`
	Major     float32 `json:"major,omitempty"`
	Minor     float32 `json:"minor,omitempty"`
	Azimuth   float32 `json:"azimuth,omitempty"`
	IsOutside bool    `json:"outside,omitempty"`
}

func (p *drawnPoint) name() string {
	name := fmt.Sprint("row ", p.Row)
	if p.File != "" {
		name += " of " + p.File
	}
	if p.ID == "" {
		return name
	}
	return p.ID + " (" + name + ")"
}

// sample keeps every n-th of any number of points.
type sample struct {
	kept []drawnPoint
	seen int
	// halvings is how often n has been doubled.
	halvings int
}

func (s *sample) add(point drawnPoint) {
	if s.seen%(1<<s.halvings) == 0 {
		s.kept = append(s.kept, point)
	}
	s.seen++
	if len(s.kept) > mostDrawn {
		for i := range (len(s.kept) + 1) / 2 {
			s.kept[i] = s.kept[2*i]
		}
		s.kept, s.halvings = s.kept[:(len(s.kept)+1)/2], s.halvings+1
	}
}

// locate returns nil if no point can be placed. Why not is for the questions and the rehearsal to say.
func locate(ctx context.Context, env pipeline.Environment, r *review) *pointSet {
	set := new(pointSet)
	// A stray point is the one that must not be thinned away.
	var inside, outside sample
	_ = pipeline.Locate(ctx, r.job, env, func(mark *schemas.Mark) {
		point := drawnPoint{
			Lon: mark.At[0], Lat: mark.At[1], ID: mark.ID, Row: mark.Row, IsOutside: mark.Flagged,
			Major: float32(mark.SemiMajor), Minor: float32(mark.SemiMinor), Azimuth: float32(mark.Azimuth),
		}
		if sum := point.Lon + point.Lat + float64(point.Major+point.Minor+point.Azimuth); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return
		}
		if len(r.job.Input) > 1 {
			point.File = mark.File
		}
		holdsIt := func(target chosenSystem) bool {
			return target.system == nil || nearby.Place(mark.At).In(&target.system.Area)
		}
		if r.to != nil && !slices.ContainsFunc(r.to, holdsIt) {
			point.IsOutside = true
			set.OutsideTarget++
		}
		if mark.Flagged {
			set.Outside++
		}
		if point.IsOutside {
			outside.add(point)
		} else {
			inside.add(point)
		}
	})
	drawn := slices.Concat(inside.kept, outside.kept)
	if len(drawn) == 0 {
		return nil
	}
	set.OutsideEither = outside.seen
	for _, stray := range outside.kept[:min(len(outside.kept), mostNamed)] {
		set.Strays = append(set.Strays, stray.name())
	}
	most := slices.MaxFunc([][]drawnPoint{inside.kept, outside.kept}, func(a, b []drawnPoint) int { return len(a) - len(b) })
	middle := most[len(most)/2]
	set.Total, set.Drawn, set.Middle = inside.seen+outside.seen, len(drawn), nearby.Place{middle.Lon, middle.Lat}
	// Every number has been seen to be finite.
	set.json, _ = json.Marshal(drawn)
	set.Digest = fmt.Sprintf("%.8x", sha256.Sum256(set.json))
	return set
}

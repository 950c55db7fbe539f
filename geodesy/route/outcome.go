package route

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/geodesy/internal/epsg"
)

// This file tells what the points have taken so far.

// Stages describes the route's fixed operations, and those of the registry that points have taken so far.
func (r *Route) Stages() []Stage {
	stages := append(r.usedMoves(false), r.stages...)
	for _, s := range r.selectors {
		stages = append(stages, s.usedStages()...)
	}
	return append(stages, r.usedMoves(true)...)
}

// Remarks say which other operations points could have taken, and why they did not.
func (r *Route) Remarks() (remarks []string) {
	for _, s := range r.selectors {
		for _, c := range s.found() {
			if c.passedOver.Load() {
				remarks = append(remarks, c.whyPassedOver())
			}
			standIn := slices.IndexFunc(c.operations, func(o *operation) bool { return o.StandsIn && (o.LastResort || !o.Established) })
			if c.used.Load() && standIn >= 0 && s.preferred == nil {
				remarks = append(remarks, fmt.Sprintf("%s was used, since its grid is at hand; "+
					"the registry prefers another, which trigpoint explain lists", c.operations[standIn]))
			}
		}
	}
	return remarks
}

func (c *candidate) whyPassedOver() string {
	text := fmt.Sprintf("for %s the registry also has %s", c.narrowest().Name, c.withAccuracy())
	switch {
	case c.lackingMethod() != "":
		return c.lackingMethod()
	case !c.isObtainable:
		return text + ", but " + lackOf(c.operations...)
	case c.passesETRF2000() && len(c.operations) == 2:
		text += ", which most of Europe's agencies have adopted, and which gives results some centimetres away"
	case c.uses((*operation).needsEpoch):
		text += ", which needs the points' epoch"
	}
	return fmt.Sprintf("%s; the usual route is kept so that results do not change, and %s takes the other", text, c.via())
}

// narrowest is the smallest of the candidate's areas.
func (c *candidate) narrowest() *crs.Area {
	return &slices.MinFunc(c.operations, func(a, b *operation) int { return cmp.Compare(a.area.Size(), b.area.Size()) }).area
}

// found lists the candidates that have been looked for.
func (s *selector) found() []*candidate {
	switch {
	case s.hasIndirect.Load():
		return slices.Concat(s.direct.all, s.indirect())
	case s.hasPairs.Load():
		return slices.Concat(s.direct.all, s.pairs().all)
	}
	return s.direct.all
}

func (s *selector) usedStages() (stages []Stage) {
	for _, c := range s.found() {
		if !c.used.Load() {
			continue
		}
		for _, o := range c.operations {
			change, _ := o.change()
			change.Description += s.realisationNote(o)
			if s.isSideTrip && !change.HeightsOnly {
				change.Description += "; for the heights only"
			}
			change.HeightsOnly = change.HeightsOnly || s.isSideTrip
			change.Timed = change.Timed || s.isForAnEpoch
			change.From, change.To = o.ends()
			stages = append(stages, change.Stage)
		}
	}
	return stages
}

// realisationNote says which realisation stood for a generic datum.
func (s *selector) realisationNote(o *operation) string {
	ends := []int{s.sources[0], s.targets[0]}
	for _, member := range realisations() {
		reached := member.Code == o.Source || member.Code == o.Target
		if reached && !o.isMembership() && !slices.Contains(ends, member.Code) && slices.Contains(ends, member.Generic) {
			generic, _ := epsg.Datums.Find(member.Generic)
			return fmt.Sprintf("; the realisation %s stands for %s", member.Name, generic.Name)
		}
	}
	return ""
}

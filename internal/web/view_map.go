package web

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/digits"
)

// mapView is the third step. The map itself is drawn by the browser.
type mapView struct {
	Points *pointSet
	// Areas is JSON. Magnify makes an ellipse of one sigma into one of that Level, in per cent.
	Areas          string
	Magnify, Level float64
	// IsPointing reports that the map serves to say where the points should be.
	IsPointing bool
	// Absence says why no points are shown, and Doubts what is wrong with where they are.
	Absence   string
	Doubts    []string
	Questions []questionView
}

type drawnArea struct {
	Side  side    `json:"side"`
	Name  string  `json:"name"`
	West  float64 `json:"west"`
	South float64 `json:"south"`
	Width float64 `json:"width"`
	North float64 `json:"north"`
}

func (d *desk) mapView() mapView {
	r := d.review
	probability := r.job.Probability()
	v := mapView{Points: r.points, Magnify: geodesy.EllipseFactor(probability), Level: 100 * probability, Questions: r.questionsIn(withMap)}
	areas := []drawnArea{}
	draw := func(on side, system *crs.CRS) {
		if system != nil && system.Area.Size() < 360*180 {
			areas = append(areas, drawnArea{on, system.Name, system.Area.West, system.Area.South, system.Area.Width(), system.Area.North})
		}
	}
	for _, system := range r.sources {
		draw(fromSide, system)
	}
	for _, target := range r.to {
		draw(toSide, target.system)
	}
	// An area's bounds are finite.
	text, _ := json.Marshal(areas)
	v.Areas = string(text)
	switch {
	case r.points != nil:
		v.Doubts = r.points.doubts()
	case len(r.tables) == 0:
		v.Absence = "Your points will appear here, so that you can see that they land where they should."
	case r.needsSource():
		v.IsPointing = true
	case r.from.system != nil && r.from.system.Kind == crs.Local:
		v.Absence = "A site's own plane has no tie to the Earth, so these points cannot be put on a map."
	case r.faults != nil:
		v.Absence = "The points will appear here once the problem in step 4 is put right."
	case r.openQuestions() > 0:
		v.Absence = "The points will appear here once the questions are answered."
	default:
		v.Absence = "No point could be put on the map. The numbers may not be in this system."
	}
	return v
}

func (p *pointSet) doubts() (doubts []string) {
	say := func(count int, area string) {
		subject := fmt.Sprintf("%s of the %s lie", digits.Grouped(count), digits.CountOf(p.Total, "point"))
		switch {
		case count == 0:
			return
		case p.Total == 1:
			subject = "The point lies"
		case count == p.Total:
			subject = "All the points lie"
		case count == 1:
			subject += "s"
		}
		doubts = append(doubts, subject+" outside "+area+" meant for.")
	}
	if p.Outside == p.OutsideTarget && p.Outside == p.OutsideEither {
		say(p.Outside, "the areas that the two systems are")
	} else {
		say(p.Outside, "the area that the first system is")
		say(p.OutsideTarget, "the area that the second system is")
	}
	if doubts != nil && 2*p.OutsideEither < p.Total {
		more := ""
		if p.OutsideEither > len(p.Strays) {
			more = " and others"
		}
		doubts[len(doubts)-1] += " Check " + strings.Join(p.Strays, ", ") + more + "."
	}
	return doubts
}

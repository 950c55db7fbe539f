package web

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/trigpoint/trigpoint/geodesy"
	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/internal/nearby"
	"github.com/trigpoint/trigpoint/schemas"
)

// side is one of the two systems, by its key in a job.
type side string

const (
	fromSide side = "from"
	toSide   side = "to"
)

func sideCalled(name string) side {
	if own := side(name); own == fromSide || own == toSide {
		return own
	}
	return ""
}

func (s side) other() side {
	if s == fromSide {
		return toSide
	}
	return fromSide
}

func (c *choices) usesFile(on side, name string) bool {
	return c.value(tableName{}, string(on)) == name
}

func (s side) heightsKey() string {
	if s == fromSide {
		return fromHeightsKey
	}
	return toHeightsKey
}

// chosen returns the system on one side, with its heights. It is zero unless there is just one.
func (c *choices) chosen(on side) chosenSystem {
	job, _ := c.job(nil)
	switch {
	case on == fromSide:
		return load(job.From)
	case on == toSide && len(job.To) == 1:
		return load(job.To[0])
	}
	return chosenSystem{}
}

func (c *choices) addHeights(job *schemas.Job) {
	if heights := c.value(tableName{}, fromHeightsKey); heights != "" {
		job.From = load(job.From).withHeights(heights)
	}
	if heights := c.value(tableName{}, toHeightsKey); heights != "" && len(job.To) == 1 {
		job.To = schemas.List{load(job.To[0]).withHeights(heights)}
	}
}

// setSystem takes back the answers about the former one, which are asked again if need be. An empty text chooses none.
// Heights that were chosen go with the new system, unless it has its own. The result reports that they cannot.
func (c *choices) setSystem(on side, text string) (lostHeights bool) {
	hadTarget := c.value(tableName{}, string(toSide)) != ""
	c.drop(func(made *choice) bool {
		if on == fromSide {
			return made.restsOnSystems
		}
		// An answer that was given with no target was not about one, unless it turned the check of areas off.
		return made.steps != nil || made.restsOnSystems && (hadTarget && made.question != "" || made.sets("no_area_check"))
	})
	flat, heights := splitHeights(text)
	c.set(tableName{}, string(on), flat)
	if heights != "" {
		c.set(tableName{}, on.heightsKey(), heights)
	}
	wanted, chosen := c.value(tableName{}, on.heightsKey()), c.chosen(on)
	if wanted == "" || chosen.system == nil {
		return false
	}
	bare := c.clone()
	bare.set(tableName{}, on.heightsKey(), "")
	own := bare.chosen(on).system
	hasOwn := own != nil && own.Height != geodesy.NoHeight
	if hasOwn || chosen.system.Height == geodesy.NoHeight {
		*c = bare
		return !hasOwn
	}
	return false
}

func (c *choices) setHeights(on side, heights string) {
	if flat := c.chosen(on).heights.flat; flat != "" {
		c.set(tableName{}, string(on), flat)
		c.set(tableName{}, on.heightsKey(), heights)
	}
}

func (d *desk) setSystem(on side, text string) {
	if on == toSide && d.choices.value(tableName{}, stepsKey) != "" {
		d.tell("the job's steps are gone, with any transformation of their own; open the job again to have them back")
	}
	if d.choices.setSystem(on, text) {
		d.tell("this system cannot have the heights that were chosen; see Heights in step 4")
	}
}

// splitHeights takes the code of a vertical system from the end of a text.
func splitHeights(text string) (flat, code string) {
	parts := verticalCode.FindStringSubmatch(text)
	if parts == nil || strings.Contains(text, "proj=") {
		return text, ""
	}
	return strings.TrimSuffix(text, parts[0]), parts[1]
}

// chosenSystem is a setting with what it names.
type chosenSystem struct {
	text string
	// system is nil if the text names none, and then err says why.
	system  *crs.CRS
	err     error
	heights heightsChoice
}

// load takes a text from a job whose paths are bare names.
func load(text string) chosenSystem {
	c := chosenSystem{text: text}
	if text == "" {
		return c
	}
	if c.system, c.err = crs.Load(text); c.err == nil {
		c.heights = heightsOf(text, c.system)
	}
	return c
}

// heightsChoice says how a system's heights can be chosen.
type heightsChoice struct {
	// flat names the system with no heights. It is empty if they are a part of it that cannot be changed.
	flat string
	// chosen is empty, ellipsoidal, or the code of a vertical system.
	chosen string
	// ellipsoidal names it with heights above the ellipsoid, if the registry has it so.
	ellipsoidal string
}

const ellipsoidal = "ellipsoid"

var verticalCode = regexp.MustCompile(`(?i)\s*\+\s*(?:epsg\s*:\s*)?(\d{4,9})$`)

func heightsOf(text string, system *crs.CRS) heightsChoice {
	// Neither of these can take a code after it.
	isClosed := strings.Contains(text, "proj=") || strings.Contains(text, " ground(")
	flat, code := splitHeights(text)
	switch {
	case isClosed || system.Kind == crs.Local || system.Kind == crs.Geocentric:
	case system.Height == geodesy.NoHeight:
		return heightsChoice{flat: text, ellipsoidal: nearby.Twin(system)}
	case system.Height == geodesy.Ellipsoidal:
		return heightsChoice{flat: nearby.Twin(system), chosen: ellipsoidal, ellipsoidal: text}
	case code != "":
		own := load(flat).heights
		own.chosen = code
		return own
	}
	return heightsChoice{}
}

// withHeights names the same system with other heights.
func (c chosenSystem) withHeights(chosen string) string {
	code, isCode := crs.ParseCode(chosen)
	switch {
	// The file that defines it may be yet to come.
	case c.system == nil && c.text != "" && isCode:
		return fmt.Sprintf("%s+%d", c.text, code)
	case c.heights.flat == "":
		return c.text
	case chosen == ellipsoidal:
		return cmp.Or(c.heights.ellipsoidal, c.heights.flat)
	case isCode:
		return fmt.Sprintf("%s+%d", c.heights.flat, code)
	}
	return c.heights.flat
}

func heightsInWords(chosen string) string {
	for _, vertical := range nearby.Verticals() {
		if vertical.ID == "EPSG:"+chosen {
			return vertical.Name
		}
	}
	return strings.Replace(chosen, ellipsoidal, "above the ellipsoid", 1)
}

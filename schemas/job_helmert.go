package schemas

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// The conventions for the sign of a Helmert rotation.
const (
	PositionVector  = "position_vector"
	CoordinateFrame = "coordinate_frame"
)

// HelmertNames are the parameters' keys. Rates add the prefix d, and sigmas sd_.
var HelmertNames = [7]string{"tx", "ty", "tz", "rx", "ry", "rz", "s"}

// Helmert is a transformation that a user gives: metres, arc-seconds and parts per million.
type Helmert struct {
	Values, Rates, Sigmas [7]float64
	Pivot                 [3]float64
	Epoch                 float64
	Convention            string
}

// fields lists each numeric key, in the order in which they are written.
func (h *Helmert) fields() (keys []string, values []*float64) {
	add := func(prefix string, names []string, group []float64) {
		for i, name := range names {
			keys, values = append(keys, prefix+name), append(values, &group[i])
		}
	}
	add("", HelmertNames[:], h.Values[:])
	add("d", HelmertNames[:], h.Rates[:])
	add("p", []string{"x", "y", "z"}, h.Pivot[:])
	add("sd_", HelmertNames[:], h.Sigmas[:])
	return append(keys, "epoch"), append(values, &h.Epoch)
}

// Set reads "tx=-15,ty=150,tz=180".
func (h *Helmert) Set(text string) error { return eachPair(text, h.put) }

// UnmarshalYAML implements yaml.Unmarshaler.
func (h *Helmert) UnmarshalYAML(node *yaml.Node) error { return unmarshalPairs(node, h.put) }

func (h *Helmert) put(key, text string) (err error) {
	if key == "convention" {
		h.Convention = text
		return oneOf(text, PositionVector, CoordinateFrame)
	}
	keys, values := h.fields()
	index := slices.Index(keys, key)
	if index < 0 {
		return fmt.Errorf("unknown Helmert key %q; the keys are %s and convention", key, strings.Join(keys, " "))
	}
	if *values[index] != 0 {
		return fmt.Errorf("%s is given twice", key)
	}
	if *values[index], err = finiteNumber(text); err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

// pairs writes each value that is set, in the given pattern.
func (h *Helmert) pairs(number, text string) string {
	var pairs []string
	keys, values := h.fields()
	for i, key := range keys {
		if *values[i] != 0 || i < 3 {
			pairs = append(pairs, fmt.Sprintf(number, key, *values[i]))
		}
	}
	if h.Convention != "" {
		pairs = append(pairs, fmt.Sprintf(text, "convention", h.Convention))
	}
	return strings.Join(pairs, ",")
}

// String gives the parameters as Set reads them.
func (h *Helmert) String() string { return h.pairs("%s=%v", "%s=%s") }

// MarshalJSON gives the parameters as a job has them.
func (h *Helmert) MarshalJSON() ([]byte, error) {
	return json.RawMessage("{" + h.pairs("%q:%v", "%q:%q") + "}"), nil
}

// MarshalYAML gives the parameters as Set reads them.
func (h *Helmert) MarshalYAML() (any, error) { return h.String(), nil }

// UnmarshalJSON reads what MarshalJSON wrote.
func (h *Helmert) UnmarshalJSON(data []byte) error { return yaml.Unmarshal(data, h) }

func (h *Helmert) validate() error {
	rotates := [3]float64(h.Values[3:6]) != [3]float64{} || [3]float64(h.Rates[3:6]) != [3]float64{}
	switch {
	case rotates && h.Convention == "":
		return fmt.Errorf("a rotation needs convention=%s or convention=%s, which differ in its sign; the parameters' source says which", PositionVector, CoordinateFrame)
	case h.Rates != [7]float64{} && h.Epoch == 0:
		return errors.New("rates need epoch, the year at which the parameters hold")
	case slices.Min(h.Sigmas[:]) < 0:
		return errors.New("a sigma cannot be negative")
	case h.Values[6] <= -1e6:
		return errors.New("s is in parts per million, and must be more than -1000000")
	}
	return nil
}

package web

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/schemas"
	"github.com/trigpoint/trigpoint/writer"
)

const (
	recentVersion  = 1
	mostRecent     = 6
	maxRecentBytes = 1 << 20
)

// recent has the systems of the last conversions. The browser cannot keep them, since each start has another port.
// It is only a convenience: a file that is missing, damaged or of another version means an empty list.
type recent struct {
	Version int `json:"version"`
	// Systems are definitions that need no file, with the latest first.
	Systems []string `json:"systems"`

	// path is empty if the user has no folder for settings.
	path   string
	offers []offer
}

func loadRecent() *recent {
	r := new(recent)
	if folder, err := os.UserConfigDir(); err == nil {
		r.path = filepath.Join(folder, "trigpoint", "recent.json")
	}
	text, err := schemas.ReadLimited(r.path, maxRecentBytes)
	if err != nil || json.Unmarshal(text, r) != nil || r.Version != recentVersion {
		r.Systems = nil
	}
	r.add()
	return r
}

func (r *recent) add(definitions ...string) {
	var kept []string
	r.offers = nil
	for _, definition := range slices.Concat(definitions, r.Systems) {
		if len(kept) == mostRecent || slices.Contains(kept, definition) {
			continue
		}
		if system, err := crs.Parse(definition); err == nil {
			kept, r.offers = append(kept, definition), append(r.offers, offerOf(system, definition))
		}
	}
	r.Version, r.Systems = recentVersion, kept
}

func (r *recent) remember(systems ...chosenSystem) {
	for _, chosen := range systems {
		if chosen.system != nil {
			r.add(chosen.system.Definition())
		}
	}
	if text, err := json.MarshalIndent(r, "", "  "); err == nil && r.path != "" {
		_ = writer.WriteFile(r.path, text)
	}
}

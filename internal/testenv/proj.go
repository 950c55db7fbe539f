package testenv

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

//go:embed proj.mjs
var projScript string

// ProjQuestion asks PROJ 9.8.1 to convert points between two systems.
type ProjQuestion struct {
	// From and To are bare EPSG codes, joined by + for a compound system.
	From string `json:"from"`
	To   string `json:"to"`
	// Place, if set, is the longitude and latitude for which the operation is chosen.
	Place []float64 `json:"place"`
	// Points have the longitude or easting, the latitude or northing, the height and the epoch, in the system's units.
	Points [][4]float64 `json:"points"`
}

// ProjAnswer has no Name if PROJ has no route but a ballpark one, and an Error if it failed.
type ProjAnswer struct {
	Name string `json:"name"`
	// Accuracy is negative if none is stated.
	Accuracy float64 `json:"accuracy"`
	// Results has nil for a point that could not be converted.
	Results [][]float64 `json:"results"`
	Error   string      `json:"error"`
}

// Proj puts questions to the PROJ that "make proj" has fetched, with the grids in some folders and with the network off.
func Proj(t testing.TB, questions []ProjQuestion, gridFolders ...string) (answers []ProjAnswer) {
	t.Helper()
	Need(t, "node")
	var input, messages bytes.Buffer
	for _, question := range questions {
		if err := json.NewEncoder(&input).Encode(question); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command("node", append([]string{"--input-type=module", "--eval", projScript, projFolder(t)}, gridFolders...)...)
	command.Stdin, command.Stderr = &input, &messages
	output, err := command.Output()
	if err != nil {
		t.Fatalf("PROJ: %v: %.2000s", err, &messages)
	}
	for line := range bytes.Lines(output) {
		var answer ProjAnswer
		if err := json.Unmarshal(line, &answer); err != nil {
			t.Fatalf("PROJ: %v in %s", err, line)
		}
		answers = append(answers, answer)
	}
	if len(answers) != len(questions) {
		t.Fatalf("PROJ gave %d answers to %d questions", len(answers), len(questions))
	}
	return answers
}

// projFolder looks upward from the test's own.
func projFolder(t testing.TB) string {
	t.Helper()
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		folder := filepath.Join(dir, ".cache", "proj")
		if _, err := os.Stat(filepath.Join(folder, "sha256")); err == nil {
			return folder
		}
	}
	Missing(t, `PROJ 9.8.1 is not here; "make proj" gets it`)
	return ""
}

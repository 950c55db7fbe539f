package testenv

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// ProjQuestion asks PROJ 9.8.1 to convert points between two systems.
type ProjQuestion struct {
	// From and To are bare EPSG codes, joined by + for a compound system.
	From, To string
	// Place, if set, is the longitude and latitude for which the operation is chosen.
	Place []float64
	// Points have the longitude or easting, the latitude or northing, the height and the epoch, in the system's units.
	Points [][4]float64
}

// ProjAnswer has no Name if PROJ has no route but a ballpark one.
type ProjAnswer struct {
	Name string
	// Results has nil for a point that could not be converted.
	Results [][]float64
}

// Proj puts questions to the PROJ that "make proj" has fetched, with the grids in some folders and with the network off.
func Proj(t testing.TB, questions []ProjQuestion, gridFolders ...string) (answers []ProjAnswer) {
	t.Helper()
	var input, messages bytes.Buffer
	for _, question := range questions {
		input.WriteString(question.line())
	}
	home := projFolder(t)
	folders := append([]string{filepath.Join(home, "share", "proj")}, gridFolders...)
	command := exec.Command(filepath.Join(home, "bin", "ask_proj"), folders...)
	command.Stdin, command.Stderr = &input, &messages
	output, err := command.Output()
	if err != nil {
		t.Fatalf("PROJ: %v: %.2000s", err, &messages)
	}
	for line := range strings.Lines(string(output)) {
		answers = append(answers, parseAnswer(t, line))
	}
	if len(answers) != len(questions) {
		t.Fatalf("PROJ gave %d answers to %d questions", len(answers), len(questions))
	}
	return answers
}

// ProjWKT puts the questions that testdata/ask_wkt.c describes, and returns the parts of each answer.
func ProjWKT(t testing.TB, questions []string) (answers [][]string) {
	t.Helper()
	home := projFolder(t)
	command := exec.Command(filepath.Join(home, "bin", "ask_wkt"), filepath.Join(home, "share", "proj"))
	command.Stdin = strings.NewReader(strings.Join(questions, "\n") + "\n")
	output, err := command.Output()
	for line := range strings.Lines(string(output)) {
		answers = append(answers, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	if err != nil || len(answers) != len(questions) {
		t.Fatalf("PROJ gave %d answers to %d questions: %v", len(answers), len(questions), err)
	}
	return answers
}

// line is in the form that testdata/ask_proj.c describes.
func (q *ProjQuestion) line() string {
	place := q.Place
	if place == nil {
		place = []float64{math.NaN(), math.NaN()}
	}
	line := fmt.Sprint("EPSG:", q.From, " EPSG:", q.To, " ", place[0], place[1], len(q.Points))
	for _, point := range q.Points {
		line += fmt.Sprint(" ", point[0], point[1], point[2], point[3])
	}
	return line + "\n"
}

func parseAnswer(t testing.TB, line string) ProjAnswer {
	t.Helper()
	fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
	answer := ProjAnswer{Name: fields[0]}
	for _, field := range fields[1:] {
		result := make([]float64, 3)
		if _, err := fmt.Sscan(field, &result[0], &result[1], &result[2]); err != nil {
			t.Fatalf("PROJ: %v in %s", err, line)
		}
		if math.IsInf(result[0], 0) {
			result = nil
		}
		answer.Results = append(answer.Results, result)
	}
	return answer
}

// projFolder looks upward from the test's own.
func projFolder(t testing.TB) string {
	t.Helper()
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		folder := filepath.Join(dir, ".cache", "proj")
		if _, err := os.Stat(filepath.Join(folder, "bin", "ask_wkt")); err == nil {
			return folder
		}
	}
	Missing(t, `PROJ 9.8.1 is not here; "make proj" gets it`)
	return ""
}

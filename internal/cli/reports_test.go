package cli_test

import (
	"html"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var markup = regexp.MustCompile(`(?s)<head>.*?</head>|<[^>]*>`)

// reportOf runs a command, and gives the words of its page and of that page's headline.
func reportOf(t *testing.T, stdin string, arguments ...string) (run outcome, headline, words string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.html")
	run = trigpoint(t, stdin, append(arguments, "-o", "-", "--report", path)...)
	page := read(t, path)
	_, headline, _ = strings.Cut(page, "<h1>")
	headline, _, _ = strings.Cut(headline, "</h1>")
	return run, html.UnescapeString(headline), html.UnescapeString(strings.Join(strings.Fields(markup.ReplaceAllString(page, " ")), " "))
}

func saysOnce(t *testing.T, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if count := strings.Count(text, fragment); count != 1 {
			t.Errorf("%q stands %d times in: %s", fragment, count, text)
		}
	}
}

const knownPoints = "id,easting,northing\nA,300000,800000\nB,300300,800400\n"

func TestATraverseLeadsWithItsMisclosure(t *testing.T) {
	run, headline, words := reportOf(t, "from,to,azimuth,distance\nA,T,90,300.03\nT,B,0,400.04\n",
		"direct", "-", "--points", write(t, "known.csv", knownPoints), "--crs", "NB1977", "--observed", "grid")
	const answer = "misclosure at B is 0.0500 m, or 1:14,000"
	run.exits(0).says(answer)
	contains(t, headline, answer)
	saysOnce(t, words, answer)
	contains(t, strings.ToLower(words), "known point", "new point", "known.csv", "300100", "800200")
}

func TestInverseLeadsWithItsLines(t *testing.T) {
	_, _, words := reportOf(t, "from,to\nA,B\n", "inverse", "-", "--points", write(t, "known.csv", knownPoints), "--crs", "NB1977")
	if at := strings.Index(words, "500.0000"); at < 0 || at > strings.Index(words, "Plan of the lines") {
		t.Errorf("the line does not come first in: %s", words)
	}
}

func TestCornersLeadWithThoseBeyondTheLimit(t *testing.T) {
	// The shift is over 100 m: more than 0.2 mm at the one scale, and less at the other.
	for scale, want := range map[string]string{"50000": "9 of 9 corners exceed", "1000000": "0 of 9 corners exceed"} {
		_, headline, _ := reportOf(t, "", "corners", "--from", "4277", "--to", "4326", "--via", "1314", "--bbox", "-2,51,-1,52", "--interval", "30", "--scale", scale)
		contains(t, headline, want)
	}
}

func TestAConversionLeadsWithItsRejectedRows(t *testing.T) {
	_, headline, words := reportOf(t, goodTable+"B,north,-66\n", "convert", "-", "--from", "4267", "--to", "NB1977")
	contains(t, headline, "1 of 2 rows rejected")
	saysOnce(t, words, `"north"`, "not an angle")
	if strings.Index(words, `"north"`) > strings.Index(words, "double stereographic") {
		t.Errorf("the rejected row does not come first in: %s", words)
	}
}

func TestALoopIsMeasuredFromWhereItStarts(t *testing.T) {
	const legs = "from,to,azimuth,distance,sd_azimuth,sd_distance\nA,T1,0,500,1,0.001\nT1,T2,90,300,1,0.001\nT2,T3,0,400,1,0.001\nT3,T1,216.869897646,499.9,1,0.001\n"
	arguments := []string{"direct", "-", "--points", write(t, "known.csv", knownPoints), "--crs", "NB1977", "--observed", "grid", "--default-sd", "0,0"}
	trigpoint(t, legs, arguments...).exits(0).says("0.1000 m, or 1:12,000", "after 1199.9000 m")
	trigpoint(t, legs, append(arguments, "--quiet")...).exits(0).says("look for a blunder")
}

package sinex

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
)

const estimates = `%=SNX 2.02
+SOLUTION/ESTIMATE
     1 STAX   ABCD  A    1 99:365:43200 m    2 0.637813700000000E+07 .100000E-02
     2 STAY   ABCD  A    1 99:365:43200 m    2 0.000000000000000E+00 .100000E-02
     3 STAZ   ABCD  A    1 99:365:43200 m    2 0.000000000000000E+00 .100000E-02
-SOLUTION/ESTIMATE
`

// A file that reads must give a table with a row for each station, and no negative variance.
func FuzzRead(f *testing.F) {
	for _, title := range []string{"MATRIX_ESTIMATE L COVA", "MATRIX_ESTIMATE U CORR", "MATRIX_ESTIMATE L INFO", "NORMAL_EQUATION_MATRIX L"} {
		f.Add([]byte(estimates + "+SOLUTION/" + title + "\n 1 1 1e-3\n 2 1 1e-4 1e-3\n-\n%ENDSNX\n"))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		solution, err := Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		rows, err := csv.NewReader(bytes.NewReader(solution.Table())).ReadAll()
		if err != nil || len(rows) != solution.Len()+1 {
			t.Fatalf("%d rows for %d stations: %v", len(rows), solution.Len(), err)
		}
		for i := range solution.Len() {
			if variance := solution.Covariance(i, i)[0][0]; variance < 0 {
				t.Errorf("a variance is %g", variance)
			}
		}
	})
}

func TestEpochs(t *testing.T) {
	for text, want := range map[string]float64{"00:001:00000": 2000, "24:184:00000": 2024.5, "51:001:00000": 1951, "2051:001:00000": 2051, "00:000:00000": 0} {
		if got, err := parseEpoch(text); got != want || err != nil {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestALargeNetworkKeepsEachStationsOwnCovariance(t *testing.T) {
	var text strings.Builder
	text.WriteString("%=SNX 2.02\n+SOLUTION/ESTIMATE\n")
	for i := range maxWhole + 3 {
		fmt.Fprintf(&text, " %d %s S%d A 1 20:001:00000 m 2 1e6 1\n", i+1, kinds[i%3], i/3)
	}
	text.WriteString("-\n+SOLUTION/MATRIX_ESTIMATE L COVA\n 2 1 0.5 1\n 4 1 0.25\n-\n%ENDSNX\n")
	solution, err := Read(strings.NewReader(text.String()))
	if err != nil {
		t.Fatal(err)
	}
	if own, between := solution.Covariance(0, 0)[0][1], solution.Covariance(0, 1)[0][0]; own != 0.5 || between != 0 || !strings.Contains(solution.Doubts[0], "limit") {
		t.Errorf("the terms are %g and %g, with the warnings %q", own, between, solution.Doubts)
	}
}

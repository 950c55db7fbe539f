// Package sinex reads the stations of a solution in the IERS's SINEX format, versions 1.00 to 2.02, with their covariance.
package sinex

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Signature starts every such file.
const Signature = "%=SNX"

// Extensions are those that such files have.
var Extensions = []string{".snx", ".sinex"}

// Solution is what a file says about its stations.
type Solution struct {
	stations []*station
	matrix   *matrix
	// Doubts are warnings about the file as a whole.
	Doubts []string
}

// file is a Solution in the making.
type file struct {
	Solution
	// parameters are by their index, which counts from 1.
	parameters map[int]*parameter
	highest    int
	byName     map[stationName]*station
	sites      map[siteName]site
	// varianceFactor is 0 if the file gives none.
	varianceFactor                float64
	estimate, normals, constraint *matrix
}

// longestLine allows for programs that overrun the format's 80 characters.
const longestLine = 4096

var errCutShort = errors.New("the SINEX file does not end with %ENDSNX, so it is cut short; get it again")

// Read reads a whole file. Any fault in what it uses fails it.
func Read(from io.Reader) (*Solution, error) {
	f := &file{parameters: map[int]*parameter{}, byName: map[stationName]*station{}, sites: map[siteName]site{}}
	lines := bufio.NewScanner(from)
	lines.Buffer(nil, longestLine)
	var readLine func(line string) error
	var block string
	number := 0
	for lines.Scan() {
		number++
		line := strings.TrimRight(lines.Text(), " \t\r")
		var err error
		switch {
		case strings.HasPrefix(line, "%ENDSNX"):
			return &f.Solution, f.finish(block, lines)
		case line == "" || line[0] == '*' || line[0] == '%':
		case line[0] == '+' && block != "":
			err = fmt.Errorf("a block starts before %s has ended", block)
		case line[0] == '+':
			block = line[1:]
			readLine, err = f.readerOf(strings.Fields(block + " ?"))
		case line[0] == '-':
			block, readLine = "", nil
		case readLine != nil:
			err = readLine(line)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d of the SINEX file: %w; correct it, or get the file again", number, err)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d is far longer than the 80 characters of SINEX; get the file again", number+1)
	} else if err != nil {
		return nil, fmt.Errorf("it cannot be read to the end: %w", err)
	}
	return nil, errCutShort
}

// readerOf takes the words of a block's title, and returns nil for one that is of no use.
func (f *file) readerOf(title []string) (func(line string) error, error) {
	switch title[0] {
	case "SITE/ID":
		return f.readSite, nil
	case "SOLUTION/STATISTICS":
		return f.readStatistic, nil
	case "SOLUTION/ESTIMATE":
		if f.estimate != nil {
			return nil, errors.New("estimates follow their matrix")
		}
		return f.readEstimate, nil
	case "SOLUTION/MATRIX_ESTIMATE":
		return f.startMatrix(&f.estimate, title[min(2, len(title)-1)])
	case "SOLUTION/NORMAL_EQUATION_MATRIX":
		if f.estimate == nil && f.highest > 0 {
			return f.startMatrix(&f.normals, string(information))
		}
	case "SOLUTION/MATRIX_APRIORI":
		if f.estimate == nil && f.highest > 0 && f.highest <= maxInverted {
			return f.startMatrix(&f.constraint, title[min(2, len(title)-1)])
		}
	}
	return nil, nil
}

func (f *file) readStatistic(line string) (err error) {
	if value, found := strings.CutPrefix(strings.TrimSpace(line), "VARIANCE FACTOR"); found {
		// It is seldom needed, so one that cannot be read is only unknown.
		f.varianceFactor, _ = parseNumber(strings.TrimSpace(value))
	}
	return nil
}

// finish takes the block that is still open, if one is, and the lines after the end.
func (f *file) finish(block string, rest *bufio.Scanner) error {
	for rest.Scan() {
		if strings.HasPrefix(rest.Text(), Signature) {
			return errors.New("it holds more than one SINEX solution; give each a file of its own")
		}
	}
	switch {
	case block != "":
		return fmt.Errorf("the SINEX block %s never ends; get the file again", block)
	case len(f.stations) == 0:
		return errors.New("the SINEX file has no estimates of stations (STAX, STAY and STAZ in SOLUTION/ESTIMATE); export the solved coordinates")
	}
	f.nameStations()
	return f.settleCovariance()
}

func (f *file) doubt(format string, arguments ...any) {
	f.Doubts = append(f.Doubts, fmt.Sprintf(format, arguments...))
}

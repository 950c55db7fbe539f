package bind_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/geodesy/crs"
	"github.com/trigpoint/trigpoint/pipeline/internal/bind"
	"github.com/trigpoint/trigpoint/reader"
	"github.com/trigpoint/trigpoint/schemas"
)

func open(t testing.TB, text string, settings *schemas.Reading) *schemas.Table {
	t.Helper()
	source, err := reader.OpenText(strings.NewReader(text), 0, settings)
	if err != nil {
		t.Fatal(err)
	}
	return &source.Table
}

func wantPoints(t testing.TB, name string) *bind.Want {
	t.Helper()
	system, err := crs.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	return &bind.Want{ID: bind.IDShown, Points: []bind.PointsWant{{System: system, SystemKey: "from", Height: bind.HeightIfPresent}}}
}

func TestBindChangesNothingAndAlwaysDecidesAlike(t *testing.T) {
	const text = "Title in NAD27\nid;lat;lon;Final lat;Final lon;height\nA;46,5;66,5;46,6;66,6;1,234\n"
	settings := &schemas.Reading{Columns: schemas.ColumnMap{"id": "1"}}
	table, want := open(t, text, settings), wantPoints(t, "EPSG:4617")
	first, err := bind.Bind(table, settings, want)
	second, _ := bind.Bind(table, settings, want)
	if err != nil || first.Blocking() == nil || !reflect.DeepEqual(first, second) {
		t.Errorf("two bindings differ, or ask nothing: %v\n%+v\n%+v", err, first, second)
	}
	if !reflect.DeepEqual(table, open(t, text, settings)) || len(settings.Columns) != 1 || !reflect.DeepEqual(want, wantPoints(t, "EPSG:4617")) {
		t.Error("binding changed its arguments")
	}
}

func TestQuestionsAreDataAndSpellNoFlag(t *testing.T) {
	settings := &schemas.Reading{}
	table := open(t, "Ground E (ft),Ground N (ft),Elev x100,sd_lat,sd_lon\n1000000,200000,5,1,1\n", settings)
	binding, err := bind.Bind(table, settings, wantPoints(t, "EPSG:32118"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, q := range binding.Blocking() {
		got = append(got, fmt.Sprint(q.Code, q.Columns, q.Answers[0].Settings))
	}
	want := []string{
		"unit[1 2] [{foot us}]", "ground[1 2] [{read_as easting=grid,northing=grid}]",
		"header_words[3] [{read_as height=0.01}]", "unit[4 5] [{sd_unit m}]",
	}
	if !slices.Equal(got, want) || strings.Contains(fmt.Sprint(binding.Questions), "--") {
		t.Errorf("the questions are %q", got)
	}
	for _, q := range binding.Blocking() {
		for _, setting := range q.Answers[0].Settings {
			if err := settings.Apply(setting); err != nil {
				t.Fatal(err)
			}
		}
	}
	if answered, err := bind.Bind(table, settings, wantPoints(t, "EPSG:32118")); err != nil || answered.Blocking() != nil {
		t.Errorf("with %+v, it still asks %v, %v", settings, answered.Blocking(), err)
	}
}

func TestEachFactHasItsOrigin(t *testing.T) {
	settings := &schemas.Reading{Columns: schemas.ColumnMap{"height": "top"}, ReadAs: schemas.Statements{"sd_u": "cm"}}
	table := open(t, ",,,,,,Std dev (95%),,\nLat,,Lon (+W),,top,Code,sd_e,sd_n,sd_u\ndeg,,deg,,,,mm,,\n46,30.5,66,30.5,1,x,4,5,6\n", settings)
	var inspection schemas.Inspection
	if err := bind.Inspect(table, settings, nil, false, &inspection); err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{
		"[{role lat header} {unit degrees units_row} {sign north positive default}]",
		"[{role lat_min values}]",
		"[{role lon header} {unit degrees units_row} {sign west positive header}]",
		"[{role lon_min values}]",
		"[{role height user} {unit metre default}]",
		"[]",
		"[{role sd_e header} {unit millimetre units_row} {level 95% group_heading}]",
		"[{role sd_n header} {unit millimetre partner} {level 95% group_heading}]",
		"[{role sd_u header} {unit centimetre user} {level 95% group_heading}]",
	} {
		if got := fmt.Sprint(inspection.Columns[i].Facts); got != want {
			t.Errorf("column %d has %s, want %s", i+1, got, want)
		}
	}
}

// Whatever the table, each answer is a valid setting, and each column has a reason.
func FuzzBind(f *testing.F) {
	for _, seed := range []string{
		"id,Lat,Min,Sec,N/S,Lon,,,\nA,46,30,15,N,66,30,15,W\n", "UTM zone;X;Y;Z;sd_x;sd_y\n33S;32500000;5e6;1,234;1;1\n",
		"In feet\nWKT,HRMS (0.1 mm)\nPOINT (1 2),3\n", "1 -27 29 54.5 153 0 3.5\n", "from,to,az,m,s\nA,B,1,2,3\n",
		",NAD27,,Std dev,\nid,E,N,E,N\n,ft,ft,mm,mm\nA,1,2,3,4\n", "lat,lon,semi_major,Depth\n1,2,3,4\n",
		"x,y,height,sd_e,sd_n,sd_u,out_lat,out_lon,out_sd_e,out_sd_n,out_operation,out_status,out_note\n1,2,3,4,4,4,5,6,1,1,EPSG:1314 a,ok,\n",
		"crs,easting,northing,height,geoid_height,out_height,out_status,out_note,operation,status,note\n4326,1,2,3,4,5,ok,,geoid a,ok,\n",
	} {
		f.Add(seed)
	}
	systems := []*crs.CRS{nil}
	for _, name := range []string{"EPSG:4979", "EPSG:25832+5783", "EPSG:6677", "EPSG:4978", "local"} {
		systems = append(systems, wantPoints(f, name).Points[0].System)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, system := range systems {
			source, err := reader.OpenText(strings.NewReader(text), 0, &schemas.Reading{})
			if err != nil {
				return
			}
			var inspection schemas.Inspection
			if err := bind.Inspect(&source.Table, &schemas.Reading{}, system, false, &inspection); err != nil {
				t.Fatalf("%q in %v: %v", text, system, err)
			}
			if slices.ContainsFunc(inspection.Columns, func(c schemas.ColumnUse) bool { return c.Why == "" }) {
				t.Errorf("%q: a column has no reason: %+v", text, inspection.Columns)
			}
			for _, q := range inspection.Questions {
				for _, answer := range q.Answers {
					checkAnswer(t, &source.Table, system, answer)
				}
			}
		}
	})
}

func checkAnswer(t *testing.T, table *schemas.Table, system *crs.CRS, answer schemas.Answer) {
	var options schemas.Options
	for _, setting := range answer.Settings {
		if err := options.Apply(setting); err != nil && setting.Key != "from" {
			t.Errorf("%q: the answer %v: %v", table.Header, answer, err)
		}
	}
	if err := options.Validate(); err != nil {
		t.Errorf("%q: the answer %v: %v", table.Header, answer, err)
	}
	if err := bind.Inspect(table, &options.Reading, system, false, new(schemas.Inspection)); err != nil {
		t.Errorf("%q: the answer %v: %v", table.Header, answer, err)
	}
}

// Command generate writes the synthetic sample network, as CSV and as two workbooks.
package main

//go:generate go run . ../..

import (
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/gocarina/gocsv"
	"github.com/xuri/excelize/v2"
)

type station struct {
	ID       string  `csv:"id"`
	Easting  float64 `csv:"easting"`
	Northing float64 `csv:"northing"`
	Height   float64 `csv:"height"`
	East     float64 `csv:"sd_e"`
	North    float64 `csv:"sd_n"`
	Corr     float64 `csv:"corr_en"`
	Up       float64 `csv:"sd_u"`
	Marker   string  `csv:"description"`
}

func round(value float64, decimals int) float64 {
	return math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals)
}

// network lies in western New Brunswick, on NB1977. Its uncertainty grows away from the first station.
func network() (stations []station) {
	random := rand.New(rand.NewPCG(1977, 1))
	markers := []string{"brass cap in bedrock", "concrete pillar", "iron bar", "brass cap, bridge abutment"}
	for i := range 24 {
		east, north := 14e3*float64(i%4)+9e3*random.Float64(), 18e3*float64(i/4)+11e3*random.Float64()
		spread := 0.004 + 2.5e-7*math.Hypot(east, north)
		stations = append(stations, station{
			fmt.Sprintf("%04d", 101+i), round(250e3+east, 3), round(735e3+north, 3), round(20+280*random.Float64(), 3),
			round(spread*(0.7+0.6*random.Float64()), 4), round(spread*(0.7+0.6*random.Float64()), 4), round(random.Float64()-0.5, 2),
			round(2*spread, 4), markers[random.IntN(len(markers))],
		})
	}
	return stations
}

func workbook(stations []station, path string) error {
	const sheet = "Control"
	book := excelize.NewFile()
	var errs []error
	try := func(err error) { errs = append(errs, err) }
	style := func(first, last string, s excelize.Style) {
		id, err := book.NewStyle(&s)
		try(errors.Join(err, book.SetCellStyle(sheet, first, last, id)))
	}
	try(book.SetSheetName("Sheet1", sheet))
	try(book.SetCellStr(sheet, "A1", "Maritime control network (synthetic data), NB1977"))
	try(book.MergeCell(sheet, "A1", "F1"))
	try(book.SetSheetRow(sheet, "A3", &[]string{"Station", "Easting (m)", "Northing (m)", "Ellip. height (m)", "SD East (mm)", "SD North (mm)", "Corr EN", "SD Up (mm)", "Description", "Observed"}))
	for i, s := range stations {
		cell := func(column string) string { return fmt.Sprint(column, 4+i) }
		try(book.SetCellStr(sheet, cell("A"), s.ID))
		try(book.SetSheetRow(sheet, cell("B"), &[]float64{s.Easting, s.Northing, s.Height, round(1e3*s.East, 1), round(1e3*s.North, 1), s.Corr, round(1e3*s.Up, 1)}))
		try(book.SetCellStr(sheet, cell("I"), s.Marker))
		try(book.SetCellValue(sheet, cell("J"), time.Date(1976, 6, 1+2*i, 0, 0, 0, 0, time.UTC)))
	}
	last := fmt.Sprint(3 + len(stations))
	rule := []excelize.Border{{Type: "bottom", Color: "D0D7DE", Style: 1}}
	style("A1", "A1", excelize.Style{Font: &excelize.Font{Bold: true, Size: 14}})
	style("A3", "J3", excelize.Style{
		Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Alignment: &excelize.Alignment{Horizontal: "center"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"1F4E79"}},
	})
	style("A4", "H"+last, excelize.Style{Border: rule})
	style("I4", "I"+last, excelize.Style{Border: rule, Alignment: &excelize.Alignment{Horizontal: "left", Indent: 1}})
	style("B4", "D"+last, excelize.Style{Border: rule, CustomNumFmt: new("0.000")})
	style("J4", "J"+last, excelize.Style{Border: rule, CustomNumFmt: new("yyyy-mm-dd")})
	try(errors.Join(book.SetColWidth(sheet, "A", "J", 17), book.SetColWidth(sheet, "I", "I", 27), book.AutoFilter(sheet, "A3:J"+last, nil)))

	_, err := book.NewSheet("About")
	try(errors.Join(err, book.SetCellStr("About", "A1", "These stations are made up. They mark nothing on the ground.")))
	try(errors.Join(book.SetCellStr("About", "A2", "Stations"), book.SetCellFormula("About", "B2", "COUNTA(Control!A4:A"+last+")")))
	return errors.Join(append(errs, book.SaveAs(path))...)
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FOLDER")
	}
	stations := network()
	table, err := gocsv.MarshalBytes(stations)
	err = errors.Join(err, os.WriteFile(filepath.Join(os.Args[1], "network.csv"), table, 0o644), workbook(stations, filepath.Join(os.Args[1], "network.xlsx")))
	if err = errors.Join(err, office(stations, filepath.Join(os.Args[1], "office.xlsx"))); err != nil {
		log.Fatal(err)
	}
}

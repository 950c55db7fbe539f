package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// site is one sheet of the office's workbook.
type site struct {
	book     *excelize.File
	name     string
	number   int
	stations []station
	errs     []error
}

const headerRow = 4

// office writes a workbook as an office keeps one: for each site a title, an Excel table with a totals row, a chart and
// a legend beside it, notes beneath, and a print area. The north's legend is a text box, and the south's is typed into cells.
func office(stations []station, path string) error {
	book := excelize.NewFile()
	sites := []*site{{book: book, name: "North site", number: 1, stations: stations[12:]}, {book: book, name: "South site", number: 2, stations: stations[:12]}}
	_, err := book.NewSheet(sites[1].name)
	errs := []error{err, book.SetSheetName("Sheet1", sites[0].name)}
	for _, s := range sites {
		s.addTable()
		s.addChart()
		s.addNotes()
	}
	sites[0].addLegendBox()
	sites[1].addLegendCells()
	return errors.Join(append(append(append(errs, sites[0].errs...), sites[1].errs...), book.SaveAs(path))...)
}

func (s *site) try(errs ...error) { s.errs = append(s.errs, errs...) }

func (s *site) style(first, last string, style excelize.Style) {
	id, err := s.book.NewStyle(&style)
	s.try(err, s.book.SetCellStyle(s.name, first, last, id))
}

func (s *site) lastRow() int { return headerRow + len(s.stations) }

func (s *site) addTable() {
	s.try(s.book.SetCellStr(s.name, "A1", s.name+": control points (synthetic data), NB1977"), s.book.MergeCell(s.name, "A1", "E1"))
	s.try(s.book.SetRowHeight(s.name, 1, 22))
	s.style("A1", "A1", excelize.Style{Font: &excelize.Font{Family: "Calibri", Bold: true, Size: 14, Color: "1F4E79"}})
	s.try(s.book.SetSheetRow(s.name, fmt.Sprint("A", headerRow), &[]string{"Station", "Easting (m)", "Northing (m)", "Elevation (m)", "Mark"}))
	s.style("A4", "E4", excelize.Style{
		Font: &excelize.Font{Family: "Calibri", Bold: true, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"1F4E79"}},
	})
	marks := map[string]string{"brass cap in bedrock": "BC", "concrete pillar": "CP", "iron bar": "IB", "brass cap, bridge abutment": "BC"}
	for i, station := range s.stations {
		cell := func(column string) string { return fmt.Sprint(column, headerRow+1+i) }
		s.try(s.book.SetCellStr(s.name, cell("A"), station.ID), s.book.SetCellStr(s.name, cell("E"), marks[station.Marker]))
		s.try(s.book.SetSheetRow(s.name, cell("B"), &[]float64{station.Easting, station.Northing, station.Height}))
		band := excelize.Fill{}
		if i%2 == 0 {
			band = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDEBF7"}}
		}
		s.style(cell("A"), cell("E"), excelize.Style{Fill: band, Alignment: &excelize.Alignment{Horizontal: "left", Indent: 1}})
		s.style(cell("B"), cell("D"), excelize.Style{Fill: band, CustomNumFmt: new("0.000")})
	}
	s.try(s.book.SetColWidth(s.name, "A", "E", 11), s.book.SetColWidth(s.name, "B", "D", 16))
	s.try(s.book.AddTable(s.name, &excelize.Table{Range: fmt.Sprintf("A%d:E%d", headerRow, s.lastRow()), Name: s.tableName(), StyleName: "TableStyleMedium2"}))
	s.addTotals()
}

func (s *site) tableName() string { return strings.Fields(s.name)[0] }

// addTotals edits the table's own part, since the library has no call for a totals row.
func (s *site) addTotals() {
	row := s.lastRow() + 1
	s.try(s.book.SetCellStr(s.name, fmt.Sprint("A", row), "Centre"))
	var east, north float64
	for _, station := range s.stations {
		east, north = east+station.Easting/float64(len(s.stations)), north+station.Northing/float64(len(s.stations))
	}
	s.try(s.book.SetSheetRow(s.name, fmt.Sprint("B", row), &[]float64{round(east, 6), round(north, 6)}))
	s.try(s.book.SetCellFormula(s.name, fmt.Sprint("B", row), "SUBTOTAL(101,"+s.tableName()+"[Easting (m)])"))
	s.try(s.book.SetCellFormula(s.name, fmt.Sprint("C", row), "SUBTOTAL(101,"+s.tableName()+"[Northing (m)])"))
	s.style(fmt.Sprint("A", row), fmt.Sprint("E", row), excelize.Style{
		Font: &excelize.Font{Family: "Calibri", Bold: true}, Border: []excelize.Border{{Type: "top", Color: "1F4E79", Style: 6}}, CustomNumFmt: new("0.000"),
	})
	part := fmt.Sprintf("xl/tables/table%d.xml", s.number)
	stored, _ := s.book.Pkg.Load(part)
	text, _ := stored.([]byte)
	edited := strings.Replace(string(text), fmt.Sprintf(`:E%d"`, s.lastRow()), fmt.Sprintf(`:E%d" totalsRowCount="1"`, row), 1)
	s.book.Pkg.Store(part, []byte(strings.NewReplacer(
		`name="Station"`, `name="Station" totalsRowLabel="Centre"`,
		`name="Easting (m)"`, `name="Easting (m)" totalsRowFunction="average"`,
		`name="Northing (m)"`, `name="Northing (m)" totalsRowFunction="average"`,
	).Replace(edited)))
}

func (s *site) addChart() {
	column := func(letter string) string {
		return fmt.Sprintf("'%s'!$%s$%d:$%[2]s$%[4]d", s.name, letter, headerRow+1, s.lastRow())
	}
	s.try(s.book.AddChart(s.name, "G8", &excelize.Chart{
		Type: excelize.Col, Series: []excelize.ChartSeries{{Name: fmt.Sprintf("'%s'!$D$%d", s.name, headerRow), Categories: column("A"), Values: column("D")}},
		Dimension: excelize.ChartDimension{Width: 320, Height: 220}, Legend: excelize.ChartLegend{Position: "none"}, VaryColors: new(false),
	}))
}

var legend = []string{"BC: brass cap", "CP: concrete pillar", "IB: iron bar, driven to refusal"}

func (s *site) addLegendBox() {
	var lines []excelize.RichTextRun
	for _, line := range legend {
		lines = append(lines, excelize.RichTextRun{Text: line, Font: &excelize.Font{Size: 9, Color: "000000"}})
	}
	s.try(s.book.AddShape(s.name, &excelize.Shape{
		Cell: "G4", Type: "rect", Width: 200, Height: 66, Paragraph: lines, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"F2F2F2"}},
	}))
}

func (s *site) addLegendCells() {
	for i, line := range legend {
		s.try(s.book.SetCellStr(s.name, fmt.Sprint("G", headerRow+i), line))
	}
}

func (s *site) addNotes() {
	row := s.lastRow() + 3
	s.try(s.book.SetCellStr(s.name, fmt.Sprint("A", row), "These stations are made up. They mark nothing on the ground."))
	s.try(s.book.SetCellStr(s.name, fmt.Sprint("A", row+1), "Mean scale"), s.book.SetCellFloat(s.name, fmt.Sprint("B", row+1), 0.99993, -1, 64))
	s.try(s.book.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: fmt.Sprintf("'%s'!$A$1:$L$%d", s.name, row+2), Scope: s.name}))
	s.try(s.book.SetPageLayout(s.name, &excelize.PageLayoutOptions{Size: new(9), Orientation: new("landscape")}))
}

package endtoend_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

func rowsOf(t *testing.T, path, sheet string) [][]string {
	t.Helper()
	book, err := excelize.OpenFile(path)
	must(t, err)
	defer book.Close()
	rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	must(t, err)
	return rows
}

func (b *tab) sameAsCommandLine(downloaded string) {
	b.t.Helper()
	if got, want := read(b.t, downloaded), read(b.t, b.folder, filepath.Base(downloaded)); got != want {
		b.t.Errorf("the download is\n%s\nand the command line gives\n%s", got, want)
	}
}

func TestAWorkbookWithAQuestionInTheBrowser(t *testing.T) {
	b := openPage(t)
	b.drop("#drop", b.own("office.xlsx", read(t, sample("office.xlsx"))))
	b.shows("#files .question", "could each hold the points")
	b.shows("#convert", "answer 1 question")
	b.press("Every sheet")
	b.shows("#rows", "Easting (m)", "258253.696")
	if role := evaluate[string](b, `document.getElementById('role-1').selectedOptions[0].text`); role != "Easting" {
		t.Errorf("the second column is the %s", role)
	}
	b.choose("from", "new brunswick 1977", "NB1977")
	b.shows("#verdict", "in Canada")
	b.press("EPSG:4267")
	b.shows("#plan", "Exact", "24 ready")
	b.convert()
	b.shows("#outcome", "24 points converted")

	downloaded := b.download("Download office.out.xlsx")
	b.runCommand(0)
	for _, sheet := range []string{"North site", "South site"} {
		got, want := rowsOf(t, downloaded, sheet), rowsOf(t, filepath.Join(b.folder, "office.out.xlsx"), sheet)
		if !reflect.DeepEqual(got, want) || !strings.Contains(fmt.Sprint(got), "out_lat") {
			t.Errorf("%s: the download has\n%v\nand the command line gives\n%v", sheet, got, want)
		}
	}
	contains(t, read(t, b.download("download it")), "24", "office.xlsx")

	// The job gives the same by itself, and again on a new page. A reload loses nothing.
	command, job := b.text("#command"), b.own("office.yaml", read(t, b.download("Save these choices")))
	contains(t, output(t, exec.Command("trigpoint", "run", job)), "24 ok")
	b.press("Start again")
	b.shows("#from", "Used recently", "NB1977")
	b.drop("#drop", job, filepath.Join(b.folder, "office.xlsx"))
	b.do(chromedp.Reload())
	b.shows("#command", command)
	b.press("Remove")
	b.click("Close Trigpoint")
	b.shows("#closed", "Trigpoint has closed")
}

func TestAWrongSystemInTheBrowser(t *testing.T) {
	b := openPage(t)
	b.drop("#drop", b.own("network.csv", read(t, sample("network.csv"))))
	// The numbers fit the first suggestion too, and only the map shows that it is wrong.
	b.press("British National Grid")
	b.shows("#verdict", "in the United Kingdom")
	b.choose("to", "4267", "NAD27")
	b.shows("#verdict", "All the points lie outside")
	b.hasPixels(0xd3, 0x28, 0x1c)

	definition := b.own("site.prj", output(t, exec.Command("trigpoint", "crs", "NB1977", "--wkt")))
	b.drop("#from", definition)
	b.shows("#verdict", "in Canada")
	b.hasPixels(0x0b, 0x4f, 0xd0)
	if verdict := b.text("#verdict"); strings.Contains(verdict, "outside") {
		t.Error(verdict)
	}
	b.press("Zoom to the points")
	b.shows(".legend", "95% ellipses")
	b.convert()
	b.runCommand(0)
	b.sameAsCommandLine(b.download("Download network.out.csv"))
}

func TestAMissingGridInTheBrowser(t *testing.T) {
	b := openPage(t)
	b.drop("#drop", b.own("london.csv", "id,lat,lon,height\nA,51.5,-0.1,100\n"))
	b.choose("from", "4937", "ETRS89")
	b.choose("to", "7405", "ODN")
	b.shows("#missing", testenv.OSGM15, testenv.OSTN15)
	b.shows("#convert", "get the missing grid")

	b.drop("#missing", b.own(testenv.OSGM15, string(b.site.Files[testenv.OSGM15])))
	if missing := b.text("#missing"); strings.Contains(missing, testenv.OSGM15) || b.site.Requests.Load() != 0 {
		t.Errorf("after %d requests, and one grid dropped: %s", b.site.Requests.Load(), missing)
	}
	b.do(chromedp.MouseClickXY(b.find("#download-grids", "")))
	b.shows("#notices", testenv.OSTN15+" was downloaded and verified")
	b.shows("#plan", "1 ready", "Positions to 0.03 m")
	b.convert()
	downloaded := b.download("Download london.out.csv")
	// The made geoid is 45 m high.
	contains(t, read(t, downloaded), ",55.0000,")
	b.runCommand(0)
	b.sameAsCommandLine(downloaded)
}

func TestABadFileInTheBrowser(t *testing.T) {
	b := openPage(t)
	whole := read(t, sample("network.xlsx"))
	b.drop("#drop", b.own("cut.xlsx", whole[:len(whole)/2]))
	b.shows("#file-list", "This file cannot be read", "damaged")
	b.shows("#convert", "add a file of points")

	b.drop("#drop", b.own("rows.csv", "id,lat,lon\nA,52,1\nB,fifty,1\nC,40,1\nD,52.1,1\nE,52.2,1\n"))
	b.choose("from", "4277", "OSGB36")
	b.choose("to", "british national grid", "EPSG:27700")
	b.shows("#convert", "1 file cannot be converted")
	b.convert()
	b.shows("#outcome", "4 points converted, 1 with a warning; 1 row rejected; 1 file not converted", "cut.xlsx")
	b.shows("#noted", `"fifty"`, "Rejected", "outside the area")
	b.runCommand(1)
	b.sameAsCommandLine(b.download("Download rows.out.csv"))
}

func TestCancelInTheBrowser(t *testing.T) {
	b := openPage(t)
	var table strings.Builder
	table.WriteString("id,lat,lon,sd_e,sd_n\n")
	// Drawing this many ellipses takes seconds.
	for row := range 400_000 {
		fmt.Fprintf(&table, "P%d,%.5f,%.5f,0.01,0.02\n", row, 45+float64(row%600)/600, -67+float64(row)/400_000)
	}
	b.drop("#drop", b.own("many.csv", table.String()), b.own("kml.yaml", "version: 1\nfrom: 4326\nto: 4326\nformat: kml\n"))
	b.shows("#drawn", "400,000 points")
	b.hasPixels(0x0b, 0x4f, 0xd0)
	must(t, chromedp.Do(b.ctx, chromedp.MouseClickXY(b.find("#start", ""))))
	b.waitFor(`document.querySelector('#running progress')?.value > 0`)
	b.do(chromedp.MouseClickXY(b.find("#cancel", "")))
	b.shows("#notices", "cancelled, and nothing was written")
	if reply, _ := (testenv.Page{T: t, Address: b.address}).Send("GET", "results/0/many.out.kml", nil); reply.StatusCode != 410 {
		t.Errorf("the result: %s", reply.Status)
	}
	b.find("#start", "Convert")
}

func TestMarkupStaysTextInTheBrowser(t *testing.T) {
	b := openPage(t)
	const markup = `<img src=x onerror=document.title=1><b id=injected>'&amp;`
	name := markup + ".csv"
	b.drop("#drop", b.own(name, fmt.Sprintf("id,lat,lon,%[1]s\n%[1]s,52,1,</script>%[1]s\n%[1]s,%[1]s,1,\nB,52.1,1.1,\n", markup)))
	b.choose("from", "4277", "OSGB36")
	b.choose("to", "27700", "National Grid")
	b.press("Zoom to the points")
	b.convert()
	for _, part := range []string{"#file-list", "#rows thead", "#rows tbody", "#plan", "#noted", "#outcome"} {
		b.shows(part, markup)
	}
	if evaluate[bool](b, `document.title !== 'Trigpoint' || document.querySelectorAll('#injected, main img').length > 0`) {
		t.Error("the markup took effect")
	}
	b.runCommand(3)
	// The browser changes a name that some systems would refuse.
	if got, want := read(t, b.download("Download <img")), read(t, b.folder, markup+".out.csv"); got != want {
		t.Errorf("the download is\n%s\nand the command line gives\n%s", got, want)
	}
	must(t, chromedp.Do(b.ctx, chromedp.Navigate(b.address+"report")))
	b.shows("body", markup)
}

func TestTheKeyboardOnANarrowScreenInTheBrowser(t *testing.T) {
	b := openPage(t)
	b.do(chromedp.EmulateViewport(360, 700))
	b.drop("#drop", b.own("a.csv", "id,lat,lon,sd_lat,sd_lon\nA,46.5,-66.5,0.01,0.01\n"))
	tabTo := func(words string) {
		t.Helper()
		for range 80 {
			if evaluate[bool](b, `(e => e.id === %[1]q || e.matches('button, a, summary') && e.innerText.startsWith(%[1]q))(document.activeElement)`, words) {
				return
			}
			b.do(chromedp.KeyEvent(kb.Tab))
		}
		t.Fatalf("Tab never reaches %q", words)
	}
	tabTo("Metres")
	b.do(chromedp.KeyEvent(kb.Enter))
	for _, system := range [][2]string{{"from", "gps"}, {"to", "32619"}} {
		tabTo(system[0] + "-search")
		b.do(chromedp.KeyEvent(system[1]))
		b.waitFor(`document.getElementById(%q).dataset.words === %q`, system[0]+"-found", system[1])
		b.do(chromedp.KeyEvent(kb.ArrowDown), chromedp.KeyEvent(kb.Enter))
		b.waitFor(`document.activeElement.id === %q`, system[0]+"-change")
	}
	tabTo("Extra results")
	b.do(chromedp.KeyEvent(kb.Enter))
	tabTo("field-decimals")
	b.do(chromedp.KeyEvent("2" + kb.Tab))
	b.waitFor(`document.activeElement.id === 'field-confidence'`)
	tabTo("start")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.waitFor(`document.activeElement.id === 'headline'`)
	b.shows("#command", "trigpoint convert a.csv --from EPSG:4326 --to EPSG:32619 --sd-unit m --decimals 2")
	if width := evaluate[int](b, `document.documentElement.scrollWidth`); width > 360 {
		t.Errorf("the page is %d pixels wide", width)
	}
	if entries, _ := os.ReadDir(b.folder); len(entries) != 1 {
		t.Errorf("the user's folder has %v", entries)
	}
}

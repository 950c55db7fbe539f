package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/trigpoint/trigpoint/internal/testenv"
)

const (
	ostn15 = testenv.OSTN15
	osgm15 = testenv.OSGM15
	london = "lat,lon,height\n51.5,-0.1,100\n"
)

func serveGrids(t *testing.T, spoiled string) *testenv.GridSite {
	testenv.NewHome(t)
	site := testenv.ServeGrids(t, spoiled)
	t.Setenv("PROJ_NETWORK_ENDPOINT", site.URL+"/")
	return site
}

func TestGridsAreFetchedOnlyWhenAsked(t *testing.T) {
	site := serveGrids(t, "")
	input := write(t, "london.csv", london)
	wanted := []string{input, "--from", "4937", "--to", "7405"}
	report := filepath.Join(t.TempDir(), "report.json")
	trigpoint(t, "", append([]string{"convert", "--report", report}, wanted...)...).refuses(1, "trigpoint grids fetch "+osgm15+" "+ostn15)
	validate(t, "report", read(t, report))
	contains(t, read(t, report), `"missing_grids"`)
	contains(t, trigpoint(t, "", append([]string{"grids", "list"}, wanted...)...).exits(0).stdout, osgm15, ostn15, "missing")
	contains(t, trigpoint(t, "", "grids", "list", "ostn15").exits(0).stdout, ostn15, "OSGB36 to ETRS89")
	if count := site.Requests.Load(); count != 0 {
		t.Fatalf("%d requests were made unasked", count)
	}

	folder := os.Getenv("PROJ_USER_WRITABLE_DIRECTORY")
	contains(t, trigpoint(t, "", append([]string{"grids", "fetch"}, wanted...)...).exits(0).stdout, filepath.Join(folder, osgm15), filepath.Join(folder, ostn15))
	convert(t, london, "4937", "7405").row().near("out_height", 55, 1e-4)
	contains(t, trigpoint(t, "", append([]string{"grids", "fetch"}, wanted...)...).exits(0).stdout, "No grid is missing")
	contains(t, trigpoint(t, "", "grids", "list").exits(0).stdout, "2 of the registry's")
	if count, files := site.Requests.Load(), namesIn(filepath.Dir(input), ""); count != 3 || len(files) != 1 {
		t.Errorf("%d requests were made, and the input's folder has %v", count, files)
	}

	// By name, a damaged copy is replaced and a sound one is kept.
	write(t, filepath.Join(folder, osgm15), "damaged")
	contains(t, trigpoint(t, "", "grids", "fetch", "uk_os_osgm15_gb", "OSTN15_NTv2_OSGBtoETRS.gsb").exits(0).stdout, osgm15+": fetched", ostn15+": at hand already")
}

func TestFetchingForAJob(t *testing.T) {
	serveGrids(t, "")
	dir := t.TempDir()
	write(t, filepath.Join(dir, "in", "a.csv"), london)
	job := write(t, filepath.Join(dir, "job.yaml"), "version: 1\ninput: in\nfrom: 4937\nto: 27700\ngeoid: "+osgm15+"\n")
	contains(t, trigpoint(t, "", "grids", "list", "--job", job).exits(0).stdout, osgm15, "may need more")
	contains(t, trigpoint(t, "", "grids", "fetch", "--job", job).exits(0).stdout, osgm15, ostn15)
	trigpoint(t, "", "run", job).exits(0)
}

func TestFetchingThatFails(t *testing.T) {
	site := serveGrids(t, osgm15)
	run := trigpoint(t, "", "grids", "fetch", osgm15, "nothing.tif", ostn15).exits(1).says("SHA-256", "does not list it", "2 of 3 grids")
	if files := namesIn(os.Getenv("PROJ_USER_WRITABLE_DIRECTORY"), ""); len(files) != 1 || files[0] != ostn15 {
		t.Errorf("the folder has %v after: %s", files, run.stdout)
	}
	trigpoint(t, "lat,lon\n42,12.5\n", "grids", "fetch", "-", "--from", "4265", "--to", "6706").exits(1).says("only the geodetic agency")
	trigpoint(t, "a,b\n1,2\n", "grids", "list", "-", "--from", "4937", "--to", "7405").exits(1).says("--columns")
	trigpoint(t, "", "grids", "fetch").refuses(2, "name the grids")
	trigpoint(t, "", "grids", "fetch", "--from", "4937", "--to", "7405").refuses(2, "name their file")
	site.Close()
	trigpoint(t, "", "grids", "fetch", osgm15).refuses(1, "files.geojson", "check the connection")
}

// The proxy's variables are read once in a process, so this starts another. With a proxy, the site's name is never looked up.
func TestFetchingThroughAProxy(t *testing.T) {
	proxy := serveGrids(t, "")
	command := exec.Command("trigpoint", "grids", "fetch", osgm15)
	command.Env = append(os.Environ(), "PROJ_NETWORK_ENDPOINT=http://grids.invalid", "HTTP_PROXY="+proxy.URL, "http_proxy="+proxy.URL, "NO_PROXY=", "no_proxy=")
	if output, err := command.CombinedOutput(); err != nil || proxy.Requests.Load() != 2 {
		t.Errorf("%v after %d requests: %s", err, proxy.Requests.Load(), output)
	}
}

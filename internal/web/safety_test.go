package web_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/trigpoint/trigpoint/internal/testenv"
	"github.com/trigpoint/trigpoint/internal/web"
)

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	s := serve(t, web.Options{})
	address, _ := url.Parse(s.Address)
	if address.Hostname() != "127.0.0.1" || len(address.Path) < 26 {
		t.Fatalf("the address is %s", s.Address)
	}
	s.Drop("a.csv", caister)
	s.Choose("4277", "27700")
	s.Convert()
	root := testenv.Page{T: t, Address: "http://" + address.Host + "/"}
	wrongToken := testenv.Page{T: t, Address: root.Address + strings.Repeat("A", len(address.Path)-2) + "/"}
	requests := []string{"GET ", "GET view", "GET points", "GET static/page.js", "GET results/0/a", "GET report", "GET job", "POST upload?name=b.csv", "POST do/clear", "POST quit"}
	for _, request := range requests {
		method, path, _ := strings.Cut(request, " ")
		refused := func(what string, page testenv.Page, headers ...string) {
			if reply, content := page.Send(method, path, nil, headers...); reply.StatusCode != http.StatusForbidden || strings.Contains(content, address.Path) {
				t.Errorf("%s with %s: %s: %s", request, what, reply.Status, content)
			}
		}
		refused("no token", root)
		refused("a wrong token", wrongToken)
		refused("another host", s.Page, "Host", "rebound.invalid:"+address.Port())
		refused("another port", s.Page, "Host", "127.0.0.1:1")
		refused("another origin", s.Page, "Origin", "http://elsewhere.invalid")
		refused("another port's origin", s.Page, "Origin", "http://127.0.0.1:1")
		refused("a hidden origin", s.Page, "Origin", "null")
	}
	testenv.Contains(t, s.Get("results/0/a"), caisterOnGrid)
	reply, _ := s.Send("GET", "", nil, "Origin", "http://"+address.Host)
	testenv.Contains(t, reply.Header.Get("Content-Security-Policy"), "default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
	omits(t, reply.Header.Get("Content-Security-Policy"), "unsafe")
	if reply, _ := s.Send("GET", "do/clear", nil); reply.StatusCode != http.StatusMethodNotAllowed {
		t.Errorf("a GET of an action: %s", reply.Status)
	}
}

func TestTheBrowsersAddressServesOnce(t *testing.T) {
	s := serve(t, web.Options{})
	once := testenv.Page{T: t, Address: s.once}
	if reply, _ := once.Send("GET", "", nil); !strings.HasSuffix(s.Address, reply.Header.Get("Location")) || reply.StatusCode != http.StatusSeeOther {
		t.Errorf("at first: %s to %s", reply.Status, reply.Header.Get("Location"))
	}
	if reply, _ := once.Send("GET", "", nil); reply.StatusCode != http.StatusForbidden {
		t.Errorf("again: %s", reply.Status)
	}
}

// Each of these files would serve if it were opened, so a job that can be converted shows that one was.
func TestNoPathIsOpenedThatARequestNames(t *testing.T) {
	outside := t.TempDir()
	geoid := testenv.Level("VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL", []string{"geoid_undulation:metre"}, 45)
	for name, content := range map[string]string{
		"secret.csv": "id,lat,lon\nSECRET,52,1\n", "model.json": sample(t, "site.json"), "geoid.tif": string(testenv.GeoTIFF(testenv.TIFFStyle{}, geoid)),
		"system.prj": `GEOGCS["SECRET",DATUM["OSGB_1936",SPHEROID["Airy 1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`,
	} {
		if err := os.WriteFile(filepath.Join(outside, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := serve(t, web.Options{})
	s.Drop("a.csv", "id,lat,lon,height\nA,52,1,10\n")
	for _, folder := range []string{outside, "../../../../../../../.." + outside} {
		refused := func(view testenv.View) {
			t.Helper()
			omits(t, view.Text(), "SECRET", outside)
			says(t, view, "First ")
		}
		refused(s.Choose(folder+"/system.prj", "27700"))
		refused(s.Choose("4277", folder+"/system.prj+5701"))
		s.Choose("4277", "27700")
		refused(s.Do("do/set?key=geoid", folder+"/geoid.tif"))
		omits(t, s.Get("systems?side=from&words="+url.QueryEscape(folder+"/system.prj")), "SECRET")
		for _, keys := range []string{
			"from: @/system.prj\nto: 27700", "from: 4277\nto: 27700\ngeoid: @/geoid.tif", "from: 4277\nto: 27700\ngeoid: geoid.tif\ngrid_dir: @",
			"steps: [{model: @/model.json}]", "from: 4277\nsteps: [{to: @/system.prj}]",
		} {
			view := s.Drop("job.yaml", "version: 1\n"+strings.ReplaceAll(keys, "@", folder)+"\n")
			refused(view)
			says(t, view, "The job names ")
		}
		keys := "version: 1\nfrom: 4277\nto: 27700\ninput: @/secret.csv\noutput: @/out.csv\nreport: @/report.json\npairs: all\nout_cross_covariance: @/pairs.csv\ndefault_sd: 1,1\n"
		s.Drop("job.yaml", strings.ReplaceAll(keys, "@", folder))
		omits(t, s.Convert(), "SECRET")
		s.Drop(folder+"/written.csv", caister)
		s.Do("do/remove?file="+url.QueryEscape(folder+"/secret.csv"), "")
		s.Do("do/remove?file=written.csv", "")
		for _, path := range []string{"static/" + url.PathEscape(folder+"/secret.csv"), "results/9/" + url.PathEscape(folder+"/secret.csv"), folder + "/secret.csv"} {
			_, content := s.Send("GET", path, nil)
			omits(t, content, "SECRET")
		}
	}
	if entries, _ := os.ReadDir(outside); len(entries) != 4 {
		t.Errorf("the other folder now has %v", entries)
	}
}

func TestAnUploadHasALimit(t *testing.T) {
	s := serve(t, web.Options{})
	address, _ := url.Parse(s.Address)
	connection, err := net.Dial("tcp", address.Host)
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	fmt.Fprintf(connection, "POST %supload?name=huge.csv HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n\r\n", address.Path, address.Host, 1<<30+1)
	if _, err := bufio.NewReader(connection).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	says(t, s.View(), `"huge.csv" was not added`, "limit of 1 GB", "up to 1 GB each")
}

func TestFilesArePrivateAndGoAtTheEnd(t *testing.T) {
	s := serve(t, web.Options{})
	s.Drop("a.csv", caister)
	s.Choose("4277", "27700")
	s.Convert()
	if info, err := os.Stat(s.files()[0]); err != nil || info.Mode().Perm() != 0o700 || len(s.files()) < 5 {
		t.Errorf("the folder is %v, with %v: %v", info.Mode(), s.files(), err)
	}
	s.Send("POST", "quit", nil)
	<-s.ended
	if left := s.files(); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}

	// The next start clears up after one that was killed, and offers the last systems.
	abandoned, yesterday := filepath.Join(s.temporary, "trigpoint-page-1"), time.Now().Add(-24*time.Hour)
	if err := os.MkdirAll(filepath.Join(abandoned, "results"), 0o700); err != nil || os.Chtimes(abandoned, yesterday, yesterday) != nil {
		t.Fatal(err)
	}
	s.start(t, web.Options{})
	omits(t, strings.Join(s.files(), " ")+" ", abandoned+" ")
	says(t, s.View(), "Used recently", "OSGB36 / British National Grid")
}

func TestItEndsOnlyOnceNoPageIsOpen(t *testing.T) {
	const after = 2 * time.Second
	s := serve(t, web.Options{ExitAfter: after})
	address, _ := url.Parse(s.Address)
	// An open page waits for the view after the first.
	page, err := net.Dial("tcp", address.Host)
	if err != nil {
		t.Fatal(err)
	}
	fmt.Fprintf(page, "GET %sview?seen=1 HTTP/1.1\r\nHost: %s\r\n\r\n", address.Path, address.Host)
	select {
	case <-s.ended:
		t.Fatal("it ended with its page open")
	case <-time.After(3 * after / 2):
	}
	page.Close()
	<-s.ended
	if left := s.files(); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

package web

import (
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
)

// The page loads nothing from elsewhere, and has no script or style inside it.
const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// gate lets through only the requests of the user's own page.
type gate struct {
	// hosts are the names of this server. Any other means that a site has pointed its own name at the loopback address.
	hosts []string
	// The token starts every path. A cookie would not do: browsers send one to every port of a host.
	token     string
	once      string
	onceIsOut atomic.Bool
	inside    http.Handler
	idle      *idleWatch
}

func newGate(port int, inside http.Handler, idle *idleWatch) *gate {
	g := &gate{token: rand.Text(), once: rand.Text(), idle: idle}
	for _, name := range []string{"127.0.0.1", "localhost"} {
		// Browsers leave out the usual port.
		g.hosts = append(g.hosts, strings.TrimSuffix(fmt.Sprintf("%s:%d", name, port), ":80"))
	}
	g.inside = http.StripPrefix("/"+g.token, inside)
	return g
}

func (g *gate) addresses() (address, once string) {
	return "http://" + g.hosts[0] + "/" + g.token + "/", "http://" + g.hosts[0] + "/" + g.once
}

func isSecret(given, secret string) bool {
	return subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}

func (g *gate) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", pagePolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")

	first, rest, hasSlash := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	origin := r.Header.Get("Origin")
	switch {
	case !slices.Contains(g.hosts, r.Host):
		http.Error(w, "Trigpoint answers only under the address that it printed.", http.StatusForbidden)
	case origin != "" && origin != "http://"+r.Host:
		http.Error(w, "Trigpoint answers only its own page.", http.StatusForbidden)
	case isSecret(first, g.once) && !g.onceIsOut.Swap(true), isSecret(first, g.token) && !hasSlash:
		http.Redirect(w, r, "/"+g.token+"/", http.StatusSeeOther)
	case !isSecret(first, g.token):
		http.Error(w, "This address is incomplete or out of date. Use the whole address in Trigpoint's window, or start Trigpoint again.", http.StatusForbidden)
	case slices.Contains(strings.Split(rest, "/"), ".."):
		http.NotFound(w, r)
	default:
		defer g.idle.hold()()
		g.inside.ServeHTTP(w, r)
	}
}

package settings

import (
	"regexp"
	"runtime"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// AsFlags spells settings for a command line.
func AsFlags(list ...schemas.Setting) string {
	var flags []string
	for _, s := range list {
		flag := "--" + strings.ReplaceAll(s.Key, "_", "-")
		if s.Key == "sheets" {
			flag = "--sheet"
		}
		switch {
		case s.Value == "true" && isSwitch(s.Key):
		case s.Value == "false" && isSwitch(s.Key):
			flag += "=false"
		default:
			flag += " " + Quote(s.Value)
		}
		flags = append(flags, flag)
	}
	return strings.Join(flags, " ")
}

// isSwitch tells a key that is on or off from one whose text happens to be "true", as a sheet's name could be.
func isSwitch(key string) bool {
	return Apply(new(schemas.Job), schemas.Setting{Key: key, Value: "neither"}) != nil
}

var needsNoQuotes = regexp.MustCompile(`^[\w=,.:+%/-]+$`)

// Quote makes one argument of a text, for this system's shell.
func Quote(text string) string {
	switch {
	case needsNoQuotes.MatchString(text):
		return text
	// The Windows shell knows only double quotes, and takes two for one inside them.
	case runtime.GOOS == "windows":
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	// Double quotes would let a Unix shell expand these.
	case strings.ContainsAny(text, "$`\"!\\"):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return `"` + text + `"`
}

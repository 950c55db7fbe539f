// Package nearfile finds what a file's name that does not exist may have stood for.
package nearfile

import (
	"os"
	"path/filepath"
	"strings"
)

// Suggestion offers the files that have that name in another case of letters, with an extension that
// a file manager hides, or with another extension. It is empty if there are none.
func Suggestion(path string) string {
	const most = 3
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	dir, wanted := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Join(dir, "."))
	var near []string
	for _, entry := range entries {
		own := stem(entry.Name())
		if !entry.IsDir() && own != "" && len(near) < most && (strings.EqualFold(own, wanted) || strings.EqualFold(own, stem(wanted))) {
			near = append(near, dir+entry.Name())
		}
	}
	if near == nil {
		return ""
	}
	return "did you mean " + strings.Join(near, " or ") + "?"
}

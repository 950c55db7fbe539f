package web

import (
	"slices"
	"strings"
)

// typedComma stands for a comma inside one of the values. No number has it, so the value is refused and shown again.
const typedComma = "‚"

// pairValue finds one value in a text such as "combined=0.9999,e0=100".
func pairValue(pairs, name string) string {
	for pair := range strings.SplitSeq(pairs, ",") {
		if own, value, _ := strings.Cut(pair, "="); strings.TrimSpace(own) == name {
			return strings.ReplaceAll(value, typedComma, ",")
		}
	}
	return ""
}

// withPair changes one value in such a text.
func withPair(pairs, name, value string) string {
	list := slices.DeleteFunc(strings.Split(pairs, ","), func(pair string) bool {
		own, _, _ := strings.Cut(pair, "=")
		return pair == "" || strings.TrimSpace(own) == name
	})
	if value != "" {
		list = append(list, name+"="+strings.ReplaceAll(value, ",", typedComma))
	}
	return strings.Join(list, ",")
}

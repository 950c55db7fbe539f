package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trigpoint/trigpoint/internal/nearfile"
)

// This file explains a command line that a word processor or the shell has changed. It runs before the flags
// are parsed, which would take -output for -o utput, and each word of a name with spaces for a file.

// typographicDashes are those that a word processor puts in place of one hyphen or two.
const typographicDashes = "‐‑‒–—―−"

// word is one argument that is no flag.
type word struct {
	text string
	// flag is the one whose value it is, or empty. follows reports that the argument before it is a word too.
	flag    string
	follows bool
	// advice is for a flag that can be repeated.
	advice string
}

func findSlip(root *cobra.Command, arguments []string) error {
	command, rest, err := root.Find(arguments)
	if err != nil || len(arguments) > 0 && strings.HasPrefix(arguments[0], "__") {
		return nil //nolint:nilerr // Cobra has its own message for an unknown command, and completion takes anything.
	}
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	words, err := wordsOf(command.Flags(), rest)
	// The arguments of these are not all files.
	if err != nil || slices.Contains([]string{"crs", "explain", "grids", "list", "fetch", "help"}, command.Name()) {
		return err
	}
	return findUnquotedSpace(words)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func wordsOf(flags *pflag.FlagSet, arguments []string) (words []word, err error) {
	awaiting, follows, advice := "", false, ""
	for _, argument := range arguments {
		name, _, hasValue := strings.Cut(strings.TrimLeft(argument, "-"+typographicDashes), "=")
		dashes := argument[:len(argument)-len(strings.TrimLeft(argument, "-"+typographicDashes))]
		flag, right := flags.Lookup(name), "--"+name
		if len(name) == 1 {
			flag, right = flags.ShorthandLookup(name), "-"+name
		}
		switch {
		case awaiting == "" && argument == "--":
			return nil, nil
		case awaiting != "" && dashes == argument && strings.ContainsAny(dashes, typographicDashes):
			return nil, fmt.Errorf("%s has a typographic dash for its value; type a plain hyphen: %[1]s -", awaiting)
		case awaiting != "" || dashes == "" || name == "" || dashes[0] != '-' && (flag == nil || exists(argument)):
			words, awaiting, follows = append(words, word{argument, awaiting, follows, advice}), "", true
			continue
		case flag != nil && strings.ContainsAny(dashes, typographicDashes):
			return nil, fmt.Errorf("%q starts with a typographic dash, as a word processor or an e-mail makes; type it again with plain hyphens: %s", dashes+name, right)
		case flag != nil && dashes+name != right:
			return nil, fmt.Errorf("%q has the wrong number of hyphens; type %s", dashes+name, right)
		case flag == nil && dashes == "-" && startOfFlag(flags, name) != "":
			return nil, fmt.Errorf("%q is no flag; did you mean --%s?", dashes+name, startOfFlag(flags, name))
		case flag != nil && !hasValue && flag.NoOptDefVal == "":
			awaiting, advice = right, ""
			if _, isList := flag.Value.(pflag.SliceValue); isList {
				advice = "; if it is a second value, type " + right + " again before it"
			}
		}
		follows = false
	}
	return words, nil
}

// startOfFlag finds the flag whose name a word begins, as -out does. That would be taken for -o ut.
func startOfFlag(flags *pflag.FlagSet, start string) (name string) {
	const least = 3
	flags.VisitAll(func(flag *pflag.Flag) {
		if len(start) >= least && strings.HasPrefix(flag.Name, start) && (name == "" || len(flag.Name) < len(name)) {
			name = flag.Name
		}
	})
	return name
}

// typographyHint is for a command line that has failed, where a word processor may be the cause.
func typographyHint(arguments []string) string {
	for _, argument := range arguments {
		if strings.ContainsAny(argument, typographicDashes+"“”„‘’") && !exists(argument) {
			return fmt.Sprintf("trigpoint: %q has a typographic dash or quote; if a word processor or an e-mail made that, type it again\n", argument)
		}
	}
	return ""
}

// findUnquotedSpace looks at each file that does not exist. It may be part of a name with its neighbours, or of the value before it.
func findUnquotedSpace(words []word) error {
	for i, w := range words {
		if w.flag != "" || w.text == "-" || exists(w.text) || strings.ContainsAny(w.text, "*?[") {
			continue
		}
		first, last := i, i
		for words[first].follows && words[first].flag == "" {
			first--
		}
		for last+1 < len(words) && words[last+1].follows && words[last+1].flag == "" {
			last++
		}
		if name := nameAmong(words[first:last+1], i-first); name != "" {
			return fmt.Errorf("a name with spaces needs quotes around it: %s", name)
		}
		// Beside a true input, a stray word after a flag's value is the rest of that value.
		hasInput := first > 0 && words[0].flag == "" && exists(words[0].text)
		isLikeFile := filepath.Ext(w.text) != "" && (words[first].flag != "-o" && words[first].flag != "--output" || filepath.Ext(words[first].text) != "")
		isNextToValue := first == i-1 || first == i-2 && words[i-1].text == "/"
		if isNextToValue && words[first].flag != "" && hasInput && !isLikeFile && nearfile.Suggestion(w.text) == "" {
			return fmt.Errorf("there is no file %q; if it is part of the value before it, put quotes around that: %s \"%s\"%s",
				w.text, words[first].flag, joined(words[first:last+1]), words[first].advice)
		}
	}
	return nil
}

// nameAmong finds neighbours that make the name of a file with the word at one position, and gives it in quotes, after its flag.
func nameAmong(words []word, at int) string {
	const mostWords = 12
	for first := max(at-mostWords, 0); first <= at; first++ {
		for end := max(at+1, first+2); end <= min(len(words), first+mostWords); end++ {
			if name := joined(words[first:end]); exists(name) || first == at && nearfile.Suggestion(name) != "" {
				return strings.TrimSpace(words[first].flag + ` "` + name + `"`)
			}
		}
	}
	return ""
}

func joined(words []word) string {
	var texts []string
	for _, w := range words {
		texts = append(texts, w.text)
	}
	return strings.Join(texts, " ")
}

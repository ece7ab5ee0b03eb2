// Package ignore decides which paths a walk leaves out: by .gitignore files,
// and by the user's globs.
package ignore

import (
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Rules are one folder's .gitignore on top of those of the folders above it.
// A nil *Rules ignores nothing.
type Rules struct {
	parent *Rules
	prefix string
	rules  []rule
}

type rule struct {
	glob                           string
	negated, anchored, foldersOnly bool
}

// With returns r and the .gitignore text of folder, a path from the walk's root.
func (r *Rules) With(folder, text string) *Rules {
	child := &Rules{parent: r}
	if folder != "" {
		child.prefix = folder + "/"
	}
	for line := range strings.Lines(strings.TrimPrefix(text, "\uFEFF")) {
		if parsed, ok := parseRule(strings.TrimRight(line, "\r\n")); ok {
			child.rules = append(child.rules, parsed)
		}
	}
	return child
}

// Ignores reports whether a path from the walk's root is ignored. The last
// matching line of the nearest file decides. The caller enters no ignored
// folder, which is why nothing below one can be taken back.
func (r *Rules) Ignores(name string, isFolder bool) bool {
	for ; r != nil; r = r.parent {
		for _, rule := range slices.Backward(r.rules) {
			subject := path.Base(name)
			if rule.anchored {
				subject = strings.TrimPrefix(name, r.prefix)
			}
			if (isFolder || !rule.foldersOnly) && doublestar.MatchUnvalidated(rule.glob, subject) {
				return !rule.negated
			}
		}
	}
	return false
}

func parseRule(line string) (rule, bool) {
	if strings.HasPrefix(line, "#") {
		return rule{}, false
	}
	var r rule
	line, r.negated = strings.CutPrefix(trimUnescapedSpaces(line), "!")
	line, r.foldersOnly = strings.CutSuffix(line, "/")
	r.anchored = strings.Contains(line, "/")
	r.glob = toGlob(strings.TrimPrefix(line, "/"))
	return r, r.glob != "" && doublestar.ValidatePattern(r.glob)
}

func trimUnescapedSpaces(line string) string {
	trimmed := strings.TrimRight(line, " ")
	backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`))
	if backslashes%2 == 1 && len(trimmed) < len(line) {
		return trimmed + " "
	}
	return trimmed
}

// gitToGlob bridges git's patterns and doublestar's: braces are literal in git,
// and only git knows the POSIX classes. The identities keep escapes whole.
var gitToGlob = strings.NewReplacer(
	`\\`, `\\`, `\{`, `\{`, `\}`, `\}`, `{`, `\{`, `}`, `\}`,
	"[:alnum:]", "0-9A-Za-z", "[:alpha:]", "A-Za-z", "[:blank:]", " \t", "[:cntrl:]", "\x01-\x1f\x7f",
	"[:digit:]", "0-9", "[:graph:]", `\!-~`, "[:lower:]", "a-z", "[:print:]", " -~",
	"[:punct:]", "\\!-.:-@\\[-`\\{-~", "[:space:]", " \t-\r", "[:upper:]", "A-Z", "[:xdigit:]", "0-9A-Fa-f",
)

func toGlob(pattern string) string {
	glob := gitToGlob.Replace(pattern)
	// In git, "a/**" is what a holds but not a itself.
	if strings.HasSuffix(glob, "/**") {
		glob += "/*"
	}
	return glob
}

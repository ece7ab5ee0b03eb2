package mq

import (
	"strings"

	"mqdb/internal/mq/builtin"
)

// Entry describes a selector, an attribute or a function.
type Entry struct{ Name, Family, Usage, Help string }

// Library returns all that programs can name, family by family.
func Library() (entries []Entry) {
	for _, s := range builtin.Selectors() {
		usage := "." + s.Names[0]
		if s.TakesArguments() {
			usage += "(" + s.Params + ")"
		}
		entries = append(entries, Entry{"." + s.Names[0], "selector", usage, s.Help + aliases(s.Names)})
	}
	entries = append(entries, Entry{"..", "selector", "..", "All nodes within a node, or all values within a dict."})
	for _, a := range builtin.Attributes() {
		entries = append(entries, Entry{"." + a.Names[0], "attribute", "." + a.Names[0], a.Help + aliases(a.Names)})
	}
	for _, b := range builtin.All() {
		entries = append(entries, Entry{b.Name, b.Family, b.Usage(), b.Help})
	}
	return entries
}

func aliases(names []string) string {
	if len(names) == 1 {
		return ""
	}
	return " Also written ." + strings.Join(names[1:], ", .")
}

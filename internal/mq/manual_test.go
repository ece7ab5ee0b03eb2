package mq_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"mqdb"
)

const manualIntroduction = `# mq functions

<!-- Made from the library by: go test ./internal/mq -run TestManual -update -->

[The mq language](mq.md) has the syntax. A call that is one argument short gets ´self´ as its first. A function of text
also takes a node: it works on the node's text, and where it gives text it gives the node with that text. Times are in UTC.
`

func manual() string {
	var page strings.Builder
	page.WriteString(strings.ReplaceAll(manualIntroduction, "´", "`"))
	escape, family := strings.NewReplacer("|", `\|`, "*", `\*`, "_", `\_`, "[", `\[`, "<", `\<`, "$", `\$`), ""
	for _, b := range mqdb.MQBuiltins() {
		if b.Family != family {
			family = b.Family
			fmt.Fprintf(&page, "\n## %s\n\n| Name | Result |\n|---|---|\n", family)
		}
		fmt.Fprintf(&page, "| `%s` | %s |\n", b.Usage, escape.Replace(b.Help))
	}
	return page.String()
}

func TestManualIsCurrent(t *testing.T) {
	const path = "../../docs/mq-functions.md"
	if *update {
		if err := os.WriteFile(path, []byte(manual()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != manual() {
		t.Errorf("%s is out of date (%v): run this test with -update", path, err)
	}
}

func TestEveryFunctionHasItsOwnName(t *testing.T) {
	seen := map[string]bool{}
	for _, b := range mqdb.MQBuiltins() {
		if seen[b.Name] || b.Help == "" {
			t.Errorf("%s is listed twice, or has no help", b.Name)
		}
		seen[b.Name] = true
	}
}

package function

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/functions.md")

const manualIntroduction = `# SQL functions

<!-- Made from the registry by: go test ./exec/function -run TestManual -update -->

´SHOW FUNCTIONS´ gives the same list. Names ignore case. Unless an entry says otherwise:

- A function is NULL when any argument is, and an aggregate skips NULLs.
- Arguments are converted as needed: ´length(120)´ is 3. Text that does not spell the wanted type is an error,
  and a JSON value of the wrong kind is NULL.
- Overflow is an error, and an undefined result such as ´sqrt(-1)´ is NULL.
`

type manualSection struct{ title, notes string }

func sectionOf(family string) manualSection {
	return map[string]manualSection{
		"markdown": {title: "Markdown"},
		"text":     {"Text", "Positions and lengths count characters (code points), from 1."},
		"pattern": {"Patterns", `Regular expressions have [RE2's syntax](https://pkg.go.dev/regexp/syntax), with no backreferences or
lookaround. The flags are ´i´ (ignore case), ´c´ (match case, the default), ´m´ (´^´ and ´$´ match at
every line), ´s´ (´.´ matches a newline) and ´g´ (replace every match).`},
		"number": {"Numbers", `´round´ and ´trunc´ work on the decimal that a double is written as: ´round(2.675, 2)´ is 2.68.
´abs´, ´round´, ´trunc´, ´ceil´, ´floor´ and ´mod´ of a [´DECIMAL´](types.md#decimals) are exact; the others use its double.
´random()´ is DuckDB's, a fraction, and not SQLite's 64-bit integer.`},
		"time": {"Dates and times", `Times are in UTC, to the microsecond, in the years 0 to 9999. Wherever a time is wanted, ISO 8601 text
or ´'now'´ will do. ´date - date´ is a number of days, and ´date ± integer´ is a date.

| What | Values |
|---|---|
| Units | century, decade, year, quarter, month, week, day, hour, minute, second, millisecond, microsecond; also plural |
| Modifiers | ´'+3 days'´ with any unit, ´'start of month'´ with any unit, ´'weekday 0'´ (the next Sunday, unless it is one), ´'unixepoch'´ right after a number |
| ´strftime´ | ´%Y %y %m %d %e %j %F´, ´%H %k %I %l %M %S %p %T %R´, names ´%a %A %b %B´, weekdays ´%u %w´, weeks ´%U %W %V %G´, ´%s %z %Z %%´, milliseconds ´%g´, microseconds ´%f´. ´%-d´ drops the padding |
| ´date_format´ | ´%Y %y %m %c %d %e %j´, ´%H %k %h %I %l %i %s %S %f %p %T %r´, names ´%a %W %b %M´, ´%w %U %v %x %%´ |

In a format with ´%M´ and no ´%S´, ´%f´ is seconds with three decimals, as in SQLite. Adding months keeps
the day if it can: 31 January and a month is the last day of February. ´date_diff´ in weeks is the days
divided by 7. The parts ´millisecond´ and ´microsecond´ include the seconds.`},
		"json": {"JSON", `An argument named ´json´ may be text that holds JSON; other text there is an error. An argument named
´value´ goes in as a string if it is text, and as it is if it is JSON. Of two equal keys the first counts.

| Path | Leads to |
|---|---|
| ´$´ | the whole value |
| ´$.a.b´, ´$."two words"´, ´$['two words']´ | a member of an object |
| ´title´ | the member with exactly this key: any text that is not ´$´ and does not start with ´$.´ or ´$[´ |
| ´$[0]´, ´$[-1]´, ´$[#-1]´ | an element, from the start or the end |
| ´$[#]´ | the place after the last element, for ´json_set´ |
| ´$[*]´, ´$.*´, ´$[1:3]´, ´$[::2]´, ´$..key´ | every member, a range, a key at any depth. Several matches make an array; one is itself |
| ´$[0,2]´, ´$['a','b']´ | the members listed, each once |
| ´$[?(@.a > 1 && @.b)]´ | the elements of an array that pass, or any other value if it passes |

A filter compares literals and paths to one value, from ´@´ or ´$´, with ´==´, ´!=´, ´<´, ´<=´, ´>´ and ´>=´. It has
´&&´, ´||´, ´!´ and brackets, and a path alone asks whether it exists. Values nest 1,000 deep at most.`},
		"search":      {"Search", "[Search](search.md) says what a word is, and how blocks are ranked."},
		"conditional": {title: "Conditions and types"},
		"session":     {title: "The session"},
		"uuid":        {title: "UUIDs"},
		"vector":      {"Vectors", `An argument is a [´VECTOR´](types.md#vectors), or text, JSON or bytes that spell one. Two dimensions that differ are an error.`},
		Aggregates:    {"Aggregates", "Each also serves as a window function, with OVER."},
		Windows:       {title: "Window functions"},
		Tables:        {"Table functions", "These go in FROM. [Data files](data-files.md) has the options of the readers."},
	}[family]
}

func manual(t *testing.T) string {
	var page strings.Builder
	page.WriteString(manualIntroduction)
	escape, family := strings.NewReplacer("|", `\|`, "*", `\*`, `\`, `\\`), ""
	for _, f := range Documented() {
		if f.Family != family {
			family = f.Family
			section := sectionOf(family)
			if section.title == "" {
				t.Fatalf("the family %s has no section", family)
			}
			fmt.Fprintf(&page, "\n%s\n\n| Function | Result |\n|---|---|\n", strings.TrimSpace("## "+section.title+"\n\n"+section.notes))
		}
		help := escape.Replace(f.Help)
		if len(f.Aliases) > 0 {
			help += " Also called `" + strings.Join(f.Aliases, "`, `") + "`."
		}
		fmt.Fprintf(&page, "| `%s` | %s |\n", f.Usage, help)
	}
	return strings.ReplaceAll(page.String(), "´", "`")
}

func TestManualIsCurrent(t *testing.T) {
	const path = "../../docs/functions.md"
	want := manual(t)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("docs/functions.md is stale (%v): run this test with -update", err)
	}
}

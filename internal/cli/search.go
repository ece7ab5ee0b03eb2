package cli

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// searchQuery ranks by the index alone, and reads the text of the hits only. A table's row would repeat its cells.
const searchQuery = `
	SELECT b.path, b.start_line AS line, b.heading_path, b.block_type, round(hit.score, 3) AS score,
		fts_snippet(CASE WHEN MATCH (b.text) AGAINST (? IN BOOLEAN MODE) > 0 THEN b.text ELSE b.content END, ?, ?, ?, 60) AS snippet
	FROM (SELECT id, MATCH (content) AGAINST (? IN BOOLEAN MODE) AS score FROM blocks
		WHERE MATCH (content) AGAINST (? IN BOOLEAN MODE) > 0 AND block_type <> 'table_row'
		ORDER BY score DESC, id LIMIT ?) hit
	JOIN blocks b ON b.id = hit.id ORDER BY hit.score DESC, hit.id`

// matchMark surrounds a match until the snippet has been made harmless. No content holds a NUL.
const matchMark = "\x00"

func searchCommand() command {
	return command{
		name: "search", arguments: "WORDS...", summary: "Find the blocks that best match some words",
		details: `A block must have every word, in any letter case. Inside the shell's quotes, "two words" must be
neighbours and -word must be absent. Hits are ranked by BM25.`,
		examples: `mqdb search borrow checker
mqdb search '"error handling" -panic' --limit 3
mqdb search --any retry backoff --in docs/ -F json`,
		setup: func(flags *pflag.FlagSet) action {
			limit := flags.UintP("limit", "n", 10, "print the best `N` hits")
			anyWord := flags.Bool("any", false, "take a block that has any of the words; +word is still required")
			paths := flags.StringArray("in", nil, "search the files at this `PATH`, and use no store; may be repeated")
			from, output := newSource(flags), declareOutputFlags(flags)
			flags.Lookup("format").Usage = "print rows in this `FORMAT`: " + strings.Join(render.Formats(), ", ")
			from.declareQueryFlags()
			return func(ctx context.Context, a *app, args []string) error {
				words := strings.TrimSpace(strings.Join(args, " "))
				switch {
				case words == "":
					return usagef("give the words to search for")
				case *limit == 0:
					return usagef("--limit must be above 0")
				case !*anyWord:
					words = requireAll(words)
				}
				db, err := from.open(ctx, a, *paths)
				if err != nil {
					return err
				}
				defer db.Close()
				if flags.Changed("format") {
					return a.printQuery(ctx, db, *output, searchQuery, words, words, "**", "**", words, words, *limit)
				}
				return a.printHits(ctx, db, words, *limit, noHits(args))
			}
		},
	}
}

// requireAll puts + before each word and phrase of a boolean query that has no sign.
func requireAll(query string) string {
	var b strings.Builder
	quoted, last := false, ' '
	for _, r := range query {
		if !quoted && unicode.IsSpace(last) && !unicode.IsSpace(r) && r != '+' && r != '-' {
			b.WriteByte('+')
		}
		b.WriteRune(r)
		quoted, last = quoted != (r == '"'), r
	}
	return b.String()
}

// noHits is what to say when nothing matches. Other commands end in a PATH, so users give one here too.
func noHits(args []string) string {
	if last := args[len(args)-1]; len(args) > 1 && isPath(last) {
		return fmt.Sprintf("No block matches. %[1]s was taken as a word: --in %[1]s searches its files.\n", render.Line(last))
	}
	return "No block matches.\n"
}

func (a *app) printHits(ctx context.Context, db *mqdb.DB, words string, limit uint, ifNone string) error {
	const path, line, headingPath, snippet = 0, 1, 2, 5
	var b strings.Builder
	for hit, err := range db.Rows(ctx, searchQuery, words, words, matchMark, matchMark, words, words, limit) {
		if err != nil {
			return err
		}
		place := strings.TrimSuffix(mqdb.Finding{Path: hit.Text(path), Line: hit.Int(line)}.String(), ": ")
		b.WriteString(a.screen.Paint(render.Cyan, render.Line(place)))
		if headings := hit.Text(headingPath); headings != "" {
			b.WriteString("  " + a.screen.Paint(render.Dim, render.Line(headings)))
		}
		fmt.Fprintf(&b, "\n    %s\n", a.highlight(hit.Text(snippet)))
	}
	if b.Len() == 0 {
		a.console.print(ifNone)
	}
	return a.print(b.String())
}

// highlight returns a snippet as one line, with its matches in colour or else between asterisks.
func (a *app) highlight(snippet string) string {
	pieces := strings.Split(strings.Join(strings.Fields(snippet), " "), matchMark)
	for i, piece := range pieces {
		if pieces[i] = render.Line(piece); i%2 == 1 && a.screen.Color {
			pieces[i] = a.screen.Paint(render.Bold+render.Yellow, pieces[i])
		} else if i%2 == 1 {
			pieces[i] = "**" + pieces[i] + "**"
		}
	}
	return strings.Join(pieces, "")
}

package repl

import (
	"context"
	"strings"
	"unicode"

	"mqdb"
)

// names asks the database what it holds. It keeps nothing, since another process may change that.
type names struct{ db *mqdb.DB }

type column struct{ name, definition string }

// tables returns the names as they are typed, so in quotes where they need them.
func (n *names) tables(ctx context.Context) (tables []string, err error) {
	for row, err := range n.db.Rows(ctx, "SHOW TABLES") {
		if err != nil {
			return nil, err
		}
		parts := strings.SplitN(row.Text(0), ".", 2)
		for i := range parts {
			parts[i] = quoted(parts[i])
		}
		tables = append(tables, strings.Join(parts, "."))
	}
	return tables, nil
}

func (n *names) columns(ctx context.Context, table string) (columns []column, err error) {
	const name, kind, nullable, key, fallback, hidden = 0, 1, 2, 3, 4, 5
	for row, err := range n.db.Rows(ctx, "DESC "+table) {
		if err != nil {
			return nil, err
		}
		c := column{name: quoted(row.Text(name)), definition: row.Text(kind)}
		if row[nullable] == false {
			c.definition += " NOT NULL"
		}
		if row[fallback] != nil {
			c.definition += " DEFAULT " + row.Text(fallback)
		}
		if row[key] != nil {
			c.definition += " (" + row.Text(key) + ")"
		}
		if row[hidden] == true {
			c.definition += " (not in *)"
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// functions returns the names of the table functions, or of all the others, each with its opening bracket.
func (n *names) functions(ctx context.Context, givingTables bool) (functions []string) {
	const name, family, aliases = 0, 1, 4
	for row, err := range n.db.Rows(ctx, "SHOW FUNCTIONS") {
		if err == nil && (row.Text(family) == "table") == givingTables {
			for _, name := range append(strings.Fields(strings.ReplaceAll(row.Text(aliases), ",", "")), row.Text(name)) {
				functions = append(functions, name+"(")
			}
		}
	}
	return functions
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func quoted(name string) string {
	if name != "" && !unicode.IsDigit(rune(name[0])) && !strings.ContainsFunc(name, func(r rune) bool { return !isWordRune(r) }) {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

package mqdb

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/lint"
)

// Rule is a check for [DB.Lint]: a Name, a line of Help, and a Query that gives
// a row for each finding, with columns named path, line and message.
type Rule = lint.Rule

// Rules returns the built-in rules. Those about one level of heading take depth.
func Rules(depth int) []Rule { return lint.Rules(depth) }

// HeadingFollowedBy returns the rule against a heading, of a depth, whose
// section starts with a block of any of the types.
func HeadingFollowedBy(depth int, types ...columnar.BlockType) Rule {
	return lint.HeadingFollowedBy(depth, types...)
}

// Finding is a place where a rule is broken. Path and Line are zero if they are not known.
type Finding struct {
	Path          string
	Line          int64
	Rule, Message string
}

// String returns "path:line: message", which editors can follow.
func (f Finding) String() string {
	place := cmp.Or(f.Path, "-")
	if f.Line > 0 {
		place = fmt.Sprintf("%s:%d", place, f.Line)
	}
	return place + ": " + f.Message
}

// Lint returns what the rules find, in order of path and line. A rule cannot change the database.
func (db *DB) Lint(ctx context.Context, rules ...Rule) (findings []Finding, err error) {
	for _, rule := range rules {
		if findings, err = db.appendFindings(ctx, findings, rule); err != nil {
			return nil, fmt.Errorf("rule %s: %w", rule.Name, err)
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Line, b.Line))
	})
	return findings, nil
}

func (db *DB) appendFindings(ctx context.Context, findings []Finding, rule Rule) ([]Finding, error) {
	statement, err := parseOne(rule.Query)
	if err != nil {
		return nil, err
	}
	if statement.Writes() || statement.Control() != nil {
		return nil, statement.Blame(errors.New("a rule must be a query"))
	}
	result, err := db.run(ctx, statement, nil)
	if err != nil {
		return nil, err
	}
	path, errPath := findColumn(result.Schema(), "path", arrow.STRING)
	line, errLine := findColumn(result.Schema(), "line", arrow.INT64)
	message, errMessage := findColumn(result.Schema(), "message", arrow.STRING)
	if err := cmp.Or(errPath, errLine, errMessage); err != nil {
		result.Release()
		return nil, err
	}
	for row, err := range result.rows {
		if err != nil {
			return nil, err
		}
		findings = append(findings, Finding{Path: bareText(row, path), Line: row.Int(line), Rule: rule.Name, Message: bareText(row, message)})
	}
	return findings, nil
}

func findColumn(schema *arrow.Schema, name string, kind arrow.Type) (int, error) {
	at := slices.IndexFunc(schema.Fields(), func(f arrow.Field) bool { return strings.EqualFold(f.Name, name) })
	if at < 0 || !slices.Contains([]arrow.Type{kind, arrow.NULL}, schema.Field(at).Type.ID()) {
		return 0, fmt.Errorf("the column %s is missing or has another type: a rule gives path TEXT, line INTEGER and message TEXT", name)
	}
	return at, nil
}

// bareText is [Row.Text], but takes JSON too, as it would be printed.
func bareText(row Row, column int) string {
	if value, ok := row[column].(json.RawMessage); ok {
		return string(jsontext.AppendBare(nil, string(value)))
	}
	return row.Text(column)
}

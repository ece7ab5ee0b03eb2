package document

import (
	"errors"
	"strings"

	"mqdb/columnar"
	"mqdb/mdingest"
)

// Parse reads Markdown text that is in no store.
func Parse(markdown string) (*Document, error) {
	parsed, diagnostics := mdingest.Parse("", []byte(markdown), mdingest.Options{})
	if parsed == nil {
		return nil, errors.New("the Markdown cannot be read: " + diagnostics[len(diagnostics)-1].Message)
	}
	d := &Document{Rows: make([]Row, len(parsed.Blocks))}
	for i, block := range parsed.Blocks {
		d.Rows[i] = Row{
			Type: block.Type, Content: block.Content, Pre: int64(block.Pre), Post: int64(block.Post), Span: block.Span,
			Properties: string(columnar.AppendJSON(nil, block.Properties)),
		}
	}
	return d, nil
}

// Cost estimates the memory of the nodes of some Markdown, from the bytes that may start one.
func Cost(markdown string) int {
	const perMark = 128
	cost := len(markdown)
	for _, mark := range "\n*_`[|" {
		cost += perMark * strings.Count(markdown, string(mark))
	}
	return cost
}

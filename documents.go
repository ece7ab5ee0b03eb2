package mqdb

import (
	"context"
	"encoding/json"
	"iter"
	"slices"
	"strings"
)

// Document is a row of the documents table. What is NULL there is zero here.
type Document struct {
	ID          int64
	Path, Title string
	Tags        []string
	// FrontMatter is a JSON object.
	FrontMatter json.RawMessage
	Blocks      int64
}

const documentsQuery = "SELECT id, path, title, tags, front_matter, block_count FROM documents"

func documentOf(row Row) Document {
	doc := Document{ID: row.Int(0), Path: row.Text(1), Title: row.Text(2), Blocks: row.Int(5)}
	if tags := row.Text(3); tags != "" {
		doc.Tags = strings.Split(tags, ",")
	}
	doc.FrontMatter, _ = row[4].(json.RawMessage)
	return doc
}

// Documents yields the documents in order of their ids. It reads no block.
func (db *DB) Documents(ctx context.Context) iter.Seq2[Document, error] {
	return func(yield func(Document, error) bool) {
		for row, err := range db.Rows(ctx, documentsQuery) {
			if err != nil {
				yield(Document{}, err)
			} else if !yield(documentOf(row), nil) {
				return
			}
		}
	}
}

// Outline is what [BlockQuery.Documents] can choose a document by.
type Outline struct {
	Document
	// Headings and Slugs have an entry for each heading, in order.
	Headings, Slugs []string
	// MaxDepth is the level of the deepest heading.
	MaxDepth int
	// Languages has each language of its code blocks once.
	Languages []string
}

// outlines reads the outline of every document in a view.
func (db *DB) outlines(ctx context.Context, v *view) ([]Outline, error) {
	var all []Outline
	positions := map[int64]int{}
	queries := []struct {
		text string
		take func(Row)
	}{
		{documentsQuery, func(row Row) {
			positions[row.Int(0)], all = len(all), append(all, Outline{Document: documentOf(row)})
		}},
		{"SELECT document_id, content, CAST(properties ->> 'slug' AS TEXT), depth FROM blocks WHERE block_type = 'heading'", func(row Row) {
			o := &all[positions[row.Int(0)]]
			o.Headings, o.Slugs, o.MaxDepth = append(o.Headings, row.Text(1)), append(o.Slugs, row.Text(2)), max(o.MaxDepth, int(row.Int(3)))
		}},
		{"SELECT document_id, lang FROM blocks WHERE block_type = 'code' AND lang IS NOT NULL", func(row Row) {
			if o := &all[positions[row.Int(0)]]; !slices.Contains(o.Languages, row.Text(1)) {
				o.Languages = append(o.Languages, row.Text(1))
			}
		}},
	}
	for _, query := range queries {
		result, err := db.readText(ctx, v, query.text, nil, func() {}, func() {})
		if err != nil {
			return nil, err
		}
		for row, err := range result.rows {
			if err != nil {
				return nil, err
			}
			query.take(row)
		}
	}
	return all, nil
}

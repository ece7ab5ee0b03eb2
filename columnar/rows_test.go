package columnar

import (
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

func batchOf(t *testing.T, rows string, fields ...arrow.Field) arrow.Record {
	t.Helper()
	batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, arrow.NewSchema(fields, nil), strings.NewReader(rows))
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func collectRows(batch arrow.Record) (rows []BlockRow, err error) {
	for row, err := range BlockRows(batch) {
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func TestBlockRows(t *testing.T) {
	batch := batchOf(t, `[
		{"id": 7, "document_id": 2, "block_type": "heading", "content": "Tools", "pre": 15, "post": 18, "depth": 2},
		{"id": 8, "block_type": "code", "content": "hone", "lang": "sh", "properties": "{}"}]`, BlocksSchema().Fields()...)
	want := []BlockRow{
		{ID: 7, DocumentID: 2, Type: Heading, Content: "Tools", Pre: 15, Post: 18, Depth: 2},
		{ID: 8, Type: Code, Content: "hone", Lang: "sh", Properties: "{}"},
	}
	if got, err := collectRows(batch); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestBlockRowsFindColumnsByName(t *testing.T) {
	got, err := collectRows(batchOf(t, `[{"content": "a", "post": 4}]`, integer("post"), integer("other"), text("content")))
	if want := []BlockRow{{Content: "a", Post: 4}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestBlockRowsRejectOtherTables(t *testing.T) {
	for want, batch := range map[string]arrow.Record{
		"column pre has type utf8":   batchOf(t, `[{"pre": "1"}]`, text("pre")),
		`"poem" is not a block type`: batchOf(t, `[{"block_type": "poem"}]`, text("block_type")),
	} {
		if _, err := collectRows(batch); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

package render

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
)

func sampleBatch(rows int, text string) arrow.Record {
	return batchOf(slices.Repeat([]row{{new(int64(1)), new(0.5), nil, &text}}, rows))
}

func printBatches(tb testing.TB, w io.Writer, format string, batches ...arrow.Record) {
	if err := NewPrinter(w, Options{Format: format}).Print(readerOf(batches[0].Schema(), batches...)); err != nil {
		tb.Fatal(err)
	}
}

func TestNoAllocationForACell(t *testing.T) {
	batch := sampleBatch(8192, "a \"b\" | <c>\n日本")
	for _, format := range Formats() {
		if n := testing.AllocsPerRun(1, func() { printBatches(t, io.Discard, format, batch) }); n > 300 {
			t.Errorf("%s: %.0f allocations for %d rows", format, n, batch.NumRows())
		}
	}
}

func TestLongTableIsPrintedInPages(t *testing.T) {
	const rows = pageCells / 4
	var out strings.Builder
	narrow := sampleBatch(rows, "a")
	printBatches(t, &out, Table, narrow, narrow, sampleBatch(1, "a wider value"))
	text := out.String()
	if boxes := strings.Count(text, "┌"); boxes != 2 || strings.Count(text, "│ a    │") != 2*rows {
		t.Errorf("got %d boxes, want the first two pages in one and the wider row in another", boxes)
	}
	if want := "(" + Count(2*rows+1, "row") + ")\n"; !strings.HasSuffix(text, want) {
		t.Errorf("the table does not end with %s", want)
	}
}

func TestOneHugeValueDoesNotPadEveryRow(t *testing.T) {
	huge := strings.Repeat("x", 1<<20)
	var out strings.Builder
	printBatches(t, &out, Table, sampleBatch(1, huge), sampleBatch(1000, "a"))
	if out.Len() > 4<<20 || !strings.Contains(out.String(), huge) {
		t.Errorf("printed %d bytes, want the whole value and little padding", out.Len())
	}
}

func BenchmarkFormats(b *testing.B) {
	text := strings.Repeat("Some **Markdown**, with a [link](other.md). ", 3)
	batch := sampleBatch(8192, text)
	for _, format := range Formats() {
		b.Run(format, func(b *testing.B) {
			b.SetBytes(batch.NumRows() * int64(len(text)))
			for b.Loop() {
				printBatches(b, io.Discard, format, batch)
			}
		})
	}
}

package wire

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"mqdb/columnar"
	"mqdb/internal/store/codec"
)

func TestBlockBytes(t *testing.T) {
	got, contentAt := AppendBlock(nil, 1, 2, &columnar.Block{
		Type: columnar.Code, Content: "hi", Pre: 3, Post: 4, Span: columnar.Span{StartLine: 5, StartCol: 6, EndLine: 7, EndCol: 8},
		Properties: columnar.Properties{{Key: "k", Value: []any{nil, "s", int64(-2), 1.0, true}}},
	})
	want := "\x01\x00\x00\x00\x02\x00\x00\x00\x02\x03\x00\x00\x00\x04\x00\x00\x00" +
		"\x01\x05\x00\x00\x00\x06\x00\x00\x00\x07\x00\x00\x00\x08\x00\x00\x00" +
		"\x02\x00\x00\x00hi" + "\x01\x00\x01k" + "\x05\x05\x00" + "\x00" + "\x01\x01\x00\x00\x00s" +
		"\x02\xfe\xff\xff\xff\xff\xff\xff\xff" + "\x03\x00\x00\x00\x00\x00\x00\xf0\x3f" + "\x04\x01"
	if string(got) != want || contentAt != strings.Index(want, "hi") {
		t.Errorf("got %q with content at %d", got, contentAt)
	}
}

func heading(content string, depth int64) columnar.Block {
	return columnar.Block{Content: content, Properties: columnar.Properties{{Key: "depth", Value: depth}, {Key: "slug", Value: "s"}}}
}

var sampleDocument = &columnar.Document{Path: "p", Blocks: []columnar.Block{
	{Type: columnar.YAML, Properties: columnar.Properties{{Key: "tags", Value: "y, x"}}},
	heading("B", 1), heading("A", 3), heading("B", 2),
	{Type: columnar.Code, Properties: columnar.Properties{{Key: "lang", Value: "go"}}},
}}

func TestCatalogEntryBytes(t *testing.T) {
	zone := "\x03" + "\x01\x00\x01\x00s" + "\x02\x00\x01\x00A\x01\x00B" + "\x01\x00\x02\x00go" + "\x01\x00\x04\x00tags" +
		"\x01\x01\x00B" + "\x02\x00\x01\x00y\x01\x00x"
	want := "\x07\x00\x00\x00\x01\x01\x00p\x09\x00\x00\x00\x05\x00\x00\x00" + string(le.AppendUint32(nil, uint32(len(zone)))) + zone
	if got := AppendEntry(nil, 7, 9, sampleDocument); string(got) != want {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestOversizeZoneMapStaysReadable(t *testing.T) {
	doc := &columnar.Document{Blocks: []columnar.Block{heading("!"+strings.Repeat("☃", 30000), 1)}}
	for i := range 70000 {
		doc.Blocks = append(doc.Blocks, heading(fmt.Sprint(i), 1000))
	}
	c := codec.NewCursor(appendZoneMap(nil, doc))
	texts := func(n uint16) {
		for range n {
			c.Require(utf8.Valid(c.Bytes(int(c.U16()))))
		}
	}
	c.Require(c.U8() == math.MaxUint8)
	for range 4 {
		texts(c.U16())
	}
	texts(uint16(c.U8()))
	texts(c.U16())
	if c.Err() != nil || c.Len() != 0 {
		t.Errorf("error %v, %d bytes left", c.Err(), c.Len())
	}
}

func roundTrip(properties columnar.Properties) error {
	stream, _ := AppendBlock(nil, 0, 0, &columnar.Block{Properties: properties})
	blocks, _, err := DecodeBlocks(stream, 0, 1)
	if err == nil && !reflect.DeepEqual(blocks[0].Properties, properties) {
		return fmt.Errorf("got %.200v, want %.200v", blocks[0].Properties, properties)
	}
	return err
}

func drawText(t *rapid.T) string {
	return rapid.SampledFrom([]string{"", escape, escape + "1", strings.Repeat("k", 254)}).Draw(t, "prefix") + rapid.String().Draw(t, "text")
}

func drawObject(t *rapid.T, least, nesting int) columnar.Properties {
	object := make(columnar.Properties, rapid.IntRange(least, 3).Draw(t, "keys"))
	for i := range object {
		object[i] = columnar.Property{Key: drawText(t), Value: drawValue(t, nesting)}
	}
	return object
}

func drawValue(t *rapid.T, nesting int) any {
	switch rapid.IntRange(0, 4+2*min(nesting, 1)).Draw(t, "kind") {
	case 0:
		return nil
	case 1:
		return drawText(t)
	case 2:
		return rapid.Int64().Draw(t, "int")
	case 3:
		return rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(t, "float")
	case 4:
		return rapid.Bool().Draw(t, "bool")
	case 5:
		return drawObject(t, 0, nesting-1)
	default:
		items := make([]any, rapid.IntRange(0, 3).Draw(t, "items"))
		for i := range items {
			items[i] = drawValue(t, nesting-1)
		}
		return items
	}
}

func TestPropertiesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if err := roundTrip(drawObject(t, 1, 3)); err != nil {
			t.Fatal(err)
		}
	})
	for _, n := range []int{math.MaxUint16, math.MaxUint16 + 1} {
		for _, properties := range []columnar.Properties{
			{{Key: "list", Value: slices.Repeat([]any{true}, n)}, {Key: "infinite", Value: math.Inf(1)}},
			slices.Repeat(columnar.Properties{{Key: "k"}}, n),
			{{Key: escape, Value: columnar.Properties{{Key: "k"}}}},
		} {
			if err := roundTrip(properties); err != nil {
				t.Error(err)
			}
		}
	}
}

func FuzzDecodeBlocks(f *testing.F) {
	for _, block := range append([]columnar.Block{
		{Properties: columnar.Properties{{Key: "k", Value: columnar.Properties{{Key: "a", Value: []any{1.5, nil}}}}}},
	}, sampleDocument.Blocks...) {
		stream, _ := AppendBlock(nil, 0, 0, &block)
		f.Add(stream, uint32(1))
	}
	f.Fuzz(func(t *testing.T, stream []byte, count uint32) {
		blocks, contentAt, err := DecodeBlocks(stream, 0, count)
		for i := 0; err == nil && i < len(blocks); i++ {
			if !strings.HasPrefix(string(stream[contentAt[i]:]), blocks[i].Content) {
				t.Errorf("the content of block %d is not at %d", i, contentAt[i])
			}
		}
	})
}

func FuzzDecodeCatalog(f *testing.F) {
	f.Add(AppendEntry([]byte{1, 0, 0, 0}, 7, 9, sampleDocument))
	f.Fuzz(func(t *testing.T, stream []byte) {
		if entries, _, err := DecodeCatalog(stream, 1); err == nil && len(entries) != int(le.Uint32(stream)) {
			t.Errorf("got %d entries", len(entries))
		}
	})
}

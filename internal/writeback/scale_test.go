package writeback

import (
	"context"
	"errors"
	"strings"
	"testing"

	"mqdb/columnar"
)

func TestOneStatementEditsEveryBlockOfAKind(t *testing.T) {
	const n = 5000
	head := strings.Repeat("|a", n) + "|\n" + strings.Repeat("|-", n) + "|\n"
	for name, c := range map[string]struct {
		source, want string
		of           columnar.BlockType
		edit         Edit
	}{
		"the cells of a wide row": {
			head + strings.Repeat("|é", n) + "|\n", strings.ReplaceAll(head, "a", "ñu") + strings.Repeat("|ñu", n) + "|\n",
			columnar.TableCell, Edit{Content: new("ñu")},
		},
		"below a long table": {
			"|a|\n|-|\n" + strings.Repeat("|b|\n", n), "|a|\n|-|\n" + strings.Repeat("|b|\n", n) + strings.Repeat("\nc\n", n+1),
			columnar.TableRow, Edit{Verb: Insert, Type: columnar.Paragraph, Content: new("c")},
		},
		"the ends of many lists": {
			strings.Repeat("- a\n\n# b\n", n), strings.Repeat("- a\n- c\n\n# b\n", n),
			columnar.List, Edit{Verb: Insert, Type: columnar.List, Content: new("c")},
		},
		"headings with brackets": {
			strings.Repeat("# a [x]\n", n), strings.Repeat("# b [x]\n", n),
			columnar.Heading, Edit{Content: new("b [x]")},
		},
	} {
		file := File{Path: "a.md", Source: []byte(c.source)}
		blocks, err := file.parse(file.Source)
		var edits []Edit
		for i := range blocks {
			if c.edit.Block = i; blocks[i].Type == c.of {
				edits = append(edits, c.edit)
			}
		}
		revision, refusal := Revise(t.Context(), file, edits)
		if err = errors.Join(err, refusal); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if string(revision.Edited) != c.want {
			t.Errorf("%s: got %.80q, want %.80q", name, revision.Edited, c.want)
		}
	}
}

func TestReviseEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Revise(ctx, File{Path: "a.md", Source: []byte("a")}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

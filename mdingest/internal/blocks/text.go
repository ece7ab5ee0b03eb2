package blocks

import (
	"strings"

	"mqdb/columnar"
	"mqdb/mdingest/internal/diag"
	"mqdb/mdingest/internal/inline"
)

// paragraphBreak joins the leading paragraphs of a container.
const paragraphBreak = "\n\n"

// AppendText appends the plain text of a block's content to dst. It reports
// false if some markup cost too much, and was left as written.
func AppendText(dst []byte, t columnar.BlockType, content string, defined inline.Defined) ([]byte, bool) {
	resolved, separator := true, ""
	switch t {
	case columnar.Paragraph, columnar.List, columnar.Blockquote, columnar.Footnote:
		for paragraph := range strings.SplitSeq(content, paragraphBreak) {
			var ok bool
			dst, ok = inline.AppendText(append(dst, separator...), paragraph, defined)
			resolved, separator = resolved && ok, paragraphBreak
		}
	case columnar.TableRow:
		for _, cell := range cells(content) {
			var ok bool
			dst, ok = AppendText(append(dst, separator...), columnar.TableCell, cell, defined)
			resolved, separator = resolved && ok, "\t"
		}
	case columnar.TableCell:
		// A table's escaped pipes are resolved even inside code spans.
		return inline.AppendText(dst, strings.ReplaceAll(content, `\|`, "|"), defined)
	default:
		dst = append(dst, content...)
	}
	return dst, resolved
}

// resolveInlines completes the headings, and warns of markup that costs too
// much. It comes last because a link may be defined below its use.
func (o *outline) resolveInlines() {
	var labels map[string]bool
	defined := func(label string) bool {
		if labels == nil {
			labels = o.definedLabels()
		}
		return labels[label]
	}
	for _, pending := range o.pending {
		var resolved bool
		if block := &o.blocks[pending.block]; block.Type == columnar.Heading {
			resolved = o.resolveHeading(block, pending.depth, defined)
		} else {
			_, resolved = AppendText(nil, block.Type, block.Content, defined)
		}
		if !resolved {
			o.warnings = append(o.warnings, diag.New(diag.ComplexInline, o.places.line(pending.start),
				"inline markup is past the limit on parsing time or size, so the block is kept as plain text"))
		}
	}
}

func (o *outline) definedLabels() map[string]bool {
	labels := map[string]bool{}
	for i := range o.blocks {
		if o.blocks[i].Type == columnar.Definition {
			labels[o.blocks[i].Content] = true
		}
	}
	return labels
}

func (o *outline) resolveHeading(block *columnar.Block, depth int, defined inline.Defined) bool {
	source, title, id := block.Content, block.Content, ""
	if o.dialect != GFM {
		title, id = cutHeadingID(source)
	}
	text, anchor, resolved := inline.Heading(title, defined)
	if id == "" {
		id = Slug(anchor)
	}
	block.Content = text
	if text == source {
		block.Properties = columnar.Properties{{Key: "depth", Value: int64(depth)}, {Key: "slug", Value: o.slugs.next(id)}}
	} else {
		block.Properties = columnar.Properties{
			{Key: "depth", Value: int64(depth)}, {Key: "slug", Value: o.slugs.next(id)}, {Key: "markdown", Value: source},
		}
	}
	return resolved
}

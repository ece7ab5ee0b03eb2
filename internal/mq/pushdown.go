package mq

import (
	"context"
	"iter"
	"slices"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/mdnode"
	"mqdb/internal/mq/eval"
	"mqdb/internal/mq/value"
	"mqdb/internal/vec"
)

const (
	allKinds    = ^mdnode.Kinds(0)
	inlineKinds = mdnode.Kinds(1<<mdnode.Heading - 1)
	// nestingKinds are the blocks that are made of several rows.
	nestingKinds mdnode.Kinds = 1<<mdnode.Item | 1<<mdnode.Blockquote | 1<<mdnode.Callout | 1<<mdnode.Footnote
)

// pushdown is what a program needs of the store. It never changes a result.
type pushdown struct {
	eval.Filter
	// types are the rows to read, or nil for all.
	types []columnar.BlockType
	// wanted tells the paragraphs that may hold a node of Kinds, or is nil.
	wanted func(paragraph string) bool
	// relevant tells the blocks that may have Part in their text, or is nil.
	relevant func(sources iter.Seq[string]) bool
}

// plan narrows the input to what the first step lets through. That step gives
// None for all else, and later steps may make something of None, as in
// ".h | type". So they are tried on None once, which stands for every such node.
func (q *Query) plan(ctx context.Context, resources Resources) pushdown {
	p, result := q.program, value.Value(nil)
	everything := pushdown{Filter: eval.Filter{Kinds: allKinds}}
	if p.Filter == nil || !p.Repeatable || p.UsesFile || q.Update || q.separator != nil {
		return everything
	}
	m := p.NewMachine(value.NewMeter(ctx, resources.Account), func(string) {})
	if err := vec.Guard(func() error { return m.Guard(func() { result = m.Each(nil) }) }); err != nil || result != nil {
		return everything
	}
	plan := pushdown{Filter: *p.Filter}
	if n := newNeedle(plan.Part); n != nil {
		plan.relevant = n.mayBeIn
	}
	if plan.Kinds&nestingKinds == 0 {
		plan.types = rowTypes(plan.Kinds)
		if !plan.Kinds.Has(mdnode.Heading) && !plan.Kinds.Has(mdnode.TableCell) {
			plan.wanted = prefilter(plan.Kinds)
		}
	}
	return plan
}

// rowTypes returns the types of the rows that nodes of some kinds are read from.
func rowTypes(kinds mdnode.Kinds) (types []columnar.BlockType) {
	if kinds&inlineKinds != 0 {
		types = []columnar.BlockType{
			columnar.Heading, columnar.Paragraph, columnar.List, columnar.TableCell, columnar.Blockquote,
			columnar.Definition, columnar.Footnote,
		}
	}
	for kind, t := range map[mdnode.Kind]columnar.BlockType{
		mdnode.Heading: columnar.Heading, mdnode.Code: columnar.Code, mdnode.Math: columnar.Math, mdnode.HTML: columnar.HTML,
		mdnode.YAML: columnar.YAML, mdnode.TOML: columnar.TOML, mdnode.Rule: columnar.HorizontalRule,
		mdnode.Definition: columnar.Definition, mdnode.TableCell: columnar.TableCell, mdnode.TableAlign: columnar.TableAlign,
	} {
		if kinds.Has(kind) {
			types = append(types, t)
		}
	}
	return types
}

// prefilter returns a test that every paragraph with a node of some kinds passes, or nil if all do.
func prefilter(kinds mdnode.Kinds) func(string) bool {
	if kinds.Has(mdnode.Text) {
		return nil
	}
	var signs []string
	for kind, written := range [...][]string{
		mdnode.Strong: {"**", "__"}, mdnode.Emphasis: {"*", "_"}, mdnode.Delete: {"~"}, mdnode.CodeInline: {"`"},
		mdnode.MathInline: {"$"}, mdnode.Break: {"  \n", "\\\n"}, mdnode.LinkRef: {"["}, mdnode.Image: {"!["},
		mdnode.ImageRef: {"!["}, mdnode.FootnoteRef: {"[^"}, mdnode.WikiLink: {"[["}, mdnode.Embed: {"![["},
		mdnode.InlineHTML: {"<"},
		// An address is found after escapes are resolved, so an entity may spell part of one.
		mdnode.Link: {"](", "://", "http", "<", "@", "www", "&"},
	} {
		if kinds.Has(mdnode.Kind(kind)) {
			signs = append(signs, written...)
		}
	}
	return func(paragraph string) bool {
		return slices.ContainsFunc(signs, func(sign string) bool { return strings.Contains(paragraph, sign) })
	}
}

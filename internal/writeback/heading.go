package writeback

import (
	"regexp"
	"strings"
	"sync"

	"github.com/aymanbagabas/go-udiff"

	"mqdb/columnar"
	"mqdb/mdingest"
)

func (e *editor) updateHeading(b *columnar.Block, want shape) {
	source, hasMarkup := b.Properties.Get("markdown").(string)
	if !hasMarkup {
		source = b.Content
	}
	l, at := e.page.start(b)
	hashes := strings.Repeat("#", want.depth)
	if isUnderlined := b.Span.EndLine > b.Span.StartLine; !isUnderlined {
		end := at + b.Depth()
		l.replace(at, end, hashes)
		if at = len(l.text) - len(strings.TrimLeft(l.text[end:], " \t")); source == "" && want.content != "" {
			l.replace(end, len(l.text), " "+e.headingSource(want.content))
			return
		}
	} else if underline := e.page.line(int(b.Span.EndLine)); want.depth > 2 {
		l.replace(at, at, hashes+" ")
		underline.deleted = true
	} else if want.depth != b.Depth() {
		underline.replace(0, len(underline.text), strings.ReplaceAll(underline.text, "=-"[b.Depth()-1:][:1], "=-"[want.depth-1:][:1]))
	}
	if want.content != b.Content {
		e.page.rewrite(prose(source, int(b.Span.StartLine), l, at), linesOf(e.retitle(source, b.Content, want.content)))
	}
}

// headingSuffix is what would be taken off a heading's end: an id, or closing hashes.
var headingSuffix = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[ \t]*\{:?\s*#[^{}]*\}$|(^|[ \t])#+$`) })

// retitle returns the source of a heading whose text, which is plain, is to change. It keeps what markup it can.
func (e *editor) retitle(source, old, text string) string {
	id := ""
	if e.plain(source) != old {
		id = headingSuffix().FindString(source)
	}
	if kept := transplant(source[:len(source)-len(id)], old, text); e.readsAs(kept, text) {
		return kept + id
	}
	return e.headingSource(text) + id
}

// transplant makes in some Markdown the changes between two plain texts, of which it gives the first.
func transplant(source, old, text string) string {
	// places[i] is where byte i of the old text is, as far as a search from the left can tell.
	places, at := make([]int, len(old)), 0
	for i := range places {
		skipped := strings.IndexByte(source[at:], old[i])
		if skipped < 0 {
			return text
		}
		places[i], at = at+skipped, at+skipped+1
	}
	var changed strings.Builder
	kept := 0
	for _, change := range udiff.Strings(old, text) {
		from, to := 0, 0
		switch {
		case change.Start < change.End:
			from, to = places[change.Start], places[change.End-1]+1
		case change.Start == len(old):
			from, to = len(source), len(source)
		case change.Start > 0:
			from, to = places[change.Start-1]+1, places[change.Start-1]+1
		}
		changed.WriteString(source[kept:max(kept, from)])
		changed.WriteString(change.New)
		kept = max(kept, to)
	}
	return changed.String() + source[kept:]
}

// headingSource returns Markdown whose plain text is the given one.
func (e *editor) headingSource(text string) string {
	if e.readsAs(text, text) {
		return text
	}
	var escaped strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_~[]<&#{", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

func (e *editor) readsAs(source, text string) bool {
	return e.plain(source) == text && !headingSuffix().MatchString(source)
}

func (e *editor) plain(source string) string {
	return string(mdingest.AppendText(nil, columnar.Paragraph, source, func(label string) bool { return e.labels[label] }))
}

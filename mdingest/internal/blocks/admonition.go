package blocks

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"mqdb/columnar"
)

var kindAdmonition = ast.NewNodeKind("Admonition")

// admonition is one of MkDocs's, or a tab.
type admonition struct {
	ast.Blockquote
	marker, kind string
	title        any
}

func (*admonition) Kind() ast.NodeKind { return kindAdmonition }

func (a *admonition) properties() columnar.Properties {
	return columnar.Properties{{Key: "kind", Value: a.kind}, {Key: "title", Value: a.title}, {Key: "marker", Value: a.marker}}
}

// admonitionParser reads `!!! kind "title"`, `??? kind` or `=== "title"`, and the indented lines below it.
type admonitionParser struct{ footnoteParser }

func (admonitionParser) Trigger() []byte { return []byte("!?=") }

func (admonitionParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	written := trimEnd(util.BytesToReadOnlyString(line[pc.BlockOffset():]))
	rest := strings.TrimLeft(written, "!?=+")
	marker := written[:len(written)-len(rest)]
	words, title, titled := strings.Cut(rest, `"`)
	title, closed := strings.CutSuffix(title, `"`)
	kinds := strings.Fields(words)
	node := &admonition{marker: marker}
	switch marker {
	case "!!!", "???", "???+":
		// Further words are classes, such as "inline end", and more than a few are prose.
		if len(kinds) == 0 || len(kinds) > 3 || strings.IndexFunc(words, isNotInKind) >= 0 {
			return nil, parser.NoChildren
		}
		node.kind = strings.ToLower(kinds[0])
	case "===", "===!", "===+", "===!+":
		if node.kind = "tab"; len(kinds) > 0 || !titled {
			return nil, parser.NoChildren
		}
	default:
		return nil, parser.NoChildren
	}
	if titled != closed {
		return nil, parser.NoChildren
	} else if titled {
		node.title = title
	}
	reader.Advance(len(line) - 1)
	return node, parser.HasChildren
}

func isNotInKind(r rune) bool {
	return r != ' ' && r != '-' && r != '_' && (r > 127 || !util.IsAlphaNumeric(byte(r)))
}

// calloutProperties returns those of a quote that begins with [!KIND], as GitHub and Obsidian write a callout, or nil.
func calloutProperties(content string) columnar.Properties {
	rest, marked := strings.CutPrefix(content, "[!")
	rest, _, _ = strings.Cut(rest, "\n")
	kind, title, closed := strings.Cut(rest, "]")
	// Obsidian passes what follows a bar on to its styles.
	kind, _, _ = strings.Cut(kind, "|")
	if !marked || !closed || kind == "" || strings.IndexFunc(kind, isNotInKind) >= 0 || strings.HasPrefix(title, "(") {
		return nil
	}
	return columnar.Properties{{Key: "kind", Value: strings.ToLower(kind)}, {Key: "title", Value: textOrNull(trimStart(trimEnd(strings.TrimLeft(title, "+-"))))}}
}

// cutHeadingID takes {#id} or {id=id} off the end of a heading. The braces may hold other attributes too.
func cutHeadingID(source string) (rest, id string) {
	open := strings.LastIndexByte(source, '{')
	if open < 0 || !strings.HasSuffix(source, "}") || open > 0 && strings.IndexByte(`\{$`, source[open-1]) >= 0 {
		return source, ""
	}
	for attribute := range strings.FieldsSeq(strings.TrimPrefix(source[open+1:len(source)-1], ":")) {
		name, isID := strings.CutPrefix(attribute, "#")
		if value, named := strings.CutPrefix(attribute, "id="); named {
			name, isID = strings.Trim(value, `"'`), true
		}
		if isID && name != "" {
			return trimEnd(source[:open]), name
		}
	}
	return source, ""
}

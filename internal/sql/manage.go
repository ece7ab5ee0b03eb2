package sql

import (
	"maps"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// Management is a statement about whole stores.
type Management struct {
	Verb string
	// Path is the file of an ATTACH, and Name the database of that or of a DETACH.
	Path, Name string
}

// The verbs of a [Management].
const (
	Attach = "ATTACH"
	Detach = "DETACH"
	Vacuum = "VACUUM"
)

var managementForms = map[string]struct {
	operands int
	usage    string
}{Attach: {2, "ATTACH [DATABASE] 'path' AS name"}, Detach: {1, "DETACH [DATABASE] name"}, Vacuum: {0, "VACUUM"}}

func (b *binder) manage(operands []ast.ExprNode) *Command {
	m, start := &Management{Verb: b.rewritten.Verb}, position(b.rewritten.Start)
	words := collect(operands, func(operand ast.ExprNode) string {
		if name, ok := operand.(*ast.ColumnNameExpr); ok {
			return name.Name.Name.O
		}
		if value, ok := operand.(*literal); ok && b.literal(value).Type == vec.Text {
			return b.literal(value).Value.Text
		}
		return ""
	})
	if form := managementForms[m.Verb]; len(words) != form.operands || slices.Contains(words, "") {
		b.fail(start, "syntax error: the form is %s", form.usage)
	}
	switch m.Verb {
	case Attach:
		m.Path, m.Name = words[0], words[1]
	case Detach:
		m.Name = words[0]
		b.attached(m.Name)
	}
	return &Command{Manage: m}
}

// database returns the catalog that a table's name is looked up in.
func (b *binder) database(name *ast.TableName) *catalog.Catalog {
	if isOwn(name) {
		return b.Catalog
	} else if name.Schema.L == "builtin" {
		return b.Catalog.Builtins()
	}
	return b.attached(name.Schema.O)
}

func isOwn(name *ast.TableName) bool { return name.Schema.O == "" || name.Schema.L == "main" }

func (b *binder) attached(name string) *catalog.Catalog {
	c := b.Catalog.Attached()[strings.ToLower(name)]
	if c == nil {
		b.fail(b.atName(name), "unknown database %s%s", name, didYouMean(name, slices.Sorted(maps.Keys(b.Catalog.Attached()))))
	}
	return c
}

// ownName returns the name of a table that is to be changed.
func (b *binder) ownName(name *ast.TableName) string {
	if b.database(name); !isOwn(name) {
		b.fail(b.atName(name.Schema.O), "%s is an attached database, which is read-only", name.Schema.O)
	}
	return name.Name.O
}

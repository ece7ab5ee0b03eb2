package sql

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"sync"

	"github.com/pingcap/tidb/pkg/parser"
	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/mysql"

	"mqdb/internal/sql/dialect"
)

// Statement is one parsed statement.
type Statement struct {
	source    string
	rewritten *dialect.Statement
	tree      ast.StmtNode
	control   *Control
	parser    *parser.Parser
}

// Parse yields the statements of a script one at a time, and ends after the first error.
func Parse(source string) iter.Seq2[*Statement, error] {
	return func(yield func(*Statement, error) bool) {
		for rewritten, err := range dialect.Statements(source) {
			if fault, ok := errors.AsType[*dialect.Error](err); ok {
				yield(nil, newError(source, fault.Offset, errors.New(fault.Message)))
				return
			} else if err != nil {
				yield(nil, err)
				return
			}
			s := &Statement{source: source, rewritten: rewritten}
			if err := s.parse(); err != nil {
				yield(nil, err)
				return
			}
			if !yield(s, nil) {
				return
			}
		}
	}
}

// Writes reports whether the statement may change a table, the catalog or a store.
func (s *Statement) Writes() bool {
	switch s.tree.(type) {
	case ast.DDLNode, *ast.InsertStmt, *ast.UpdateStmt, *ast.DeleteStmt:
		return true
	default:
		return s.manages() || s.rewritten.Foreign && s.rewritten.Verb == "ANALYZE"
	}
}

func (s *Statement) manages() bool {
	_, manages := managementForms[s.rewritten.Verb]
	return manages && s.rewritten.Foreign
}

// Blame places an error at the start of the statement.
func (s *Statement) Blame(err error) error { return newError(s.source, s.rewritten.Start, err) }

var (
	installOnce sync.Once
	idleParsers = sync.Pool{New: func() any {
		installOnce.Do(installLiterals)
		p := parser.New()
		p.SetSQLMode(mysql.ModePipesAsConcat | mysql.ModeANSIQuotes | mysql.ModeNoBackslashEscapes | mysql.ModeIgnoreSpace)
		return p
	}}
)

// Done says that the statement will not be bound or applied again. Only then may its
// parser be reused, since that writes positions into the nodes of its last tree.
func (s *Statement) Done() {
	if s.parser != nil {
		idleParsers.Put(s.parser)
		s.parser, s.tree = nil, nil
	}
}

func (s *Statement) parse() (err error) {
	if s.rewritten.Control {
		if s.control, err = parseControl(s.rewritten.Verb, s.rewritten.Words); err != nil {
			return s.Blame(err)
		}
		return nil
	}
	// Some of the grammar's actions, for statements that only TiDB has, assume TiDB's own literals.
	defer func() {
		if recover() != nil {
			err = s.Blame(fmt.Errorf("this form of %s is not implemented", s.rewritten.Verb))
		}
	}()
	s.parser, _ = idleParsers.Get().(*parser.Parser)
	trees, _, err := s.parser.ParseSQL(s.rewritten.Text)
	if err != nil {
		return s.syntaxError(err.Error())
	}
	s.tree = trees[0]
	return nil
}

// syntaxError finds the place in the parser's message, which quotes the rest of
// the text or, if that is long, gives its length.
func (s *Statement) syntaxError(message string) error {
	text := s.rewritten.Text
	_, near, found := strings.Cut(message, ` near "`)
	closing := strings.LastIndexByte(near, '"')
	if !found || closing < 0 {
		return s.Blame(fmt.Errorf("syntax error: %s", message[strings.IndexByte(message, ']')+1:]))
	}
	left := closing
	if _, total, long := strings.Cut(near[closing:], "(total length "); long {
		left, _ = strconv.Atoi(strings.TrimRight(total, ") "))
	}
	offset := max(len(text)-left, 0)
	fault := errors.New("syntax error: the statement ends too soon")
	if token := s.rewritten.Token(offset); token != "" {
		fault = fmt.Errorf("syntax error at %s%s", token, s.keywordHint(offset))
	}
	return newError(s.source, s.rewritten.Origin(offset), fault)
}

package sql

import (
	"encoding/hex"
	"errors"
	"io"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/format"
)

// literal is a constant or a ? in the syntax tree. The parser leaves its type to its user.
type literal struct {
	ast.TexprNode
	// value is nil, a bool, an int64, a uint64, a float64, a string, digits, a binary string or a parameter.
	value any
}

// parameter is the offset of a ? in the rewritten text.
type parameter int

// digits are a number with no exponent that has a point, or is too large for 64 bits.
type digits string

// installLiterals tells the parser how to make literals. The token pass writes no bit literal.
func installLiterals() {
	ast.NewValueExpr = func(value any, _, _ string) ast.ValueExpr {
		if made, ok := value.(ast.ValueExpr); ok {
			return made
		}
		return &literal{value: value}
	}
	ast.NewParamMarkerExpr = func(offset int) ast.ParamMarkerExpr { return &literal{value: parameter(offset)} }
	ast.NewDecimal = func(written string) (any, error) { return digits(written), nil }
	ast.NewHexLiteral = func(written string) (any, error) { return hex.DecodeString(strings.Trim(written, "xX'")) }
	ast.NewBitLiteral = func(string) (any, error) { return nil, errors.ErrUnsupported }
}

// GetValue hides integers, which in ORDER BY the parser would swap for a node that has no position.
func (l *literal) GetValue() any {
	if _, integer := l.value.(int64); integer {
		return l
	}
	return l.value
}

func (l *literal) GetString() string {
	text, _ := l.value.(string)
	return text
}

func (l *literal) Accept(v ast.Visitor) (ast.Node, bool) {
	node, _ := v.Enter(l)
	return v.Leave(node)
}

func (l *literal) SetValue(value any)             { l.value = value }
func (l *literal) GetDatumString() string         { return l.GetString() }
func (*literal) GetProjectionOffset() int         { return -1 }
func (*literal) SetProjectionOffset(int)          {}
func (*literal) SetOrder(int)                     {}
func (*literal) Format(io.Writer)                 {}
func (*literal) Restore(*format.RestoreCtx) error { return errors.ErrUnsupported }

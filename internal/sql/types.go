package sql

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/decimal"
	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// heldTypes gives the engine's kind of type for each name that a type can be declared by.
var heldTypes = sync.OnceValue(func() map[string]vec.Type {
	return map[string]vec.Type{
		"boolean": vec.Bool, "bool": vec.Bool,
		"integer": vec.Int, "bigint": vec.Int, "int": vec.Int, "smallint": vec.Int, "tinyint": vec.Int,
		"signed": vec.Int, "signed integer": vec.Int, "signed int": vec.Int,
		"double": vec.Float, "double precision": vec.Float, "real": vec.Float, "float": vec.Float,
		"decimal": vec.Decimal, "numeric": vec.Decimal,
		"text": vec.Text, "varchar": vec.Text, "char": vec.Text, "character": vec.Text, "character varying": vec.Text, "string": vec.Text,
		"varbinary": vec.Blob, "binary": vec.Blob, "blob": vec.Blob, "bytea": vec.Blob,
		"uuid": vec.UUID, "vector": vec.Embedding,
		"json": vec.JSON, "jsonb": vec.JSON,
		"date": vec.Date, "datetime": vec.DateTime, "timestamp without time zone": vec.DateTime,
		"timestamp": vec.Timestamp, "timestamptz": vec.Timestamp, "timestamp with time zone": vec.Timestamp,
	}
})

// declaredType reads a type as the token pass spells it.
func (b *binder) declaredType(written string, at position) catalog.Type {
	name, list, sized := strings.Cut(strings.TrimSuffix(written, ")"), "(")
	held, known := heldTypes()[name]
	switch {
	case name == "time", name == "unsigned":
		b.fail(at, "the type %s is not implemented", strings.ToUpper(name))
	case !known:
		b.fail(at, "unknown type %s%s", name, didYouMean(name, slices.Sorted(maps.Keys(heldTypes()))))
	}
	t := catalog.Type{Name: strings.ToUpper(written), Held: held}
	t.Bits = map[string]int{"tinyint": 8, "smallint": 16, "int": 32, "float": 32, "double": 64, "double precision": 64}[name]
	switch first, second, two := strings.Cut(list, ","); {
	case held == vec.Decimal && !sized:
		t.Held = vec.DecimalOf(10, 0)
	case held == vec.Decimal:
		precision, scale := b.typeSize(t, "precision", first, 1, decimal.MaxDigits, at), int64(0)
		if two {
			scale = b.typeSize(t, "scale", second, 0, precision, at)
		}
		t.Held = vec.DecimalOf(int(precision), int(scale))
	case held == vec.Embedding:
		t.Held = vec.EmbeddingOf(int(b.typeSize(t, "dimension", list, 1, vec.MaxDimension, at)))
	case sized && (held == vec.Text || held == vec.Blob):
		t.MaxLength = b.typeSize(t, "length", list, 1, math.MaxUint32, at)
	case sized:
		b.fail(at, "%s is not a valid type: %s takes no size", t.Name, strings.ToUpper(name))
	}
	return t
}

// typeSize reads one of the numbers in the brackets of a type.
func (b *binder) typeSize(t catalog.Type, what, written string, least, most int64, at position) int64 {
	n, err := strconv.ParseInt(written, 10, 64)
	if err != nil || n < least || n > most {
		b.fail(at, "%s is not a valid type: it needs a %s from %d to %d", t.Name, what, least, most)
	}
	return n
}

// castAs binds a cast. A length or a width belongs to a column: a cast cuts nothing.
// A lenient one, which is TRY_CAST, gives NULL in place of an error.
func (s *site) castAs(e *plan.Expr, written ast.ExprNode, lenient bool, at position) *plan.Expr {
	name, ok := written.(*literal)
	if !ok {
		s.fail(at, "syntax error: the form is CAST(value AS type)")
	}
	to := s.declaredType(name.GetString(), s.at(written))
	if e.Kind == plan.KindConstant && to.Held == vec.Float {
		// A literal that is made a DOUBLE outright stays one where it meets a DECIMAL.
		e = plan.Constant(e.Value)
	}
	if !lenient {
		return s.canonical(s.cast(e, to.Held, at), to, at)
	}
	e, err := plan.TryCast(e, to.Held)
	s.check(at, err)
	return s.canonical(e, to, at)
}

// assign converts a value for storing in a column. It fails, when it runs, on one that the column's type does not allow.
func (b *binder) assign(value *plan.Expr, column catalog.Column, at position) *plan.Expr {
	target := plan.Target{Column: column.Name, Declared: column.Type.Name, Type: column.Type.Held}
	if column.Type.IsLimited() {
		target.Check = column.Type.Check
	}
	e, err := plan.Assign(value, target)
	b.check(at, err)
	b.placeErrors(e, at)
	return b.canonical(e, column.Type, at)
}

// canonical gives a JSONB the one spelling that its value has.
func (b *binder) canonical(e *plan.Expr, t catalog.Type, at position) *plan.Expr {
	if t.Name != "JSONB" {
		return e
	}
	return b.apply(at, "as jsonb", e)
}

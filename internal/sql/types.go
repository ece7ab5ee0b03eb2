package sql

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// heldTypes gives the engine's type for each name that a type can be declared by.
var heldTypes = map[string]vec.Type{
	"boolean": vec.Bool, "bool": vec.Bool,
	"integer": vec.Int, "bigint": vec.Int, "int": vec.Int, "smallint": vec.Int, "tinyint": vec.Int,
	"signed": vec.Int, "signed integer": vec.Int, "signed int": vec.Int,
	"double": vec.Float, "double precision": vec.Float, "real": vec.Float, "float": vec.Float,
	"text": vec.Text, "varchar": vec.Text, "char": vec.Text, "character": vec.Text, "character varying": vec.Text,
	"string": vec.Text, "uuid": vec.Text,
	"json": vec.JSON, "jsonb": vec.JSON,
	"date": vec.Date, "datetime": vec.DateTime, "timestamp without time zone": vec.DateTime,
	"timestamp": vec.Timestamp, "timestamptz": vec.Timestamp, "timestamp with time zone": vec.Timestamp,
}

// declaredType reads a type as the token pass spells it.
func (b *binder) declaredType(written string, at position) catalog.Type {
	name, size, sized := strings.Cut(strings.TrimSuffix(written, ")"), "(")
	held, known := heldTypes[name]
	switch {
	case name == "decimal", name == "numeric":
		b.fail(at, "the type %s is not implemented: use DOUBLE, and round()", strings.ToUpper(name))
	case slices.Contains([]string{"blob", "binary", "varbinary", "vector", "time", "unsigned"}, name):
		b.fail(at, "the type %s is not implemented", strings.ToUpper(name))
	case !known:
		b.fail(at, "unknown type %s%s", name, didYouMean(name, slices.Sorted(maps.Keys(heldTypes))))
	}
	t := catalog.Type{Name: strings.ToUpper(written), Held: held}
	t.Bits = map[string]int{"tinyint": 8, "smallint": 16, "int": 32}[name]
	if sized {
		var err error
		if t.MaxLength, err = strconv.ParseInt(size, 10, 33); err != nil || t.MaxLength < 1 || held != vec.Text || name == "uuid" {
			b.fail(at, "%s is not a valid type: only text takes a length, of 1 or more", t.Name)
		}
	}
	return t
}

// castAs binds a cast. A length or a width belongs to a column: a cast cuts nothing.
// A lenient one, which is TRY_CAST, gives NULL in place of an error.
func (s *site) castAs(e *plan.Expr, written ast.ExprNode, lenient bool, at position) *plan.Expr {
	name, ok := written.(*literal)
	if !ok {
		s.fail(at, "syntax error: the form is CAST(value AS type)")
	}
	switch to := s.declaredType(name.GetString(), s.at(written)); {
	case to.Name == "UUID":
		return s.apply(at, "as uuid", e, plan.Constant(vec.BoolValue(lenient)))
	case lenient:
		e, err := plan.TryCast(e, to.Held)
		s.check(at, err)
		return e
	default:
		return s.cast(e, to.Held, at)
	}
}

// assign converts a value for storing in a column. It fails, when it runs, on one that the column's type does not allow.
func (b *binder) assign(value *plan.Expr, column catalog.Column, at position) *plan.Expr {
	e, err := plan.Assign(value, column.Type.Held, column.Name)
	b.check(at, err)
	b.placeErrors(e, at)
	return e
}

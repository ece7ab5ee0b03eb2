package plan

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Column is one output of a node.
type Column struct {
	Name string
	Type vec.Type
	// Distinct estimates the number of different values. Zero means unknown.
	Distinct int64
}

// Kind tells the forms of an [Expr] apart.
type Kind uint8

// The forms of expression. And, Or, Case and Coalesce are not calls because
// they evaluate an argument only for the rows that need it.
const (
	KindColumn   Kind = iota // Column
	KindConstant             // Value
	KindCall                 // Name and Kernel, applied to Args
	KindAnd                  // Args
	KindOr                   // Args
	KindCase                 // Args: conditions and results in turn, then the ELSE
	KindCoalesce             // Args
	KindSubquery             // the first value of Subquery, which is not correlated
)

// Expr is a typed scalar expression. It is never modified, so it can be shared.
type Expr struct {
	Kind Kind
	Type vec.Type
	Args []*Expr

	Column   *Column
	Value    vec.Value
	Subquery *Shared

	Name   string
	Kernel function.Kernel
	// List holds the constants of the call "in".
	List []vec.Value
	// Volatile says that the expression, or a part of it, differs on every evaluation.
	Volatile bool
	// Blame, unless nil, adds the place in the user's text to an error of the Kernel.
	Blame func(error) error

	// digits are those of a DOUBLE constant that was written as a decimal number.
	digits string
	parts  int
}

// Size returns the number of nodes that e had when it was made, counting a shared one at each use.
func (e *Expr) Size() int { return 1 + e.parts }

// Equal reports whether two expressions are sure to give the same values.
func (e *Expr) Equal(other *Expr) bool {
	return e == other || e.Kind == other.Kind && e.Type == other.Type && e.Column == other.Column &&
		e.Value == other.Value && e.Subquery == other.Subquery && e.Name == other.Name && !e.Volatile &&
		slices.Equal(e.List, other.List) && slices.EqualFunc(e.Args, other.Args, (*Expr).Equal)
}

// Any reports whether test holds for e or any part of it.
func (e *Expr) Any(test func(*Expr) bool) bool {
	if test(e) {
		return true
	}
	for _, arg := range e.Args {
		if arg.Any(test) {
			return true
		}
	}
	return false
}

// EachColumn calls visit for every use of a column.
func (e *Expr) EachColumn(visit func(*Column)) {
	if e.Kind == KindColumn {
		visit(e.Column)
	}
	for _, arg := range e.Args {
		arg.EachColumn(visit)
	}
}

// Replace returns e with each outermost part for which replacement is not nil replaced.
func (e *Expr) Replace(replacement func(*Expr) *Expr) *Expr {
	if replaced := replacement(e); replaced != nil {
		return replaced
	}
	out := e
	for i, arg := range e.Args {
		if replaced := arg.Replace(replacement); replaced != arg {
			if out == e {
				clone := *e
				clone.Args, out = slices.Clone(e.Args), &clone
			}
			out.Args[i], out.Volatile = replaced, out.Volatile || replaced.Volatile
		}
	}
	return out
}

// isFixed reports whether e has one value for a whole run of the query.
func (e *Expr) isFixed() bool { return !e.Volatile && e.within(nil) }

func (e *Expr) isCall(name string) bool { return e.Kind == KindCall && e.Name == name }

func (e *Expr) substitute(values map[*Column]*Expr) *Expr {
	return e.Replace(func(part *Expr) *Expr { return values[part.Column] })
}

// within reports whether e uses no columns but these.
func (e *Expr) within(columns columnSet) bool {
	return !e.Any(func(part *Expr) bool { return part.Kind == KindColumn && !columns[part.Column] })
}

// touches reports whether e uses any of the columns.
func (e *Expr) touches(columns columnSet) bool {
	return e.Any(func(part *Expr) bool { return columns[part.Column] })
}

// Conjuncts returns the conditions that must all hold for e to hold.
func (e *Expr) Conjuncts() []*Expr {
	switch {
	case e.Kind == KindAnd:
		var all []*Expr
		for _, arg := range e.Args {
			all = append(all, arg.Conjuncts()...)
		}
		return all
	case e.Kind == KindConstant && e.Value == vec.BoolValue(true):
		return nil
	default:
		return []*Expr{e}
	}
}

type columnSet map[*Column]bool

func setOf(columns []*Column) columnSet {
	set := make(columnSet, len(columns))
	for _, column := range columns {
		set[column] = true
	}
	return set
}

func (s columnSet) addUses(exprs ...*Expr) {
	for _, e := range exprs {
		e.EachColumn(func(column *Column) { s[column] = true })
	}
}

// partition splits a list into the elements that pass a test and the rest.
func partition[T any](list []T, test func(T) bool) (passed, rest []T) {
	for _, element := range list {
		if test(element) {
			passed = append(passed, element)
		} else {
			rest = append(rest, element)
		}
	}
	return passed, rest
}

package plan

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// The constructors in this file check types, insert casts and fold constants,
// so every Expr is well typed from the start.

// Ref returns a use of a column.
func Ref(column *Column) *Expr { return &Expr{Kind: KindColumn, Type: column.Type, Column: column} }

// Constant returns a literal.
func Constant(value vec.Value) *Expr {
	return &Expr{Kind: KindConstant, Type: value.Type, Value: value}
}

// FirstValue returns the value of a query of one column, or NULL if it has no rows.
func FirstValue(query Relation) *Expr {
	return &Expr{Kind: KindSubquery, Type: query.Columns[0].Type, Subquery: &Shared{Name: "subquery", Relation: query}}
}

func compose(kind Kind, t vec.Type, args []*Expr) *Expr {
	e := &Expr{Kind: kind, Type: t, Args: args}
	for _, arg := range args {
		e.Volatile, e.parts = e.Volatile || arg.Volatile, e.parts+arg.Size()
	}
	return e
}

func call(name string, t vec.Type, kernel function.Kernel, args ...*Expr) *Expr {
	e := compose(KindCall, t, args)
	e.Name, e.Kernel = name, kernel
	return e
}

// Apply returns a call of a kernel that is not in the library. Calls of one name and the same arguments must be alike.
func Apply(name string, t vec.Type, kernel function.Kernel, args ...*Expr) *Expr {
	return call(name, t, kernel, args...)
}

// fold evaluates a call on constants. One that fails or is large is left for
// the executor, which may never reach it and which knows the query's limits.
func fold(e *Expr) *Expr {
	const largest = 64 << 10
	values := make([]vec.Value, len(e.Args))
	for i, arg := range e.Args {
		if arg.Kind != KindConstant {
			return e
		}
		values[i] = arg.Value
	}
	if e.Volatile {
		return e
	}
	var value vec.Value
	err := vec.Guard(func() (err error) {
		value, err = e.Kernel.Once(vec.Heap(vec.NewBudget(largest)), values...)
		return err
	})
	if err != nil {
		return e
	}
	return Constant(value)
}

// Cast converts e to a type.
func Cast(e *Expr, to vec.Type) (*Expr, error) {
	if e = spelledFor(e, to); e.Type == to {
		return e, nil
	}
	kernel, err := function.Cast(e.Type, to)
	if err != nil {
		return nil, err
	}
	return fold(call("cast", to, kernel, e)), nil
}

// TryCast is Cast with NULL for a value that cannot be converted.
func TryCast(e *Expr, to vec.Type) (*Expr, error) {
	e = spelledFor(e, to)
	kernel, err := function.TryCast(e.Type, to)
	if err != nil {
		return nil, err
	}
	return fold(call("try_cast", to, kernel, e)), nil
}

// Caseless returns text that is sorted, and makes any comparison that it is in, without regard to case.
func Caseless(e *Expr) *Expr {
	if !e.Type.IsString() {
		return e
	}
	lower, args, _ := Resolve(function.Lookup("lower"), []*Expr{e})
	// A constant is not folded, which would lose the name.
	return call("nocase", vec.Text, lower.Kernel, args...)
}

func castAll(exprs []*Expr, typeOf func(i int) vec.Type) ([]*Expr, error) {
	cast := make([]*Expr, len(exprs))
	for i, e := range exprs {
		var err error
		if cast[i], err = Cast(e, typeOf(i)); err != nil {
			return nil, err
		}
	}
	return cast, nil
}

// Resolve picks f's overload for the arguments, and casts them to its parameters.
func Resolve(f *function.Function, args []*Expr) (function.Overload, []*Expr, error) {
	if f.Exact {
		args = meet(args, true)
	}
	known := make([]function.Argument, len(args))
	for i, arg := range args {
		known[i].Type = arg.Type
		if arg.Kind == KindConstant {
			known[i].Constant = &arg.Value
		}
	}
	overload, err := f.Resolve(known)
	if err != nil {
		return overload, nil, err
	}
	args, err = castAll(args, func(i int) vec.Type { return overload.Params[i] })
	return overload, args, err
}

// Call applies the scalar function or operator of a name, which must exist.
func Call(name string, args ...*Expr) (*Expr, error) {
	return CallFunction(function.Lookup(name), args...)
}

// CallFunction applies a scalar function.
func CallFunction(f *function.Function, args ...*Expr) (*Expr, error) {
	overload, cast, err := Resolve(f, args)
	if err != nil {
		return nil, err
	}
	e := call(f.Name, overload.Result, overload.Kernel, cast...)
	if e.Volatile = e.Volatile || f.Volatile; f.Exact {
		return keepDigits(fold(e), f, args), nil
	}
	return fold(e), nil
}

// mustCall is Call for arguments that are known to fit.
func mustCall(name string, args ...*Expr) *Expr {
	e, err := Call(name, args...)
	if err != nil {
		panic(err)
	}
	return e
}

// IsNull tests e for NULL.
func IsNull(e *Expr) *Expr { return mustCall("is null", e) }

// Not negates a BOOLEAN.
func Not(e *Expr) *Expr {
	if e.isCall("not") {
		return e.Args[0]
	}
	return mustCall("not", e)
}

// Same tests two columns of one type for the same value, NULL included.
func Same(x, y *Column) *Expr { return mustCall("is", Ref(x), Ref(y)) }

// Sortable returns what to sort or compare by in place of e.
func Sortable(e *Expr) *Expr {
	if e.Type == vec.JSON {
		return mustCall("json order", e)
	}
	return e
}

// comparableForms casts expressions to the type in which they are compared with one another.
func comparableForms(exprs []*Expr) ([]*Expr, error) {
	exprs = meet(exprs, true)
	t := vec.Null
	for _, e := range exprs {
		next := e.Type
		// The text of an integer stays an integer, so that id = '7' can use an index.
		if e.Kind == KindConstant && next == vec.Text && exprs[0].Type == vec.Int && isIntegerText(e.Value) {
			next = vec.Int
		}
		var err error
		if t, err = function.ComparisonType(t, next); err != nil {
			return nil, err
		}
	}
	if keys, needed := exactKeys(exprs, t); needed {
		return keys, nil
	}
	cast, err := castAll(exprs, func(int) vec.Type { return t })
	caseless := t == vec.Text && slices.ContainsFunc(exprs, func(e *Expr) bool { return e.isCall("nocase") })
	for i, e := range cast {
		if e.isCall("nocase") {
			e = e.Args[0]
		}
		if caseless {
			e = mustCall("lower", e)
		}
		cast[i] = Sortable(e)
	}
	return cast, err
}

func isIntegerText(text vec.Value) bool {
	n, err := function.CastValue(text, vec.Int)
	back, _ := function.CastValue(n, vec.Text)
	return err == nil && back == text
}

// Compare applies =, <>, <, <=, >, >= or "is", which takes two NULLs as equal.
func Compare(operator string, x, y *Expr) (*Expr, error) {
	sides, err := comparableForms([]*Expr{x, y})
	if err != nil {
		return nil, err
	}
	return Call(operator, sides...)
}

// In tests whether x equals any member of a list.
func In(x *Expr, list []*Expr) (*Expr, error) {
	if len(list) > 1 && !slices.ContainsFunc(list, func(e *Expr) bool { return e.Kind != KindConstant }) {
		all, err := comparableForms(append([]*Expr{x}, list...))
		if err == nil && !slices.ContainsFunc(all[1:], func(e *Expr) bool { return e.Kind != KindConstant }) {
			values := make([]vec.Value, len(list))
			for i, member := range all[1:] {
				values[i] = member.Value
			}
			e := call("in", vec.Bool, function.In(all[0].Type, values), all[0])
			e.List = values
			return fold(e), nil
		}
	}
	tests := make([]*Expr, len(list))
	for i, member := range list {
		var err error
		if tests[i], err = Compare("=", x, member); err != nil {
			return nil, err
		}
	}
	return Or(tests...), nil
}

// And joins BOOLEAN expressions.
func And(args ...*Expr) *Expr { return connect(KindAnd, args) }

// Or joins BOOLEAN expressions.
func Or(args ...*Expr) *Expr { return connect(KindOr, args) }

func connect(kind Kind, args []*Expr) *Expr {
	decisive, neutral := vec.BoolValue(kind == KindOr), vec.BoolValue(kind == KindAnd)
	var kept []*Expr
	for _, arg := range args {
		switch {
		case arg.Kind == KindConstant && arg.Value == decisive:
			return arg
		case arg.Kind == kind:
			kept = append(kept, arg.Args...)
		case arg.Kind != KindConstant || arg.Value != neutral:
			kept = append(kept, arg)
		}
	}
	switch len(kept) {
	case 0:
		return Constant(neutral)
	case 1:
		return kept[0]
	default:
		return compose(kind, vec.Bool, kept)
	}
}

// Unify casts expressions to one type that holds them all.
func Unify(exprs []*Expr) []*Expr {
	t := vec.Null
	for _, e := range exprs {
		t = function.CommonType(t, e.Type)
	}
	if t != vec.Text && hasDecimal(exprs) {
		t = vec.Null
		for _, e := range meet(exprs, false) {
			t = function.CommonType(t, e.Type)
		}
	}
	// Every type can be cast to a common type.
	cast, _ := castAll(exprs, func(int) vec.Type { return t })
	return cast
}

// Case gives the result of the first BOOLEAN condition that holds. There is one
// result more than there are conditions, for when none does.
func Case(conditions, results []*Expr) *Expr {
	results = Unify(results)
	otherwise := results[len(conditions)]
	var args []*Expr
	for i, condition := range conditions {
		if condition.Kind != KindConstant {
			args = append(args, condition, results[i])
		} else if condition.Value == vec.BoolValue(true) {
			otherwise = results[i]
			break
		}
	}
	if args == nil {
		return otherwise
	}
	return compose(KindCase, otherwise.Type, append(args, otherwise))
}

// Coalesce gives the first argument that is not NULL.
func Coalesce(args ...*Expr) *Expr {
	args = Unify(args)
	var kept []*Expr
	for i, arg := range args {
		if arg.Kind != KindConstant {
			kept = append(kept, arg)
		} else if !arg.Value.Null || i == len(args)-1 {
			kept = append(kept, arg)
			break
		}
	}
	if len(kept) == 1 {
		return kept[0]
	}
	return compose(KindCoalesce, kept[0].Type, kept)
}

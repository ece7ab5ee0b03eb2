package eval

import (
	"slices"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
)

// Filter describes the nodes that a program's first step may let through. For
// any other node that step gives None.
type Filter struct {
	Kinds mdnode.Kinds
	// Depths narrows headings, and Languages code, unless they are nil.
	Depths    []int64
	Languages []string
	// Part, unless empty, is in the text of every node that is let through.
	Part string
}

// filter analyses the first of the steps that does more than define names.
func (c *compiler) filter(steps []syntax.Expr) *Filter {
	first := slices.IndexFunc(steps, func(e syntax.Expr) bool { return !is[*syntax.Def](e) && !is[*syntax.Import](e) })
	if first < 0 {
		return nil
	}
	switch e := steps[first].(type) {
	case *syntax.Select:
		return selected(e)
	case *syntax.Update:
		return selected(e.Target)
	case *syntax.Call:
		if name, ok := e.Callee.(*syntax.Name); ok && name.Name == "select" && c.resolve(name.Name) == nil && len(e.Args) == 1 {
			return c.satisfying(e.Args[0])
		}
	}
	return nil
}

// selected analyses a chain of selectors and attributes, whose head decides.
func selected(e *syntax.Select) *Filter {
	if !allConstant(e.Args) {
		return nil
	}
	if of, ok := e.Of.(*syntax.Select); ok {
		return selected(of)
	}
	selector := builtin.LookupSelector(e.Name)
	if e.Of != nil || selector == nil {
		return nil
	}
	f := &Filter{Kinds: selector.Kinds}
	switch {
	case selector.Depth > 0:
		f.Depths = []int64{int64(selector.Depth)}
	case f.Kinds == mdnode.KindsOf(mdnode.Heading):
		for _, depth := range constants[float64](e.Args) {
			f.Depths = append(f.Depths, int64(depth))
		}
	case f.Kinds == mdnode.KindsOf(mdnode.Code):
		f.Languages = languages(e.Args)
	}
	return f
}

// satisfying analyses a condition that is false for all nodes but some.
func (c *compiler) satisfying(e syntax.Expr) *Filter {
	switch e := e.(type) {
	case *syntax.Select:
		return selected(e)
	case *syntax.Logic:
		left := c.satisfying(e.Left)
		if e.Operator == "&&" || left == nil {
			return left
		}
		if right := c.satisfying(e.Right); right != nil {
			return &Filter{Kinds: left.Kinds | right.Kinds}
		}
	case *syntax.Operator:
		return comparison(e)
	case *syntax.Call:
		return c.test(e)
	}
	return nil
}

// test analyses a call such as is_h2() or contains("word"), on self.
func (c *compiler) test(e *syntax.Call) *Filter {
	name, ok := e.Callee.(*syntax.Name)
	if !ok || c.resolve(name.Name) != nil {
		return nil
	}
	if selector := builtin.TestedSelector(name.Name); selector != nil && e.Args == nil {
		return &Filter{Kinds: selector.Kinds}
	}
	if parts := constants[string](e.Args); len(parts) == 1 && slices.Contains([]string{"contains", "starts_with", "ends_with"}, name.Name) {
		return &Filter{Kinds: ^mdnode.Kinds(0), Part: parts[0]}
	}
	return nil
}

// comparison analyses "selector == constant" and its like, which None never satisfies.
func comparison(e *syntax.Operator) *Filter {
	if !slices.Contains([]string{"eq", "lt", "lte", "gt", "gte"}, e.Builtin) {
		return nil
	}
	attribute, isSelector := e.Args[0].(*syntax.Select)
	other, isLiteral := e.Args[1].(*syntax.Literal)
	if !isSelector || !isLiteral || other.Value == nil {
		return nil
	}
	f := selected(attribute)
	if f != nil && e.Builtin == "eq" && attribute.Name == "lang" && f.Kinds == mdnode.KindsOf(mdnode.Code) && f.Languages == nil {
		f.Languages = languages(e.Args[1:])
	}
	return f
}

// allConstant reports whether evaluating arguments can neither fail nor depend on the node.
func allConstant(args []syntax.Expr) bool {
	return !slices.ContainsFunc(args, func(e syntax.Expr) bool {
		if span, ok := e.(*syntax.Operator); ok && span.Builtin == "range" {
			return constants[float64](span.Args) == nil
		}
		return e != nil && !is[*syntax.Literal](e)
	})
}

// constants returns the arguments if all are literals of one type, and else nil.
func constants[T string | float64](args []syntax.Expr) (values []T) {
	for _, arg := range args {
		written, ok := arg.(*syntax.Literal)
		if !ok {
			return nil
		}
		v, ok := written.Value.(T)
		if !ok {
			return nil
		}
		values = append(values, v)
	}
	return values
}

func languages(args []syntax.Expr) []string {
	if names := constants[string](args); !slices.Contains(names, "") {
		return names
	}
	return nil
}

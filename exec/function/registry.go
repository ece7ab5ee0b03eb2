// Package function is the library of SQL functions and operators. Each entry
// gives its signatures, a line of help and vectorized kernels; each family of
// functions is one file.
//
// Its exported names serve mqdb's own planner and executor. Programs use the
// functions through SQL.
package function

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Kernel computes a function for n rows. It runs on many workers at once.
type Kernel func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error)

// Argument is what is known about an argument before the query runs.
type Argument struct {
	Type vec.Type
	// Constant is nil unless the value is the same for every row.
	Constant *vec.Value
}

// Overload is one signature of a function, and its implementation.
type Overload struct {
	// Params are the types that the arguments are cast to.
	Params []vec.Type
	Result vec.Type

	// A scalar function has a Kernel.
	Kernel Kernel
	// An aggregate has Accumulate if partial results can be merged in any
	// order, and Reduce if it needs a group's rows together and in order.
	Accumulate func(*vec.Budget) Accumulator
	Reduce     Reducer
	// A window function has Window. An aggregate can serve as one without it.
	Window WindowKernel
	// A table function has Expand, and the Outputs that it gives in place of a Result.
	Outputs []table.Column
	Expand  func(a *vec.Arena, n int, args []*vec.Vector, emit func(rows []int32, outputs []*vec.Vector) error) error
	// KeepsNulls makes an aggregate see the rows whose first argument is NULL.
	KeepsNulls bool
	// CountsOnly says that an aggregate never looks at its arguments' values.
	CountsOnly bool

	// variadic lets the last parameter repeat.
	variadic bool
	// prepare, if set, makes the Kernel once the constant arguments are known.
	// They have been cast to Params; the others are nil.
	prepare func(constants []*vec.Value) (Kernel, error)
}

// Function is an entry of the library.
type Function struct {
	Name    string
	Aliases []string
	Family  string
	// Usage is the call as the manual shows it. Operators and the planner's own
	// helpers have none, and are not listed.
	Usage string
	Help  string
	// Volatile functions give another value on every call.
	Volatile bool
	// Exact says that a literal number among the arguments is to be a DECIMAL if another of them is one.
	Exact bool
	// Clock takes the place of overloads in a function of the time alone, which
	// the binder calls with one instant for a whole statement.
	Clock func(now time.Time) vec.Value

	overloads []Overload
	// generic goes before overloads where the types follow a rule.
	generic rule
}

// rule makes the overload for some arguments, or returns errNoRule.
type rule = func(args []Argument) (Overload, error)

// either tries a second rule where the first does not fit.
func either(first, second rule) rule {
	return func(args []Argument) (Overload, error) {
		if overload, err := first(args); !errors.Is(err, errNoRule) {
			return overload, err
		}
		return second(args)
	}
}

// errNoRule is how generic leaves a call to the overloads, if there are any.
var errNoRule = errors.New("no rule fits the arguments")

// The families whose functions see or give many rows at once.
const (
	Aggregates = "aggregate"
	Windows    = "window"
	Tables     = "table"
)

var library = sync.OnceValue(func() []*Function {
	var all []*Function
	for _, family := range []struct {
		name      string
		functions []Function
	}{
		{"operator", slices.Concat(arithmeticOperators(), comparisonOperators(), likeOperators())},
		{"markdown", markdownFunctions()},
		{"text", slices.Concat(textFunctions(), textPartFunctions(), textSearchFunctions(), printfFunctions())},
		{"search", searchFunctions()},
		{"pattern", patternFunctions()},
		{"number", numberFunctions()},
		{"time", slices.Concat(timeFunctions(), modifiedTimeFunctions(), timeTextFunctions())},
		{"json", slices.Concat(jsonFunctions(), jsonBuildFunctions(), jsonOrderFunctions())},
		{"conditional", conditionalFunctions()},
		{"uuid", uuidFunctions()},
		{"session", sessionFunctions()},
		{"vector", embeddingFunctions()},
		{Aggregates, slices.Concat(aggregateFunctions(), statisticsFunctions(), rowAggregateFunctions())},
		{Windows, windowFunctions()},
		{Tables, tableFunctions()},
	} {
		for i := range family.functions {
			family.functions[i].Family = family.name
			all = append(all, &family.functions[i])
		}
	}
	return all
})

var byName = sync.OnceValue(func() map[string]*Function {
	names := map[string]*Function{}
	for _, f := range library() {
		names[f.Name] = f
		for _, alias := range f.Aliases {
			names[alias] = f
		}
	}
	return names
})

// Lookup returns the function with a lower-case name or alias, or nil.
func Lookup(name string) *Function { return byName()[name] }

// Documented returns the functions that users call by name, family by family.
func Documented() []*Function {
	return slices.DeleteFunc(slices.Clone(library()), func(f *Function) bool { return f.Usage == "" })
}

// Resolve picks the overload that takes the arguments with the least
// conversion. The result has one parameter for each argument.
func (f *Function) Resolve(args []Argument) (Overload, error) {
	overload, err := Overload{}, errNoRule
	if f.generic != nil {
		overload, err = f.generic(args)
	}
	if errors.Is(err, errNoRule) {
		overload, err = f.cheapest(args)
	}
	if err != nil {
		return Overload{}, err
	}
	params, fits := overload.spread(len(args))
	if !fits {
		return Overload{}, f.mismatch(args)
	}
	overload.Params = params
	if overload.prepare != nil {
		overload.Kernel, err = overload.prepare(castConstants(args, params))
	}
	return overload, err
}

func (f *Function) cheapest(args []Argument) (Overload, error) {
	var best Overload
	lowest := impossible
	for _, overload := range f.overloads {
		params, fits := overload.spread(len(args))
		if !fits {
			continue
		}
		cost := 0
		for i, arg := range args {
			cost += conversionCost(arg.Type, params[i])
		}
		if cost < lowest {
			best, lowest = overload, cost
		}
	}
	if lowest == impossible {
		return best, f.mismatch(args)
	}
	return best, nil
}

// spread returns the parameter types for a call with n arguments.
func (o *Overload) spread(n int) (params []vec.Type, fits bool) {
	if !o.variadic || n <= len(o.Params) {
		return o.Params, n == len(o.Params)
	}
	last := o.Params[len(o.Params)-1:]
	return slices.Concat(o.Params, slices.Repeat(last, n-len(o.Params))), true
}

func castConstants(args []Argument, params []vec.Type) []*vec.Value {
	constants := make([]*vec.Value, len(args))
	for i, arg := range args {
		if arg.Constant == nil {
			continue
		}
		// A constant that cannot be cast fails again, and is reported, when the query runs.
		if value, err := CastValue(*arg.Constant, params[i]); err == nil {
			constants[i] = &value
		}
	}
	return constants
}

func (f *Function) mismatch(args []Argument) error {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = arg.Type.String()
	}
	if f.Usage == "" {
		return fmt.Errorf("%s cannot be applied to %s", f.Name, strings.Join(names, " and "))
	}
	return fmt.Errorf("%s cannot take (%s); its form is %s", f.Name, strings.Join(names, ", "), f.Usage)
}

func types(params ...vec.Type) []vec.Type { return params }

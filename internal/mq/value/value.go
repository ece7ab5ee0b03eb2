// Package value holds mq's values, and the meter that bounds the time and
// memory spent on them.
//
// A program's failure travels as a panic with a [*Failure], and a limit as one
// with a [*Stop]. Package eval turns both into errors, which keeps a check off
// every step of every builtin.
package value

import (
	"fmt"

	"mqdb/internal/mdnode"
)

// Value is nil (None), a bool, a float64, a string, a [Symbol], [Bytes], an
// [Array], a [*Dict], a [*mdnode.Node] or a [*Function]. Values never change.
type Value = any

type (
	// Array is a list of values.
	Array = []Value
	// Symbol is :name.
	Symbol string
	// Bytes is a byte string.
	Bytes string
)

// Function is a closure, or a builtin used as a value.
type Function struct {
	Name string
	Arity
	Native bool
	// Call runs with arguments that Arity admits, and does not keep the slice.
	Call func(self Value, args []Value) Value
}

// Arity is how many arguments a function takes.
type Arity struct {
	Required, Optional int
	Variadic           bool
}

// Admits reports whether a call may have n arguments.
func (a Arity) Admits(n int) bool {
	return n >= a.Required && (a.Variadic || n <= a.Required+a.Optional)
}

// Mismatch describes a call of a function with n arguments, which it does not admit.
func (a Arity) Mismatch(name string, n int) string {
	wanted := fmt.Sprint(a.Required)
	if a.Variadic {
		wanted += " or more"
	} else if a.Optional > 0 {
		wanted += fmt.Sprint(" to ", a.Required+a.Optional)
	}
	noun := "arguments"
	if wanted == "1" {
		noun = "argument"
	}
	return fmt.Sprintf("%s takes %s %s, but was given %d", name, wanted, noun, n)
}

// Apply calls f. If it is one argument short, self is the first.
func (f *Function) Apply(self Value, args ...Value) Value {
	if len(args) == f.Required-1 {
		args = append(Array{self}, args...)
	}
	if !f.Admits(len(args)) {
		Fail("%s", f.Mismatch(f.Name, len(args)))
	}
	return f.Call(self, args)
}

// Failure is an error that a program can catch.
type Failure struct{ Message string }

func (f *Failure) Error() string { return f.Message }

// Fail ends the evaluation, up to the nearest try.
func Fail(format string, args ...any) { panic(&Failure{fmt.Sprintf(format, args...)}) }

// Stop ends the evaluation whatever the program tries.
type Stop struct{ Err error }

// TypeName returns what type() gives.
func TypeName(v Value) string {
	switch v := v.(type) {
	case bool:
		return "bool"
	case float64:
		return "number"
	case string:
		return "string"
	case Symbol:
		return "symbol"
	case Bytes:
		return "bytes"
	case Array:
		return "array"
	case *Dict:
		return "dict"
	case *mdnode.Node:
		return "markdown"
	case *Function:
		if v.Native {
			return "native_function"
		}
		return "function"
	default:
		return "None"
	}
}

// Truthy is false for None, false, 0, and an empty string, byte string, array or fragment.
func Truthy(v Value) bool {
	switch v := v.(type) {
	case nil:
		return false
	case bool:
		return v
	case float64:
		return v != 0
	case string:
		return v != ""
	case Bytes:
		return v != ""
	case Array:
		return len(v) > 0
	case *mdnode.Node:
		return v.Kind != mdnode.Fragment || len(v.Children()) > 0
	default:
		return true
	}
}

// ArrayOf returns a slice of strings or nodes as an array.
func ArrayOf[T string | *mdnode.Node](items []T) Array {
	array := make(Array, len(items))
	for i, item := range items {
		array[i] = item
	}
	return array
}

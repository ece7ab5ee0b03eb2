package function

import "mqdb/internal/vec"

// The adapters in this file own the loop and the NULLs, so that most functions
// supply only the logic for one row. The result is NULL wherever an argument is.

// number is the Go type of a fixed-width SQL value.
type number interface{ int64 | float64 }

func values[T number](v *vec.Vector) []T {
	if s, ok := any(v.Ints).([]T); ok {
		return s
	}
	s, _ := any(v.Floats).([]T)
	return s
}

// strictResult returns a fixed-width vector that is NULL wherever an argument is.
func strictResult(a *vec.Arena, t vec.Type, n int, args []*vec.Vector) *vec.Vector {
	out := vec.New(a, t, n)
	out.Valid = vec.AllValid(a, args...)
	return out
}

// nullResult is returned by a row function whose result is NULL.
type nullResult struct{}

func (nullResult) Error() string { return "NULL" }

var errNull error = nullResult{}

func isNull(err error) bool {
	_, null := err.(nullResult) //nolint:errorlint // Never wrapped, and checked for every row.
	return null
}

// perRow makes a function with a fixed-width result from its logic for row i.
func perRow[T number](params []vec.Type, result vec.Type, row func(args []*vec.Vector, i int) (T, error)) Overload {
	return Overload{Params: params, Result: result, Kernel: rowKernel(result, row)}
}

func rowKernel[T number](result vec.Type, row func(args []*vec.Vector, i int) (T, error)) Kernel {
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := strictResult(a, result, n, args)
		results := values[T](out)
		for i := range results {
			if out.IsNull(i) {
				continue
			}
			a.Poll()
			value, err := row(args, i)
			// A NaN would break sorting and grouping, and SQL has NULL for it.
			if isNull(err) || value != value { //nolint:gocritic // The NaN test for a type parameter.
				out.SetNull(a, i)
				continue
			}
			if err != nil {
				return nil, err
			}
			results[i] = value
		}
		return out, nil
	}
}

// textRow appends the result for row i to dst.
type textRow func(dst []byte, args []*vec.Vector, i int) ([]byte, error)

// perTextRow makes a function with a text or JSON result from its logic for one row.
func perTextRow(params []vec.Type, result vec.Type, row textRow) Overload {
	return Overload{Params: params, Result: result, Kernel: textKernel(result, row)}
}

func textKernel(result vec.Type, row textRow) Kernel {
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		valid := vec.AllValid(a, args...)
		out := vec.NewText(a, result, n)
		for i := range n {
			if valid != nil && !valid.Get(i) {
				out.AddNull()
				continue
			}
			a.Poll()
			data, err := row(out.Data, args, i)
			switch {
			case err == nil:
				out.Data = data
				out.End()
			case isNull(err):
				out.AddNull()
			default:
				return nil, err
			}
		}
		return out.Finish(), nil
	}
}

// measure makes an integer function of one text that cannot fail.
func measure(f func(string) int) Overload {
	kernel := func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, text := strictResult(a, vec.Int, n, args), args[0]
		for i := range out.Ints {
			out.Ints[i] = int64(f(text.Text(i)))
		}
		return out, nil
	}
	return Overload{Params: types(vec.Text), Result: vec.Int, Kernel: kernel}
}

// transform makes a text function of one text that cannot fail.
func transform(f func(dst []byte, s string) []byte) Overload {
	return perTextRow(types(vec.Text), vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		return f(dst, args[0].Text(i)), nil
	})
}

func identity(_ *vec.Arena, _ int, args []*vec.Vector) (*vec.Vector, error) { return args[0], nil }

func variadic(overload Overload) Overload {
	overload.variadic = true
	return overload
}

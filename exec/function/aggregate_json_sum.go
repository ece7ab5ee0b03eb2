package function

import (
	"math"
	"strconv"
	"strings"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

func sumOfJSON(args []Argument) (Overload, error) {
	if len(args) != 1 || args[0].Type != vec.JSON {
		return Overload{}, errNoRule
	}
	return Overload{Params: types(vec.JSON), Result: vec.JSON, Accumulate: func(budget *vec.Budget) Accumulator {
		return &jsonSum{ints: intSum{counter: counter{budget: budget}}, floats: floatSum{counter: counter{budget: budget}}}
	}}, nil
}

// jsonSum keeps integers apart from other numbers, since only the values tell which kind the total is.
type jsonSum struct {
	ints   intSum
	floats floatSum
}

func (s *jsonSum) Resize(n int) {
	s.ints.Resize(n)
	s.floats.Resize(n)
}

func (s *jsonSum) Add(groups []int32, args []*vec.Vector) {
	for i, group := range groups {
		text := args[0].Text(i)
		if text == "true" || text == "false" {
			s.ints.add(group, 0, uint64(vec.Bit(text == "true")), 1)
			continue
		}
		if text = strings.TrimSpace(strings.Trim(text, `"`)); !looksNumeric(text) {
			continue
		}
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			s.ints.add(group, uint64(n>>63), uint64(n), 1)
		} else if f, ok := parseFloat(text); ok {
			s.floats.add(group, f, 1)
		}
	}
}

func (s *jsonSum) Merge(other Accumulator, from, to []int32) {
	o := other.(*jsonSum)
	s.ints.Merge(&o.ints, from, to)
	s.floats.Merge(&o.floats, from, to)
}

func (s *jsonSum) Result(a *vec.Arena) (*vec.Vector, error) {
	ints, err := s.ints.Result(a)
	if err != nil {
		return nil, err
	}
	floats, err := s.floats.Result(a)
	if err != nil {
		return nil, err
	}
	out := vec.NewText(a, vec.JSON, ints.Len)
	for group, whole := range ints.Ints {
		switch total := floats.Floats[group] + float64(whole); {
		case math.IsInf(total, 0):
			return nil, errDoubleOverflow
		case !floats.IsNull(group):
			out.Data = jsontext.AppendFloat(out.Data, total)
			out.End()
		case !ints.IsNull(group):
			out.Data = strconv.AppendInt(out.Data, whole, 10)
			out.End()
		default:
			out.AddNull()
		}
	}
	return out.Finish(), nil
}

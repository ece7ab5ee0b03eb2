package function

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func embeddingFunctions() []Function {
	return []Function{
		{
			Name: "vec_distance_l2", Usage: "vec_distance_l2(vector, vector)", Help: "The Euclidean distance.",
			generic: ofEmbeddings(func(x, y string) float64 { return math.Sqrt(simd.SquaredDistance(x, y)) }),
		},
		{
			Name: "vec_distance_cosine", Usage: "vec_distance_cosine(vector, vector)",
			Help: "1 less the cosine of the angle between them, from 0 to 2. NULL if either is all zeros.", generic: ofEmbeddings(cosineDistance),
		},
		{Name: "vec_dot", Usage: "vec_dot(vector, vector)", Help: "The dot product, which is greatest for the most alike.", generic: ofEmbeddings(simd.Dot)},
	}
}

func cosineDistance(x, y string) float64 {
	xy, xx, yy := simd.Products(x, y)
	return 1 - min(max(xy/math.Sqrt(xx*yy), -1), 1)
}

// ofEmbeddings resolves a measure of two vectors. A side that is text, JSON or bytes takes the other's dimension.
func ofEmbeddings(measure func(x, y string) float64) rule {
	return func(args []Argument) (Overload, error) {
		if len(args) != 2 || !spellsEmbedding(args[0].Type) || !spellsEmbedding(args[1].Type) {
			return Overload{}, errNoRule
		}
		t := embeddingType(args)
		if t == vec.Null {
			return Overload{Params: ownTypes(args), Result: vec.Float, Kernel: parsingBoth(measure)}, nil
		}
		for _, arg := range args {
			// A wrong constant is an error even where there are no rows.
			if arg.Constant != nil {
				if _, err := CastValue(*arg.Constant, t); err != nil {
					return Overload{}, err
				}
			}
		}
		return perRow(types(t, t), vec.Float, func(args []*vec.Vector, i int) (float64, error) {
			return measure(args[0].Text(i), args[1].Text(i)), nil
		}), nil
	}
}

func spellsEmbedding(t vec.Type) bool {
	return t.IsEmbedding() || t.IsString() || t == vec.Blob || t == vec.Null
}

// embeddingType returns the type of the first VECTOR, or else of the first constant that spells one, or else Null.
func embeddingType(args []Argument) vec.Type {
	for _, arg := range args {
		if arg.Type.IsEmbedding() {
			return arg.Type
		}
	}
	for _, arg := range args {
		if arg.Constant != nil && !arg.Constant.Null {
			if elements, err := appendEmbedding(nil, arg.Type, arg.Constant.Text); err == nil {
				return vec.EmbeddingOf(len(elements) / 4)
			}
		}
	}
	return vec.Null
}

// parsingBoth serves two columns whose dimension only their values tell.
func parsingBoth(measure func(x, y string) float64) Kernel {
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		var sides [2][]byte
		return rowKernel(vec.Float, func(args []*vec.Vector, i int) (_ float64, err error) {
			for k, arg := range args {
				if sides[k], err = appendEmbedding(sides[k][:0], arg.Type, arg.Text(i)); err != nil {
					return 0, err
				}
			}
			if len(sides[0]) != len(sides[1]) {
				return 0, wrongDimension(len(sides[1])/4, len(sides[0])/4)
			}
			return measure(vec.Borrow(sides[0]), vec.Borrow(sides[1])), nil
		})(a, n, args)
	}
}

func wrongDimension(got, want int) error {
	return fmt.Errorf("a vector has dimension %d where %d is needed", got, want)
}

func castToEmbedding(from, to vec.Type, lenient bool) (Kernel, error) {
	switch {
	case from.IsEmbedding() && !lenient:
		return nil, wrongDimension(from.Dimension(), to.Dimension())
	case !spellsEmbedding(from):
		return nil, noCast(from, to)
	}
	eachRow := textKernel(to, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		out, err := appendEmbedding(dst, from, args[0].Text(i))
		if err == nil && len(out)-len(dst) != to.Width() {
			err = wrongDimension((len(out)-len(dst))/4, to.Dimension())
		}
		return out, nullIf(lenient, err)
	})
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		if !args[0].Const || n <= 1 {
			return eachRow(a, n, args)
		}
		// The text of a long vector is more than the planner folds, and a subquery's is not known to it.
		value, err := eachRow.Once(a, args[0].Value(0))
		return vec.Repeat(a, value, n), err
	}, nil
}

var (
	errNotFinite = errors.New("the numbers of a vector are finite, and within ±3.4e38")
	errNoFloats  = errors.New("the bytes of a vector are four for each dimension")
	errDimension = errors.New("the dimension of a vector is from 1 to 65535")
)

// appendEmbedding appends the VECTOR, of whatever dimension, that a value of another type spells.
func appendEmbedding(dst []byte, from vec.Type, value string) (out []byte, err error) {
	if from.IsString() {
		out, err = parseEmbedding(dst, value)
	} else {
		out, err = copyEmbedding(dst, value)
	}
	if dimension := (len(out) - len(dst)) / 4; err == nil && (dimension < 1 || dimension > vec.MaxDimension) {
		err = errDimension
	}
	return out, err
}

func copyEmbedding(dst []byte, bytes string) (_ []byte, err error) {
	if len(bytes)%4 != 0 {
		return nil, errNoFloats
	}
	for i := range len(bytes) / 4 {
		var finite bool
		if dst, finite = vec.AppendElement(dst, vec.Element(bytes, i)); !finite {
			return nil, errNotFinite
		}
	}
	return dst, nil
}

// parseEmbedding reads numbers between square brackets, with commas between them.
func parseEmbedding(dst []byte, text string) ([]byte, error) {
	malformed := func() error { return fmt.Errorf("%s is not a vector, which is written '[1, 2.5, 3]'", preview(text)) }
	list, opens := strings.CutPrefix(strings.TrimSpace(text), "[")
	list, closes := strings.CutSuffix(list, "]")
	if !opens || !closes {
		return nil, malformed()
	}
	for more := strings.TrimSpace(list) != ""; more; {
		var number string
		number, list, more = strings.Cut(list, ",")
		number = strings.TrimSpace(number)
		f, err := strconv.ParseFloat(number, 32)
		if !looksNumeric(number) || err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, malformed()
		}
		var finite bool
		if dst, finite = vec.AppendElement(dst, float32(f)); !finite {
			return nil, errNotFinite
		}
	}
	return dst, nil
}

// Package vectest draws vectors for property tests.
package vectest

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"mqdb/internal/vec"
)

// Type draws one type of each way that values are held.
func Type(t *rapid.T) vec.Type {
	return rapid.SampledFrom([]vec.Type{vec.Int, vec.Float, vec.Text}).Draw(t, "type")
}

// Size draws a number of rows: a few, or enough to make tables grow and sorts change their method.
func Size(t *rapid.T) int {
	return rapid.OneOf(rapid.IntRange(0, 70), rapid.IntRange(0, 3000)).Draw(t, "rows")
}

// Vector draws n rows with repeats, extremes and perhaps NULLs. Text may come as a dictionary.
func Vector(t *rapid.T, of vec.Type, n int) (*vec.Vector, []vec.Value) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) //nolint:gosec // Test data.
	pool := make([]vec.Value, rapid.IntRange(1, n+1).Draw(t, "distinct"))
	nulls := rapid.Bool().Draw(t, "nulls")
	for i := range pool {
		if pool[i] = value(random, of); nulls && random.IntN(8) == 0 {
			pool[i] = vec.NullValue(of)
		}
	}
	rows, values := make([]int32, n), make([]vec.Value, n)
	for i := range rows {
		rows[i] = random.Int32N(int32(len(pool)))
		values[i] = pool[rows[i]]
	}
	if rapid.Bool().Draw(t, "taken") {
		return vec.FromValues(nil, of, pool).Take(nil, rows), values
	}
	return vec.FromValues(nil, of, values), values
}

func value(random *rand.Rand, of vec.Type) vec.Value {
	n := int64(random.Uint64()) >> random.IntN(64)
	pick := random.IntN(16)
	switch of {
	case vec.Int:
		return vec.IntValue([]int64{math.MinInt64, math.MaxInt64, 0, n}[min(pick, 3)])
	case vec.Float:
		return vec.FloatValue([]float64{math.Inf(-1), math.Inf(1), 0, math.Copysign(0, -1), float64(n) / 8}[min(pick, 4)])
	default:
		return vec.TextValue(strings.Repeat("a", pick) + []string{"", "\x00", "é", strconv.FormatInt(n, 10)}[min(random.IntN(8), 3)])
	}
}

// Values returns a vector's rows.
func Values(v *vec.Vector) []vec.Value {
	values := make([]vec.Value, v.Len)
	for i := range values {
		values[i] = v.Value(i)
	}
	return values
}

// Compare orders two values of one type, with NULL first.
func Compare(x, y vec.Value) int {
	return cmp.Or(int(vec.Bit(y.Null)-vec.Bit(x.Null)), cmp.Compare(x.Int, y.Int), cmp.Compare(x.Float, y.Float), cmp.Compare(x.Text, y.Text))
}

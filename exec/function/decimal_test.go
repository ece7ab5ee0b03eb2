package function

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

// randomDecimal favours nines and zeros, which carry and round in the most ways.
func randomDecimal(t *testing.T, r *rand.Rand) (vec.Value, *big.Rat) {
	precision := 1 + r.IntN([]int{9, 20, decimal.MaxDigits}[r.IntN(3)])
	scale, alphabet := r.IntN(precision+1), []string{"0123456789", "9", "09", "05"}[r.IntN(4)]
	digits := []byte(strings.Repeat("0", precision))
	for i := r.IntN(precision) * r.IntN(2); i < precision; i++ {
		digits[i] = alphabet[r.IntN(len(alphabet))]
	}
	text := []string{"0", "-0"}[r.IntN(2)] + string(digits[:precision-scale]) + "." + string(digits[precision-scale:])
	value, err := CastValue(vec.TextValue(text), vec.DecimalOf(precision, scale))
	if err != nil {
		t.Fatal(err)
	}
	exact, _ := new(big.Rat).SetString(text)
	return value, exact
}

// expectDecimal compares a result with the exact one, which big.Rat rounds as DECIMAL does: a half away from zero.
func expectDecimal(t *testing.T, what string, args []vec.Value, result vec.Type, want *big.Rat, got vec.Value, err error) {
	t.Helper()
	rounded, _ := new(big.Rat).SetString(want.FloatString(result.Scale()))
	text := rounded.FloatString(result.Scale())
	whole, _, _ := strings.Cut(strings.TrimLeft(text, "-0"), ".")
	overflows := len(whole) > wholeDigits(result)
	if overflows && result.Precision() < decimal.MaxDigits && what != "cast" {
		t.Errorf("%s of %s is a %s, which is needlessly small for %s", what, quoteAll(args), result, text)
	}
	if overflows != (err != nil) || err == nil && Quote(got) != text {
		t.Errorf("%s of %s as %s = %s, %v; want %s", what, quoteAll(args), result, Quote(got), err, text)
	}
}

func quoteAll(values []vec.Value) (list string) {
	for _, value := range values {
		list += Quote(value) + "::" + value.Type.String() + " "
	}
	return list
}

func TestDecimalsAgreeWithBigRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 38))
	for round := 0; round < 10_000 && !t.Failed(); round++ {
		x, a := randomDecimal(t, r)
		y, b := randomDecimal(t, r)
		if r.IntN(8) == 0 {
			y = vec.IntValue(int64(r.Uint64()) >> r.IntN(64))
			b = big.NewRat(y.Int, 1)
		}
		check := func(name string, want *big.Rat, args ...vec.Value) {
			known := make([]Argument, len(args))
			for i := range args {
				known[i] = Argument{Type: args[i].Type, Constant: &args[i]}
			}
			if overload, err := Lookup(name).Resolve(known); err == nil {
				got, err := callOn(Lookup(name), args, true)
				expectDecimal(t, name, args, overload.Result, want, got, err)
			} else if name != "*" || x.Type.Scale()+y.Type.Scale() <= decimal.MaxDigits {
				t.Errorf("%s of %s: %v", name, quoteAll(args), err)
			}
		}
		floor := func(q *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(q.Num(), q.Denom())) }
		check("+", new(big.Rat).Add(a, b), x, y)
		check("-", new(big.Rat).Sub(b, a), y, x)
		check("*", new(big.Rat).Mul(a, b), x, y)
		if b.Sign() != 0 {
			q := new(big.Rat).Quo(a, b)
			check("/", q, x, y)
			whole := new(big.Rat).SetInt(new(big.Int).Quo(q.Num(), q.Denom()))
			check("%", whole.Sub(a, whole.Mul(whole, b)), x, y)
		}
		check("abs", new(big.Rat).Abs(a), x)
		check("floor", floor(a), x)
		check("ceil", new(big.Rat).Neg(floor(new(big.Rat).Neg(a))), x)
		check("round", a, x, vec.IntValue(r.Int64N(40)))

		cast, err := CastValue(y, x.Type)
		expectDecimal(t, "cast", []vec.Value{y}, x.Type, b, cast, err)
		nearest, _ := a.Float64()
		if got, _ := CastValue(x, vec.Float); got.Float != nearest {
			t.Errorf("%s as a double is %v, want %v", Quote(x), got.Float, nearest)
		}
		keyX, _ := callOn(Lookup("decimal order"), []vec.Value{x}, false)
		keyY, _ := callOn(Lookup("decimal order"), []vec.Value{y}, false)
		if strings.Compare(keyX.Text, keyY.Text) != a.Cmp(b) {
			t.Errorf("the keys of %s are out of order", quoteAll([]vec.Value{x, y}))
		}
		if rounded, _ := new(big.Rat).SetString(Quote(cast)); err == nil && strings.Compare(x.Text, cast.Text)+int(max(min(x.Int-cast.Int, 1), -1)) != a.Cmp(rounded) {
			t.Errorf("%s are held out of order", quoteAll([]vec.Value{x, cast}))
		}
	}
}

// FuzzCastFromText checks that whatever is read as a UUID or a vector is written as text that reads the same.
func FuzzCastFromText(f *testing.F) {
	for _, seed := range []string{"550e8400-e29b-41d4-a716-446655440000", "550E8400E29B41D4A71644665544000", "[1, -0]", "[1e-46,3.4e38]", "[", "[1,]", "[0x1p1,nan]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, to := range []vec.Type{vec.UUID, vec.EmbeddingOf(2)} {
			value, err := CastValue(vec.TextValue(text), to)
			if err != nil {
				continue
			}
			written, _ := CastValue(value, vec.Text)
			if again, err := CastValue(written, to); err != nil || again != value || len(value.Text) != to.Width() {
				t.Errorf("%q is the %s %s, which reads as %s, %v", text, to, written.Text, Quote(again), err)
			}
		}
	})
}

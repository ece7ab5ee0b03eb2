// Package decimal is exact arithmetic on the digits of decimal numbers. The
// scale, which places the point, belongs to a column's type and is passed in.
//
// Nothing here allocates. Arrow's decimal128 multiplies and divides through
// math/big, and has no room for the product of two values.
package decimal

import "math/bits"

// MaxDigits is the most digits that a stored value has.
const MaxDigits = 38

// Int is a 256-bit integer in two's complement, which holds any product of two values of [MaxDigits] digits.
type Int struct{ w0, w1, w2, w3 uint64 }

// FromInt64 returns n.
func FromInt64(n int64) Int { return FromWords(n>>63, uint64(n)) }

// FromWords returns the 128-bit integer with these halves.
func FromWords(high int64, low uint64) Int {
	return Int{low, uint64(high), uint64(high >> 63), uint64(high >> 63)}
}

// Words returns the halves of the low 128 bits.
func (x Int) Words() (high int64, low uint64) { return int64(x.w1), x.w0 }

// Int64 returns the low 64 bits, and whether they are all of x.
func (x Int) Int64() (int64, bool) { return int64(x.w0), x == FromInt64(int64(x.w0)) }

// IsZero reports whether x is 0.
func (x Int) IsZero() bool { return x == Int{} }

// IsNegative reports whether x is below 0.
func (x Int) IsNegative() bool { return int64(x.w3) < 0 }

// Add returns x + y.
func (x Int) Add(y Int) Int {
	w0, carry := bits.Add64(x.w0, y.w0, 0)
	w1, carry := bits.Add64(x.w1, y.w1, carry)
	w2, carry := bits.Add64(x.w2, y.w2, carry)
	return Int{w0, w1, w2, x.w3 + y.w3 + carry}
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	w0, borrow := bits.Sub64(x.w0, y.w0, 0)
	w1, borrow := bits.Sub64(x.w1, y.w1, borrow)
	w2, borrow := bits.Sub64(x.w2, y.w2, borrow)
	return Int{w0, w1, w2, x.w3 - y.w3 - borrow}
}

// Neg returns -x.
func (x Int) Neg() Int { return Int{}.Sub(x) }

// Abs returns x without its sign.
func (x Int) Abs() Int { return x.negatedIf(x.IsNegative()) }

func (x Int) negatedIf(negate bool) Int {
	if negate {
		return x.Neg()
	}
	return x
}

func (x Int) less(y Int) bool { return x.Sub(y).IsNegative() }

// Mul returns x * y, where each has at most [MaxDigits] digits.
func (x Int) Mul(y Int) Int {
	a, b := x.Abs(), y.Abs()
	product, _ := a.times(b.w0)
	if b.w1 != 0 {
		upper, _ := a.times(b.w1)
		product = product.Add(Int{0, upper.w0, upper.w1, upper.w2})
	}
	return product.negatedIf(x.IsNegative() != y.IsNegative())
}

// times multiplies an x that is not negative.
func (x Int) times(m uint64) (product Int, fits bool) {
	h0, l0 := bits.Mul64(x.w0, m)
	h1, l1 := bits.Mul64(x.w1, m)
	h2, l2 := bits.Mul64(x.w2, m)
	h3, l3 := bits.Mul64(x.w3, m)
	w1, carry := bits.Add64(l1, h0, 0)
	w2, carry := bits.Add64(l2, h1, carry)
	w3, carry := bits.Add64(l3, h2, carry)
	return Int{l0, w1, w2, w3}, h3|carry|w3>>63 == 0
}

// wordDigits is the most digits that always fit in 64 bits.
const wordDigits = 19

var wordPowers = [wordDigits + 1]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// power returns 10 to the n, for n up to [MaxDigits].
func power(n int) Int {
	if n <= wordDigits {
		return Int{w0: wordPowers[n]}
	}
	high, low := bits.Mul64(wordPowers[n-wordDigits], wordPowers[wordDigits])
	return Int{w0: low, w1: high}
}

// Fits reports whether x has at most so many digits, up to [MaxDigits].
func (x Int) Fits(digits int) bool { return x.Abs().less(power(digits)) }

// Raise appends n zeros to x. That always fits if neither x nor n is past [MaxDigits] digits.
func (x Int) Raise(n int) (_ Int, fits bool) {
	if n == 0 {
		return x, true
	}
	size := x.Abs()
	for fits = true; n > 0 && fits; n -= wordDigits {
		size, fits = size.times(wordPowers[min(n, wordDigits)])
	}
	return size.negatedIf(x.IsNegative()), fits
}

// Rounding says where a quotient goes that is not whole.
type Rounding uint8

// The ways to round.
const (
	Nearest Rounding = iota // a half goes away from zero
	TowardZero
	Down
	Up
)

// Lower drops the last n digits of an x that has at most [MaxDigits].
func (x Int) Lower(n int, mode Rounding) Int {
	if n > MaxDigits {
		return x.Div(Int{w3: 1}, mode)
	}
	return x.Div(power(n), mode)
}

// Div returns x / y, for a y that is not zero.
func (x Int) Div(y Int, mode Rounding) Int {
	divisor, negative := y.Abs(), x.IsNegative() != y.IsNegative()
	quotient, rest := divide(x.Abs(), divisor)
	if !rest.IsZero() && (mode == Nearest && !rest.less(divisor.Sub(rest)) || mode == Down && negative || mode == Up && !negative) {
		quotient = quotient.Add(Int{w0: 1})
	}
	return quotient.negatedIf(negative)
}

// Rem returns the remainder of x / y with the sign of x, for a y that is not zero.
func (x Int) Rem(y Int) Int {
	_, rest := divide(x.Abs(), y.Abs())
	return rest.negatedIf(x.IsNegative())
}

// divide takes numbers that are not negative. A divisor of several words is rare, and goes bit by bit.
func divide(x, y Int) (quotient, rest Int) {
	if y.w1|y.w2|y.w3 == 0 {
		quotient, rest.w0 = x.divideByWord(y.w0)
		return quotient, rest
	}
	steps := 0
	for ; !x.less(y); steps++ {
		y = y.Add(y)
	}
	for ; steps > 0; steps-- {
		y = Int{y.w0>>1 | y.w1<<63, y.w1>>1 | y.w2<<63, y.w2>>1 | y.w3<<63, y.w3 >> 1}
		if quotient = quotient.Add(quotient); !x.less(y) {
			x, quotient.w0 = x.Sub(y), quotient.w0|1
		}
	}
	return quotient, x
}

func (x Int) divideByWord(y uint64) (quotient Int, rest uint64) {
	if x.w1|x.w2|x.w3 != 0 {
		quotient.w3, rest = x.w3/y, x.w3%y
		quotient.w2, rest = bits.Div64(rest, x.w2, y)
		quotient.w1, rest = bits.Div64(rest, x.w1, y)
	}
	quotient.w0, rest = bits.Div64(rest, x.w0, y)
	return quotient, rest
}

package decimal

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
	"unsafe"
)

// mostText is room for the sign, the point and the digits of any [Int].
const mostText = 80

// Append appends x with scale digits after the point.
func (x Int) Append(dst []byte, scale int) []byte {
	if x.IsNegative() {
		dst = append(dst, '-')
	}
	var buffer [mostText]byte
	at := len(buffer)
	for size := x.Abs(); !size.IsZero(); {
		var word uint64
		size, word = size.divideByWord(wordPowers[wordDigits])
		for end := at - wordDigits; word > 0 || at > end && !size.IsZero(); word /= 10 {
			at--
			buffer[at] = '0' + byte(word%10)
		}
	}
	point := len(buffer) - scale
	for ; at >= point; at-- {
		buffer[at-1] = '0'
	}
	if dst = append(dst, buffer[at:point]...); scale > 0 {
		dst = append(append(dst, '.'), buffer[point:]...)
	}
	return dst
}

// Float returns the double that is nearest to x at a scale.
func (x Int) Float(scale int) float64 {
	// Up to these a double is exact, so the division rounds only once.
	const exactInteger, exactPower = 1 << 53, 22
	if n, small := x.Int64(); small && -exactInteger <= n && n <= exactInteger && scale <= exactPower {
		return float64(n) / math.Pow10(scale)
	}
	var buffer [mostText]byte
	f, _ := strconv.ParseFloat(view(x.Append(buffer[:0], scale)), 64)
	return f
}

// FromFloat returns the number that f is written as, rounded to a scale, if it has at most [MaxDigits] digits then.
func FromFloat(f float64, scale int) (_ Int, fits bool) {
	var buffer [32]byte
	written, ok := Scan(view(strconv.AppendFloat(buffer[:0], f, 'e', -1, 64)))
	x, fits := written.At(scale)
	return x, ok && fits
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Written is a number in text, taken apart.
type Written struct {
	negative        bool
	whole, fraction string
	exponent        int
}

// Scan reads digits with an optional sign, point and exponent.
func Scan(s string) (w Written, ok bool) {
	w.negative, s = cutSign(s)
	if w.whole, s = cutDigits(s); strings.HasPrefix(s, ".") {
		w.fraction, s = cutDigits(s[1:])
	}
	ok = w.whole != "" || w.fraction != ""
	if s != "" && s[0]|0x20 == 'e' {
		// No text is long enough for its digits to make up for an exponent past this.
		const farthest = 1 << 27
		negative, digits := cutSign(s[1:])
		digits, s = cutDigits(digits)
		for i := range len(digits) {
			w.exponent = min(10*w.exponent+int(digits[i]-'0'), farthest)
		}
		if ok = ok && digits != ""; negative {
			w.exponent = -w.exponent
		}
	}
	w.whole = strings.TrimLeft(w.whole, "0")
	return w, ok && s == ""
}

func cutSign(s string) (negative bool, rest string) {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[0] == '-', s[1:]
	}
	return false, s
}

func cutDigits(s string) (digits, rest string) {
	n := 0
	for n < len(s) && s[n]-'0' <= 9 {
		n++
	}
	return s[:n], s[n:]
}

// Size returns a precision and a scale that hold the number as it is written.
func (w Written) Size() (precision, scale int) {
	scale = max(len(w.fraction)-w.exponent, 0)
	return max(max(len(w.whole)+w.exponent, 0)+scale, 1), scale
}

// At returns the number rounded to a scale, a half going away from zero, if it has at most [MaxDigits] digits then.
func (w Written) At(scale int) (x Int, fits bool) {
	kept, written := len(w.whole)+w.exponent+scale, len(w.whole)+len(w.fraction)
	for i := 0; i < min(kept, written); {
		var word uint64
		n := min(wordDigits, min(kept, written)-i)
		for end := i + n; i < end; i++ {
			word = 10*word + w.digit(i)
		}
		x, _ = x.Raise(n)
		if x = x.Add(Int{w0: word}); !x.Fits(MaxDigits) {
			return Int{}, false
		}
	}
	if 0 <= kept && kept < written && w.digit(kept) >= 5 {
		x = x.Add(Int{w0: 1})
	}
	x, fits = x.Raise(min(max(kept-written, 0), MaxDigits+1))
	return x.negatedIf(w.negative), fits && x.Fits(MaxDigits)
}

func (w Written) digit(i int) uint64 {
	if i < len(w.whole) {
		return uint64(w.whole[i] - '0')
	}
	return uint64(w.fraction[i-len(w.whole)] - '0')
}

const signBit = 1 << 63

// AppendKey appends the low 128 bits as 16 bytes that sort as the numbers do.
func (x Int) AppendKey(dst []byte) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, x.w1^signBit), x.w0)
}

// AppendLongKey is [Int.AppendKey] for all 256 bits.
func (x Int) AppendLongKey(dst []byte) []byte {
	dst = Int{w0: x.w2, w1: x.w3}.AppendKey(dst)
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, x.w1), x.w0)
}

// FromKey reads what [Int.AppendKey] wrote. Text of another length, such as a NULL's, is 0.
func FromKey(key string) Int {
	if len(key) != 16 {
		return Int{}
	}
	return FromWords(int64(binary.BigEndian.Uint64([]byte(key[:8]))^signBit), binary.BigEndian.Uint64([]byte(key[8:])))
}

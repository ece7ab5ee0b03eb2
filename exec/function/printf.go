package function

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"mqdb/internal/decimal"
	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func printfFunctions() []Function {
	return []Function{{
		Name: "printf", Usage: "printf(format, value, ...)",
		Help:    "The values laid out by %s, %d, %x, %o, %f, %e and %g, with a width, a precision and the flags - + 0 , and space.",
		generic: resolvePrintf,
	}}
}

func resolvePrintf(args []Argument) (Overload, error) {
	if len(args) == 0 {
		return Overload{}, errNoRule
	}
	params := ownTypes(args)
	params[0] = vec.Text
	return compiledTextRow(params, vec.Text, compilerOf(0, parsePrintf), printf), nil
}

// conversion is the text before a %, and what the % asks for. The last one of a format has no verb.
type conversion struct {
	before, flags    string
	width, precision int64
	verb             byte
}

func parsePrintf(format string) ([]conversion, error) {
	var conversions []conversion
	for rest, found := format, true; found; {
		c := conversion{precision: -1}
		if c.before, rest, found = strings.Cut(rest, "%"); found {
			c.flags, rest = cutRun(rest, "-+0, ")
			c.width, rest = cutCount(rest)
			if strings.HasPrefix(rest, ".") {
				c.precision, rest = cutCount(rest[1:])
			}
			if _, rest = cutRun(rest, "l"); rest == "" || strings.IndexByte("%sdixXofeEgG", rest[0]) < 0 {
				return nil, fmt.Errorf("the format %s has a %% that is not %%s, %%d, %%x, %%o, %%f, %%e, %%g or %%%%", preview(format))
			}
			c.verb, rest = rest[0], rest[1:]
		}
		conversions = append(conversions, c)
	}
	return conversions, nil
}

func cutRun(s, set string) (run, rest string) {
	rest = strings.TrimLeft(s, set)
	return s[:len(s)-len(rest)], rest
}

// cutCount reads leading digits. Too many give the largest integer, which no budget affords.
func cutCount(s string) (int64, string) {
	digits, rest := cutRun(s, "0123456789")
	n, _ := strconv.ParseInt(digits, 10, 64)
	return n, rest
}

func printf(s *scratch, conversions []conversion, dst []byte, args []*vec.Vector, i int) (_ []byte, err error) {
	args = args[1:]
	for k := range conversions {
		c := &conversions[k]
		dst = append(dst, c.before...)
		switch {
		case c.verb == 0:
		case c.verb == '%':
			dst = append(dst, '%')
		case len(args) == 0:
			return nil, errors.New("the format of printf asks for more values than it was given")
		default:
			if dst, err = c.write(s, dst, args[0], i); err != nil {
				return nil, err
			}
			args = args[1:]
		}
	}
	return dst, nil
}

func (c *conversion) has(flag byte) bool { return strings.IndexByte(c.flags, flag) >= 0 }

func (c *conversion) write(s *scratch, dst []byte, v *vec.Vector, i int) (_ []byte, err error) {
	sign := ""
	if c.verb == 's' {
		if s.bytes = appendText(s.bytes[:0], v, i); c.precision >= 0 {
			s.bytes = s.bytes[:boundary(vec.Borrow(s.bytes), c.precision)]
		}
	} else if sign, err = c.number(s, v, i); err != nil {
		return nil, err
	}
	body := vec.Borrow(s.bytes)
	missing := c.width - int64(len(sign)+simd.RuneCount(body))
	switch {
	case c.has('-'):
		return s.appendRepeated(s.add(append(dst, sign...), body), " ", missing), nil
	case c.has('0') && c.verb != 's':
		return s.add(s.appendRepeated(append(dst, sign...), "0", missing), body), nil
	default:
		return s.add(append(s.appendRepeated(dst, " ", missing), sign...), body), nil
	}
}

// number leaves the digits of row i in the scratch, and returns its sign.
func (c *conversion) number(s *scratch, v *vec.Vector, i int) (sign string, err error) {
	var negative bool
	if strings.IndexByte("dixXo", c.verb) >= 0 {
		negative, err = c.integer(s, v, i)
	} else {
		negative, err = c.double(s, v, i)
	}
	if c.has(',') && strings.IndexByte("dif", c.verb) >= 0 {
		whole, _ := cutRun(vec.Borrow(s.bytes), "0123456789")
		for at := len(whole) - 3; at > 0; at -= 3 {
			s.bytes = slices.Insert(s.bytes, at, ',')
		}
	}
	switch {
	case negative:
		return "-", err
	case c.has('+'):
		return "+", err
	case c.has(' '):
		return " ", err
	default:
		return "", err
	}
}

func (c *conversion) integer(s *scratch, v *vec.Vector, i int) (negative bool, err error) {
	var n int64
	switch v.Type {
	case vec.Int, vec.Bool:
		n = v.Ints[i]
	case vec.Float:
		n, err = truncateToInt(v.Floats[i])
	default:
		n, err = reread(s, v, i, parseInt)
	}
	size, base := uint64(n), 10
	switch {
	case c.verb == 'o':
		base = 8
	case c.verb == 'x' || c.verb == 'X':
		base = 16
	case n < 0:
		size, negative = -size, true
	}
	var buffer [64]byte
	digits := strconv.AppendUint(buffer[:0], size, base)
	if c.verb == 'X' {
		raiseASCII(digits)
	}
	const mostDigits = 1000
	s.bytes = append(s.appendRepeated(s.bytes[:0], "0", min(c.precision, mostDigits)-int64(len(digits))), digits...)
	return negative, err
}

func (c *conversion) double(s *scratch, v *vec.Vector, i int) (negative bool, err error) {
	precision := c.precision
	if precision < 0 {
		precision = 6
	}
	if scale := v.Type.Scale(); v.Type.IsDecimal() && c.verb == 'f' {
		kept := int(min(precision, int64(scale)))
		digits := v.Decimal(i).Lower(scale-kept, decimal.Nearest)
		if s.bytes = digits.Abs().Append(s.bytes[:0], kept); kept == 0 && precision > 0 {
			s.bytes = append(s.bytes, '.')
		}
		s.bytes = s.appendRepeated(s.bytes, "0", precision-int64(kept))
		return digits.IsNegative(), nil
	}
	var f float64
	switch v.Type {
	case vec.Int, vec.Bool:
		f = float64(v.Ints[i])
	case vec.Float:
		f = v.Floats[i]
	default:
		f, err = reread(s, v, i, parseFloat)
	}
	s.bytes = strconv.AppendFloat(s.grow(s.bytes[:0], precision, 1), math.Abs(f), c.verb, int(precision), 64)
	if math.IsInf(f, 0) {
		s.bytes = append(s.bytes[:0], "Inf"...)
	}
	return f < 0, err
}

// reread takes a number from the text of row i.
func reread[T number](s *scratch, v *vec.Vector, i int, parse func(string) (T, bool)) (T, error) {
	s.bytes = appendText(s.bytes[:0], v, i)
	n, ok := parse(strings.TrimSpace(vec.Borrow(s.bytes)))
	switch {
	case ok:
		return n, nil
	case v.Type == vec.JSON:
		return 0, errNull
	default:
		return 0, fmt.Errorf("printf cannot write %s as a number", preview(string(s.bytes)))
	}
}

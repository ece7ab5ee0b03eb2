package vec

import (
	"fmt"

	"mqdb/internal/decimal"
)

// Type is a SQL type. Its low byte is its [Type.Kind], and the rest holds a
// DECIMAL's precision and scale or a VECTOR's dimension. Stores keep these numbers.
type Type uint32

// The kinds of type. All but the last two are types as they stand.
const (
	Null      Type = iota // of an untyped NULL; held in Ints
	Bool                  // 0 or 1 in Ints
	Int                   // in Ints
	Float                 // in Floats
	Text                  // UTF-8 in Offsets and Data
	JSON                  // compact JSON text, held like Text
	Date                  // days since 1970 in Ints
	DateTime              // microseconds since 1970, with no time zone, in Ints
	Timestamp             // microseconds since 1970 in UTC, in Ints
	Blob                  // any bytes, held like Text
	UUID                  // 16 bytes, held like Text
	Decimal               // the digits without the point: up to 18 in Ints, and more as 16 bytes that sort as they do
	Embedding             // VECTOR: finite little-endian float32s, never -0, held like Text
)

// MaxDimension is the most numbers in a VECTOR.
const MaxDimension = 65535

// narrowPrecision is the most digits of a DECIMAL that is held in Ints.
const narrowPrecision = 18

// UUIDSize is the number of bytes in a UUID.
const UUIDSize = 16

var typeNames = [...]string{"NULL", "BOOLEAN", "INTEGER", "DOUBLE", "TEXT", "JSON", "DATE", "DATETIME", "TIMESTAMP", "VARBINARY", "UUID"}

// DecimalOf returns DECIMAL(precision, scale).
func DecimalOf(precision, scale int) Type { return Decimal | Type(precision)<<8 | Type(scale)<<16 }

// EmbeddingOf returns VECTOR(dimension).
func EmbeddingOf(dimension int) Type { return Embedding | Type(dimension)<<8 }

// Kind returns the type without its parameters.
func (t Type) Kind() Type { return t & 0xff }

// Precision returns the number of digits of a DECIMAL.
func (t Type) Precision() int { return int(t >> 8 & 0xff) }

// Scale returns the number of a DECIMAL's digits that follow the point. That of any other type is 0.
func (t Type) Scale() int {
	if !t.IsDecimal() {
		return 0
	}
	return int(t >> 16)
}

// Dimension returns the number of elements of a VECTOR.
func (t Type) Dimension() int { return int(t >> 8) }

// IsValid reports whether a number is a type.
func (t Type) IsValid() bool {
	switch t.Kind() {
	case Decimal:
		return t.Precision() >= max(1, t.Scale()) && t.Precision() <= decimal.MaxDigits
	case Embedding:
		return t.Dimension() >= 1 && t.Dimension() <= MaxDimension
	default:
		return t < Decimal
	}
}

// String returns the type's name in SQL.
func (t Type) String() string {
	switch t.Kind() {
	case Decimal:
		return fmt.Sprintf("DECIMAL(%d,%d)", t.Precision(), t.Scale())
	case Embedding:
		return fmt.Sprintf("VECTOR(%d)", t.Dimension())
	default:
		return typeNames[t]
	}
}

// IsText reports whether the type's values are held in Offsets and Data.
func (t Type) IsText() bool {
	return t.IsString() || t >= Blob && (!t.IsDecimal() || t.Precision() > narrowPrecision)
}

// IsString reports whether the type's values are UTF-8.
func (t Type) IsString() bool { return t == Text || t == JSON }

// Width returns the number of bytes in each value that is not NULL, for a type held like Text. It is 0 if they vary.
func (t Type) Width() int {
	switch {
	case t == UUID:
		return UUIDSize
	case t.IsDecimal() && t.IsText():
		return 16
	case t.IsEmbedding():
		return 4 * t.Dimension()
	default:
		return 0
	}
}

// IsNumeric reports whether the type is BOOLEAN, INTEGER or DOUBLE.
func (t Type) IsNumeric() bool { return t == Bool || t == Int || t == Float }

// IsDecimal reports whether the type is a DECIMAL of any size.
func (t Type) IsDecimal() bool { return t.Kind() == Decimal }

// IsEmbedding reports whether the type is a VECTOR of any dimension.
func (t Type) IsEmbedding() bool { return t.Kind() == Embedding }

// IsTemporal reports whether the type is a date or a time.
func (t Type) IsTemporal() bool { return t == Date || t == DateTime || t == Timestamp }

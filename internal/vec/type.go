package vec

// Type is a SQL type.
type Type uint8

// The SQL types.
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
)

var typeNames = [...]string{"NULL", "BOOLEAN", "INTEGER", "DOUBLE", "TEXT", "JSON", "DATE", "DATETIME", "TIMESTAMP"}

// String returns the type's name in SQL.
func (t Type) String() string { return typeNames[t] }

// IsText reports whether the type's values are held in Offsets and Data.
func (t Type) IsText() bool { return t == Text || t == JSON }

// IsNumeric reports whether the type takes part in arithmetic as it is.
func (t Type) IsNumeric() bool { return t == Bool || t == Int || t == Float }

// IsTemporal reports whether the type is a date or a time.
func (t Type) IsTemporal() bool { return t == Date || t == DateTime || t == Timestamp }

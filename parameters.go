package mqdb

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"
	"unicode/utf8"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

func parameters(args []any) ([]vec.Value, error) {
	values := make([]vec.Value, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = parameter(arg); err != nil {
			return nil, fmt.Errorf("parameter %d: %w", i+1, err)
		}
	}
	return values, nil
}

func parameter(arg any) (vec.Value, error) {
	switch arg := arg.(type) {
	case nil:
		return vec.NullValue(vec.Null), nil
	case time.Time:
		return vec.Value{Type: vec.Timestamp, Int: arg.UnixMicro()}, nil
	case json.RawMessage:
		return function.CastValue(vec.TextValue(string(arg)), vec.JSON)
	}
	// Going by kind takes named types too.
	switch v := reflect.ValueOf(arg); {
	case v.Kind() == reflect.Bool:
		return vec.BoolValue(v.Bool()), nil
	case v.Kind() == reflect.String && !utf8.ValidString(v.String()):
		return vec.Value{}, errors.New("the text is not valid UTF-8")
	case v.Kind() == reflect.String:
		return vec.TextValue(v.String()), nil
	case isSliceOf(v, reflect.Uint8, reflect.Float32, reflect.Float64) && v.IsNil():
		return vec.NullValue(vec.Null), nil
	case isSliceOf(v, reflect.Uint8):
		return vec.Value{Type: vec.Blob, Text: string(v.Bytes())}, nil
	case isSliceOf(v, reflect.Float32, reflect.Float64):
		return embedding(v)
	case v.CanInt():
		return vec.IntValue(v.Int()), nil
	case v.CanUint() && v.Uint() > math.MaxInt64:
		return vec.Value{}, fmt.Errorf("%d overflows an INTEGER", v.Uint())
	case v.CanUint():
		return vec.IntValue(int64(v.Uint())), nil
	case v.CanFloat() && math.IsNaN(v.Float()):
		return vec.NullValue(vec.Float), nil
	case v.CanFloat():
		return vec.FloatValue(v.Float()), nil
	default:
		return vec.Value{}, fmt.Errorf("SQL has no type for a %T", arg)
	}
}

func isSliceOf(v reflect.Value, kinds ...reflect.Kind) bool {
	return v.Kind() == reflect.Slice && slices.Contains(kinds, v.Type().Elem().Kind())
}

// embedding returns a slice of floats as a VECTOR.
func embedding(floats reflect.Value) (vec.Value, error) {
	if floats.Len() < 1 || floats.Len() > vec.MaxDimension {
		return vec.Value{}, fmt.Errorf("the dimension of a vector is from 1 to %d, and not %d", vec.MaxDimension, floats.Len())
	}
	elements := make([]byte, 0, 4*floats.Len())
	for i := range floats.Len() {
		var finite bool
		if elements, finite = vec.AppendElement(elements, float32(floats.Index(i).Float())); !finite {
			return vec.Value{}, fmt.Errorf("a vector cannot hold %v", floats.Index(i).Float())
		}
	}
	return vec.Value{Type: vec.EmbeddingOf(floats.Len()), Text: vec.Borrow(elements)}, nil
}

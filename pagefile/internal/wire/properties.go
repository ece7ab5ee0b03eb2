package wire

import (
	"math"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/store/codec"
)

// Properties are a u16 count, and then for each a u8 key length, the key, and
// a value: one of these tags and its payload.
const (
	tagNull   = iota // nothing
	tagString        // u32 length, bytes
	tagInt           // i64
	tagFloat         // f64
	tagBool          // u8
	tagArray         // u16 count, values
)

// escape begins a String that holds the JSON of a value which the tags cannot
// express. As a key, it stands for a whole object whose keys do not fit.
const escape = "\x00"

// maxNesting is as deep as a mebibyte of front matter can nest. It bounds the
// decoders' recursion.
const maxNesting = 1 << 19

func appendProperties(dst []byte, properties columnar.Properties) []byte {
	if !keysFit(properties) {
		properties = columnar.Properties{{Key: escape, Value: properties}}
	}
	dst = le.AppendUint16(dst, uint16(len(properties)))
	for _, property := range properties {
		dst = append(append(dst, byte(len(property.Key))), property.Key...)
		dst = appendValue(dst, property.Value)
	}
	return dst
}

func keysFit(properties columnar.Properties) bool {
	for _, property := range properties {
		if len(property.Key) > math.MaxUint8 || strings.HasPrefix(property.Key, escape) {
			return false
		}
	}
	return len(properties) <= math.MaxUint16
}

func appendValue(dst []byte, value any) []byte {
	switch value := value.(type) {
	case nil:
		return append(dst, tagNull)
	case int64:
		return le.AppendUint64(append(dst, tagInt), uint64(value))
	case float64:
		return le.AppendUint64(append(dst, tagFloat), math.Float64bits(value))
	case bool:
		return codec.AppendBool(append(dst, tagBool), value)
	case string:
		if !strings.HasPrefix(value, escape) {
			return append(le.AppendUint32(append(dst, tagString), uint32(len(value))), value...)
		}
	case []any:
		if len(value) <= math.MaxUint16 {
			dst = le.AppendUint16(append(dst, tagArray), uint16(len(value)))
			for _, item := range value {
				dst = appendValue(dst, item)
			}
			return dst
		}
	}
	dst = append(dst, tagString, 0, 0, 0, 0)
	start := len(dst)
	dst = columnar.AppendJSON(append(dst, escape...), value)
	le.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}

func decodeProperties(c *codec.Cursor) columnar.Properties {
	var properties columnar.Properties
	for n := c.U16(); n > 0 && c.Err() == nil; n-- {
		key := string(c.Bytes(int(c.U8())))
		properties = append(properties, columnar.Property{Key: key, Value: decodeValue(c, 0)})
	}
	if len(properties) == 1 && properties[0].Key == escape {
		if whole, ok := properties[0].Value.(columnar.Properties); ok {
			return whole
		}
	}
	return properties
}

func decodeValue(c *codec.Cursor, nesting int) any {
	switch c.U8() {
	case tagNull:
		return nil
	case tagInt:
		return int64(c.U64())
	case tagFloat:
		return math.Float64frombits(c.U64())
	case tagBool:
		return c.Bool()
	case tagString:
		text := string(c.Bytes(int(c.U32())))
		if escaped, ok := strings.CutPrefix(text, escape); ok {
			// Another writer's string may begin with NUL and mean nothing by it.
			if value, err := parseJSON(escaped); err == nil {
				return value
			}
		}
		return text
	case tagArray:
		items := []any{}
		for n := c.U16(); n > 0 && c.Require(nesting < maxNesting); n-- {
			items = append(items, decodeValue(c, nesting+1))
		}
		return items
	default:
		c.Require(false)
		return nil
	}
}

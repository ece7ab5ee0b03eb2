package wire

import (
	"encoding/json"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/store/codec"
)

// parseJSON is the inverse of columnar.AppendJSON. Unlike json.Unmarshal it
// keeps the order of keys, and integers apart from floats.
func parseJSON(text string) (any, error) {
	tokens := json.NewDecoder(strings.NewReader(text))
	tokens.UseNumber()
	value, err := parseValue(tokens, 0)
	if err == nil && tokens.InputOffset() != int64(len(text)) {
		return nil, codec.ErrMalformed
	}
	return value, err
}

func parseValue(tokens *json.Decoder, nesting int) (any, error) {
	token, err := tokens.Token()
	if err != nil || nesting > maxNesting {
		return nil, codec.ErrMalformed
	}
	switch token := token.(type) {
	case json.Number:
		if whole, err := token.Int64(); err == nil {
			return whole, nil
		}
		return token.Float64()
	case json.Delim:
		return parseMembers(tokens, token == '{', nesting+1)
	default:
		return token, nil
	}
}

// parseMembers parses the rest of an array or an object. The decoder gives an
// object as keys and values in turn, and has checked that the keys are strings.
func parseMembers(tokens *json.Decoder, isObject bool, nesting int) (any, error) {
	items := []any{}
	for tokens.More() {
		item, err := parseValue(tokens, nesting)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	if _, err := tokens.Token(); err != nil || !isObject {
		return items, err
	}
	object := make(columnar.Properties, len(items)/2)
	for i := range object {
		object[i].Key, _ = items[2*i].(string)
		object[i].Value = items[2*i+1]
	}
	return object, nil
}

package charset

import (
	"bytes"
	"errors"
	"fmt"

	"golang.org/x/text/encoding/unicode"
)

// Reversible decodes source as [Decode] does, but keeps its byte-order mark and
// line ends. encode turns that text, edited or not, into the file's own bytes.
func Reversible(source []byte, name string) (text string, encode func(string) ([]byte, error), err error) {
	found, err := detect(source, name)
	if err != nil {
		return "", nil, err
	}
	if found.encoding == unicode.UTF8 {
		return string(source), func(text string) ([]byte, error) { return []byte(text), nil }, nil
	}
	encode = func(text string) ([]byte, error) {
		encoded, err := found.encoding.NewEncoder().String(text)
		if err != nil {
			return nil, fmt.Errorf("the new text has a character that the file's encoding, %s, cannot hold", found.name)
		}
		return []byte(found.mark + encoded), nil
	}
	decoded, err := found.encoding.NewDecoder().Bytes(source[len(found.mark):])
	if again, failure := encode(string(decoded)); err != nil || failure != nil || !bytes.Equal(again, source) {
		return "", nil, errors.New("the file has bytes that would change if it were saved as " + found.name)
	}
	return string(decoded), encode, nil
}

// Package charset turns a file's bytes into the one form that the parsers see:
// valid UTF-8 with LF line ends, and no byte-order mark or NUL.
package charset

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Problem is a doubt about a text or, as an error, the reason why there is none.
type Problem struct {
	// Line is 0 when the whole file is meant.
	Line    int
	Message string
	// Binary says that the file is not text at all.
	Binary bool
}

func (p *Problem) Error() string { return p.Message }

func problem(line int, format string, args ...any) *Problem {
	return &Problem{Line: line, Message: fmt.Sprintf(format, args...)}
}

// sniffLength is how far into a file a NUL marks it as binary, as in git.
const sniffLength = 8000

const replacement = string(utf8.RuneError)

// scheme is an encoding, and the byte-order mark that a file starts with, if any.
type scheme struct {
	mark, name string
	encoding   encoding.Encoding
}

var (
	plainUTF8 = scheme{"", "UTF-8", unicode.UTF8}
	guess     = scheme{"", "Windows-1252", charmap.Windows1252}
)

// UTF-32LE comes before UTF-16LE, whose mark it starts with.
var byteOrderMarks = []scheme{
	{"\xEF\xBB\xBF", "UTF-8", unicode.UTF8},
	{"\xFF\xFE\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xFE\xFF", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xFF\xFE", "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xFE\xFF", "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Check returns an error unless name is empty or a known encoding.
func Check(name string) error {
	if name == "" {
		return nil
	}
	_, err := lookUp(name)
	return err
}

func lookUp(name string) (encoding.Encoding, error) {
	for _, label := range []string{name, aliases[name]} {
		if found, err := htmlindex.Get(label); err == nil && found != encoding.Replacement {
			return found, nil
		}
	}
	return nil, problem(0,
		"unknown encoding %q: try a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk", name)
}

// aliases are names in common use that the WHATWG list lacks.
var aliases = map[string]string{
	"latin-1": "latin1", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
	"mac-roman": "macintosh", "macroman": "macintosh", "utf-16-le": "utf-16le", "utf-16-be": "utf-16be",
}

// Decode returns source as text, and may reuse its memory. name is the user's
// encoding, or empty, and option is what messages call the way to give one. The
// warning says that some characters may be wrong.
func Decode(source []byte, name, option string) (text []byte, warning *Problem, err error) {
	if text, warning, err = toUTF8(source, name, option); err != nil {
		return nil, nil, err
	}
	// A tool that adds a mark without looking leaves two.
	text = bytes.TrimLeft(text, "\uFEFF")
	if at := bytes.IndexByte(text, 0); at >= sniffLength {
		text = bytes.ReplaceAll(text, []byte{0}, []byte(replacement))
	} else if at >= 0 {
		return nil, nil, &Problem{
			Binary:  true,
			Message: "a binary file: it holds NUL bytes (for UTF-16 without a byte-order mark, pass " + option + " utf-16le or utf-16be)",
		}
	}
	return unifyLineEnds(text), warning, nil
}

func detect(source []byte, name string) (scheme, error) {
	for _, marked := range byteOrderMarks {
		if bytes.HasPrefix(source, []byte(marked.mark)) {
			return marked, nil
		}
	}
	if name == "" && utf8.Valid(source) {
		return plainUTF8, nil
	} else if name == "" {
		return guess, nil
	}
	named, err := lookUp(name)
	// Other encodings almost never form multi-byte UTF-8 by chance, so a
	// folder may mix the two.
	if err == nil && utf8.Valid(source) && utf8.RuneCount(source) < len(source) && bytes.IndexByte(source, 0) < 0 {
		return plainUTF8, nil
	}
	return scheme{"", name, named}, err
}

func toUTF8(source []byte, name, option string) ([]byte, *Problem, error) {
	found, err := detect(source, name)
	if err != nil {
		return nil, nil, err
	} else if found == plainUTF8 && name == "" {
		return source, nil, nil
	}
	text, warning, err := decodeAs(source[len(found.mark):], found.encoding, found.name)
	if found == guess && name == "" {
		warning = problem(lineAt(source, firstInvalid(source)), "not valid UTF-8, so read as Windows-1252: pass %s if that is wrong", option)
	}
	return text, warning, err
}

func decodeAs(source []byte, from encoding.Encoding, name string) ([]byte, *Problem, error) {
	if from == unicode.UTF8 && utf8.Valid(source) {
		return source, nil, nil
	}
	text, err := from.NewDecoder().Bytes(source)
	if err != nil {
		return nil, nil, problem(0, "not valid %s: %v", name, err)
	}
	if at := bytes.Index(text, []byte(replacement)); at >= 0 {
		return text, problem(lineAt(text, at), "bytes that are not valid %s were read as U+FFFD", name), nil
	}
	return text, nil, nil
}

func firstInvalid(source []byte) int {
	at := 0
	for at < len(source) {
		r, size := utf8.DecodeRune(source[at:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return at
}

func lineAt(text []byte, offset int) int {
	count := func(end string) int { return bytes.Count(text[:offset], []byte(end)) }
	return 1 + count("\n") + count("\r") - count("\r\n")
}

// unifyLineEnds rewrites CRLF and CR to LF, in place.
func unifyLineEnds(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	unified := text[:0]
	for {
		line, rest, found := bytes.Cut(text, []byte{'\r'})
		unified = append(unified, line...)
		if !found {
			return unified
		}
		if len(rest) == 0 || rest[0] != '\n' {
			unified = append(unified, '\n')
		}
		text = rest
	}
}

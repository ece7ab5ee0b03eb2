// Package survey is what indexing saw besides the documents: the other files in
// their folders, which links may lead to, and the warnings that it gave.
package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// Outside is among a folder's names if it was listed only for the sake of a file in it, and is not the root.
const Outside = "../"

// Survey is one store's. All of its paths are spelled as the store's documents are.
type Survey struct {
	// Root is the folder that relative paths start from.
	Root string
	// Folders gives, for each folder that was listed, the sorted names in it that
	// are not documents. That of a folder ends in a slash.
	Folders     map[string][]string
	Diagnostics []mdingest.Diagnostic
}

// Encode returns the root as bytes; then a count and so many texts, each a
// folder and its names, joined by NUL; then a count and, for each diagnostic,
// its path, line, code, message, and whether its file was skipped.
func (s *Survey) Encode() []byte {
	var folders codec.Texts
	for _, folder := range slices.Sorted(maps.Keys(s.Folders)) {
		folders.Add(strings.Join(append([]string{folder}, s.Folders[folder]...), "\x00"), true)
	}
	dst := codec.AppendSized(codec.AppendUvarint(codec.AppendSized(nil, s.Root), len(s.Folders)), folders.Finish(nil))
	slices.SortStableFunc(s.Diagnostics, func(a, b mdingest.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Line, b.Line))
	})
	dst = codec.AppendUvarint(dst, len(s.Diagnostics))
	for _, d := range s.Diagnostics {
		dst = codec.AppendUvarint(codec.AppendSized(dst, d.Path), d.Line)
		dst = codec.AppendBool(codec.AppendSized(codec.AppendSized(dst, d.Code), d.Message), d.Skipped)
	}
	return dst
}

// Decode reads what Encode wrote. No bytes are an empty survey.
func Decode(data []byte) (*Survey, error) {
	s := &Survey{Folders: map[string][]string{}}
	if len(data) == 0 {
		return s, nil
	}
	c := codec.NewCursor(data)
	s.Root = string(c.Sized())
	// Each folder has a name, which takes some of the bytes even when they are compressed.
	const mostFoldersPerByte = 32
	n := int(c.Uvarint(mostFoldersPerByte * int64(len(data))))
	folders, err := codec.DecodeTexts(nil, vec.Text, c.Sized(), n)
	if err != nil {
		return nil, err
	}
	for i := range n {
		names := strings.Split(folders.Text(i), "\x00")
		s.Folders[names[0]] = names[1:]
	}
	for n := c.Count(); n > 0 && c.Err() == nil; n-- {
		d := mdingest.Diagnostic{Path: string(c.Sized()), Line: int(c.Uvarint(math.MaxInt32))}
		d.Code, d.Message, d.Skipped = string(c.Sized()), string(c.Sized()), c.Bool()
		s.Diagnostics = append(s.Diagnostics, d)
	}
	return s, c.Err()
}

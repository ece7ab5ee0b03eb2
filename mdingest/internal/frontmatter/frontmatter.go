// Package frontmatter finds and parses the YAML or TOML that opens a document.
package frontmatter

import (
	"errors"
	"strings"

	"mqdb/columnar"
	"mqdb/mdingest/internal/diag"
)

const (
	// maxSize bounds the text as written, and again with its aliases expanded.
	maxSize  = 1 << 20
	maxDepth = 128
)

// Matter is a document's front matter.
type Matter struct {
	Type columnar.BlockType
	// Content is the text between the fences.
	Content string
	// End is the offset just past the closing fence.
	End int
	// Keys is nil when the content does not parse.
	Keys    columnar.Properties
	Warning *diag.Problem
}

// Parse returns the front matter of source, or nil if it has none. An error
// means that a limit was passed.
func Parse(source string) (*Matter, error) {
	first, _, _ := strings.Cut(source, "\n")
	fence := strings.TrimRight(first, " \t")
	if fence != "---" && fence != "+++" {
		return nil, nil
	}
	start := min(len(first)+1, len(source))
	at, mayEndWithDots := start, fence == "---"
	for line := range strings.Lines(source[start:]) {
		content, end := strings.TrimSuffix(source[start:at], "\n"), at+len(fence)
		switch strings.TrimRight(line, " \t\n") {
		case fence:
			return parseContent(fence, content, end)
		case "...":
			// Pandoc's closing line is also just an ellipsis, so it counts only after keys.
			if mayEndWithDots {
				if matter, _ := parseContent(fence, content, end); matter != nil && len(matter.Keys) > 0 {
					return matter, nil
				}
			}
			mayEndWithDots = false
		}
		at += len(line)
	}
	return nil, nil
}

func parseContent(fence, content string, end int) (*Matter, error) {
	if len(content) > maxSize {
		return nil, diag.New(diag.FrontMatterTooLarge, 1, "front matter is larger than the limit of 1 MiB")
	}
	matter := &Matter{Type: columnar.YAML, Content: content, End: end}
	var err error
	if fence == "+++" {
		matter.Type = columnar.TOML
		matter.Keys, err = parseTOML(content)
	} else {
		matter.Keys, matter.Warning, err = parseYAML(content)
	}
	if problem, ok := errors.AsType[*diag.Problem](err); ok && problem.Code == diag.BadFrontMatter {
		matter.Keys, matter.Warning = nil, problem
		return matter, nil
	}
	if err != nil {
		return nil, err
	}
	return matter, nil
}

// invalid reports a fault on a line of the content, which starts below the fence.
func invalid(language string, line int, cause string) error {
	return diag.New(diag.BadFrontMatter, line+1, "bad %s front matter, so its keys are not read: %s", language, cause)
}

func tooDeep() error {
	return diag.New(diag.NestingTooDeep, 1, "front matter is nested deeper than the limit of %d", maxDepth)
}

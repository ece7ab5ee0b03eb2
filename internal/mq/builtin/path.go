package builtin

import (
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// pathFunctions work on the text of paths, and never on files.
func pathFunctions() []entry {
	part := func(name, help string, of func(string) string) entry {
		return entry{name, "path", help, func(c call) any { return of(c.text(0)) }}
	}
	return []entry{
		part("basename", "The last element.", baseName),
		part("dirname", "All but the last element.", func(p string) string { return path.Dir(path.Clean(p)) }),
		part("extname", "The extension, with its dot.", extension),
		part("stem", "The last element without its extension.", stem),
		{"path_join", "base, element", "The element under the base, unless it is absolute.", func(c call) any {
			if path.IsAbs(c.text(1)) || c.text(0) == "" {
				return c.text(1)
			}
			return strings.TrimSuffix(c.text(0), "/") + "/" + c.text(1)
		}},
		{"glob_match", "pattern, path", "Whether the path fits a glob.", func(c call) any {
			// Each pair of braces multiplies the matcher's work, which cannot be interrupted.
			const mostChoices = 8
			if strings.Count(c.text(0), "{") > mostChoices {
				c.fail("the pattern is over the limit of %d pairs of braces", mostChoices)
			}
			matches, err := doublestar.Match(c.text(0), c.text(1))
			c.check(err)
			return matches
		}},
	}
}

func fileNames() []entry {
	return []entry{
		{"__FILE__", "", "The document's path.", func(c call) any { return c.File }},
		{"__FILE_NAME__", "", "The last element of the document's path.", func(c call) any { return baseName(c.File) }},
		{"__FILE_STEM__", "", "That name without its extension.", func(c call) any { return stem(c.File) }},
	}
}

func baseName(p string) string {
	_, name := path.Split(strings.TrimRight(p, "/"))
	return name
}

func extension(p string) string { return path.Ext(strings.TrimPrefix(baseName(p), ".")) }

func stem(p string) string { return strings.TrimSuffix(baseName(p), extension(p)) }

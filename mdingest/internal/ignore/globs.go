package ignore

import (
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Globs are the patterns of --exclude.
type Globs []string

// NewGlobs checks patterns. One without a slash, but for a last one, matches a
// name at any depth.
func NewGlobs(patterns []string) (Globs, error) {
	var globs Globs
	for _, written := range patterns {
		pattern := strings.TrimSuffix(filepath.ToSlash(written), "/")
		if !doublestar.ValidatePattern(pattern) {
			return nil, fmt.Errorf("--exclude %q: %w", written, doublestar.ErrBadPattern)
		}
		if !strings.Contains(pattern, "/") {
			pattern = "**/" + pattern
		}
		if pattern != "**/" {
			globs = append(globs, path.Clean(pattern))
		}
	}
	return globs, nil
}

// Match reports whether any glob matches a cleaned path.
func (g Globs) Match(name string) bool {
	for _, pattern := range g {
		if doublestar.MatchUnvalidated(pattern, name) {
			return true
		}
	}
	return false
}

package knowledge

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"mqdb/internal/vec"
)

// The statuses of a link.
const (
	statusOK        = "ok"
	missingFile     = "missing_file"
	missingAnchor   = "missing_anchor"
	statusExternal  = "external"
	statusUnchecked = "unchecked"
)

// resolution is the file that a link leads to. Its status stands unless [pages.judge] knows better.
type resolution struct {
	status string
	// document is -1 where there is none. The fragment is to be found in it.
	document int64
	fragment string
	// byText says that it is a wikilink's, which names a heading by its text.
	byText bool
}

func nowhere(status string) resolution { return resolution{status: status, document: -1} }

func (to *target) at(fragment string) resolution {
	switch {
	case to.id >= 0:
		return resolution{status: statusOK, document: to.id, fragment: fragment}
	case fragment != "" && withoutMarkdownExtension(to.path) != to.path:
		return nowhere(statusUnchecked)
	default:
		return nowhere(statusOK)
	}
}

// resolveAll returns the columns that say where links lead: all three, or only the document.
func (s *source) resolveAll(a *vec.Arena, destinations []destination, judged bool) (map[string]*vec.Vector, error) {
	t, err := s.targets.get(s.readTargets)
	if err != nil {
		return nil, err
	}
	var known pages
	if judged {
		if known, err = s.pages.get(func() (pages, error) { return s.readPages(a) }); err != nil {
			return nil, err
		}
	}
	type end struct {
		resolution
		block int64
	}
	all := make([]end, len(destinations))
	for i, d := range destinations {
		a.Poll()
		to := &all[i]
		if from := t.byID[d.document]; d.wiki {
			to.resolution = t.resolveWiki(from, d.url)
		} else {
			to.resolution = t.resolve(from, d.url)
		}
		if to.byText = d.wiki; judged {
			to.status, to.block = known.judge(d.document, &to.resolution)
		}
	}
	columns := map[string]*vec.Vector{targetDocument: vectorOf(nil, vec.Int, all, func(e *end) vec.Value { return optionalInt(e.document, e.document >= 0) })}
	if judged {
		columns["status"] = vectorOf(nil, vec.Text, all, func(e *end) vec.Value { return vec.TextValue(e.status) })
		columns["target_block_id"] = vectorOf(nil, vec.Int, all, func(e *end) vec.Value { return optionalInt(e.block, e.block >= 0) })
	}
	return columns, nil
}

func isExternal(address string) bool {
	scheme, _, found := strings.Cut(address, ":")
	isOther := func(r rune) bool { return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789+.-", r) }
	return strings.HasPrefix(address, "//") ||
		found && scheme != "" && strings.IndexFunc(strings.ToLower(scheme), isOther) < 0 && withoutMarkdownExtension(scheme) == scheme
}

func isTemplate(address string) bool {
	return slices.ContainsFunc([]string{"{{", "{%", "${", "<%", "$("}, func(opener string) bool { return strings.Contains(address, opener) })
}

func decoded(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// resolve follows a URL as GitHub does, and failing that as a site generator would.
func (t *targets) resolve(from *target, address string) resolution {
	if isExternal(address) {
		return nowhere(statusExternal)
	}
	if address == "" || address[0] == '/' || isTemplate(address) {
		return nowhere(statusUnchecked)
	}
	file, fragment, _ := strings.Cut(address, "#")
	if file, _, _ = strings.Cut(file, "?"); file == "" {
		return from.at(decoded(fragment))
	}
	if from.path == "" {
		return nowhere(statusUnchecked)
	}
	wanted := path.Join(path.Dir(from.path), decoded(file))
	to := t.find(wanted)
	// A site serves a page as a folder, and its links start from there.
	if to == nil && strings.HasPrefix(file, "../") && withoutMarkdownExtension(file) == file {
		if page := t.find(path.Join(withoutMarkdownExtension(from.path), decoded(file))); page != nil && page.id >= 0 {
			to = page
		}
	}
	switch {
	case to != nil:
		return to.at(decoded(fragment))
	// One letter is a mark for a generator's hook, and an HTML file may be one that it builds.
	case t.isKnownToLack(wanted) && len(file) > 1 && path.Ext(wanted) != ".html":
		return nowhere(missingFile)
	default:
		return nowhere(statusUnchecked)
	}
}

// find returns the file that a path means: itself, the Markdown that it lacks the extension of or is built from, or a folder's own page.
func (t *targets) find(name string) *target {
	exact := t.byPath[name]
	if exact != nil && exact.id >= 0 {
		return exact
	}
	stem := strings.TrimSuffix(name, ".html")
	stems := []string{name + "/README", name + "/readme", name + "/index", name + "/_index", stem}
	if path.Base(stem) == "index" {
		stems = append(stems, path.Join(path.Dir(stem), "README"))
	}
	for _, stem := range stems {
		for _, extension := range markdownExtensions {
			if found := t.byPath[path.Clean(stem+extension)]; found != nil && (exact == nil || found.id >= 0) {
				return found
			}
		}
	}
	return exact
}

// isKnownToLack reports whether a folder was listed that would have had a path, or the first folder on the way to it.
func (t *targets) isKnownToLack(name string) bool {
	for path.Base(name) != ".." && name != "." && name != "/" {
		if t.byPath[name] != nil {
			// It is a folder that was not entered, or a file where a folder is wanted.
			return t.byPath[name].id >= 0
		}
		name = path.Dir(name)
		if _, listed := t.Folders[name]; listed {
			return true
		}
	}
	return false
}

// resolveWiki follows [[name#heading]] as Obsidian does: by path, then by name or alias, taking the nearest of several.
func (t *targets) resolveWiki(from *target, address string) resolution {
	if isTemplate(address) {
		return nowhere(statusUnchecked)
	} else if strings.Contains(address, "://") {
		return nowhere(statusExternal)
	}
	name, fragment, _ := strings.Cut(address, "#")
	// Of nested headings, the last is the one meant.
	fragment = strings.TrimSpace(fragment[strings.LastIndexByte(fragment, '#')+1:])
	if name = strings.TrimSpace(name); name == "" {
		return from.at(fragment)
	}
	wanted := path.Join(path.Dir(from.path), name)
	to := t.find(wanted)
	if to == nil || to.id < 0 {
		to = cmp.Or(t.names.nearest(from, name), to)
	}
	switch {
	case to != nil:
		return to.at(fragment)
	case t.shallow, t.Folders[path.Dir(from.path)] == nil, strings.HasPrefix(name, "../") && !t.isKnownToLack(wanted):
		return nowhere(statusUnchecked)
	default:
		return nowhere(missingFile)
	}
}

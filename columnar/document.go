package columnar

import (
	"strings"
	"time"
)

// Document is one Markdown source and its blocks, in source order.
type Document struct {
	// Path is cleaned and uses "/". It is empty for text that has no file.
	Path   string
	Blocks []Block
	// Size, Modified and Hash (XXH3) describe the source bytes as they were
	// read, before any decoding. Modified is zero for text that has no file.
	Size     int64
	Modified time.Time
	Hash     uint64
}

// FrontMatter returns the keys of the document's YAML or TOML front matter.
func (d *Document) FrontMatter() Properties {
	if len(d.Blocks) == 0 || (d.Blocks[0].Type != YAML && d.Blocks[0].Type != TOML) {
		return nil
	}
	return d.Blocks[0].Properties
}

// Title returns the front matter's title, or else the first level 1 heading.
func (d *Document) Title() (title string, ok bool) {
	if title = scalarText(d.FrontMatter().Get("title")); title != "" {
		return title, true
	}
	for i := range d.Blocks {
		if d.Blocks[i].Depth() == 1 {
			return d.Blocks[i].Content, true
		}
	}
	return "", false
}

// Tags returns the front matter's tags, given as a list or separated by commas.
func (d *Document) Tags() []string {
	var written []string
	switch value := d.FrontMatter().Get("tags").(type) {
	case []any:
		for _, item := range value {
			written = append(written, scalarText(item))
		}
	default:
		written = strings.Split(scalarText(value), ",")
	}
	var tags []string
	for _, tag := range written {
		if tag = strings.TrimSpace(tag); tag != "" {
			tags = append(tags, tag)
		}
	}
	return tags
}

// scalarText lets "title: 1984" be a title. Lists, maps and null have no text.
func scalarText(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case int64, float64, bool:
		return string(AppendJSON(nil, value))
	default:
		return ""
	}
}

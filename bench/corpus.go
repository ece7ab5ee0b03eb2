package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// prepareCorpus copies the corpus's .md files into the work folder, once for each unit of scale.
func (c *config) prepareCorpus() error {
	if c.corpus == "" {
		c.corpus = c.path("generated")
		if err := generateCorpus(c.corpus); err != nil {
			return err
		}
	}
	err := eachMarkdownFile(c.corpus, func(name string, text []byte) error {
		for n := range c.scale {
			if err := writeFile(filepath.Join(c.path("corpus"), fmt.Sprint("copy", n), name), text); err != nil {
				return err
			}
			c.sourceFiles++
			c.sourceBytes += int64(len(text))
		}
		return nil
	})
	if err == nil && c.sourceFiles == 0 {
		return fmt.Errorf("%s holds no .md file", c.corpus)
	}
	return err
}

func eachMarkdownFile(root string, visit func(name string, text []byte) error) error {
	folder := os.DirFS(root)
	return fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", root, err)
		}
		if !entry.Type().IsRegular() || filepath.Ext(name) != ".md" {
			return nil
		}
		text, err := fs.ReadFile(folder, name)
		if err != nil {
			return err
		}
		return visit(name, text)
	})
}

func writeFile(path string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}

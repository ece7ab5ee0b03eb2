package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"strings"
)

//go:embed sqlite_peer.py
var sqlitePeer string

// searches are rare, common and ubiquitous words, alone and together, and a phrase.
var searches = []string{"deprecated", "borrow checker", "error handling", "feature gate enabled", "the", `"for example"`}

func benchSearch(c *config) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	rows := c.path("content.arrow")
	if _, err := (process{c.mqdb, "export", "SELECT id, content FROM blocks", "-d", c.store(), "-o", rows}).once(); err != nil {
		return err
	}
	ours, err := startEngine(process{self, "resident", c.store()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	theirs, err := startEngine(process{c.python, "-c", sqlitePeer, ":memory:", rows})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, theirs.stop()) }()
	beginTable("Top-10 ranked search, resident", "Words", "mqdb ms", "SQLite FTS5 ms", "Ratio")
	var ratios []float64
	for _, words := range searches {
		required := "+" + words
		if !strings.HasPrefix(words, `"`) {
			required = strings.ReplaceAll(required, " ", " +")
		}
		score := fmt.Sprintf("MATCH (content) AGAINST ('%s' IN BOOLEAN MODE)", required)
		found, peerFound := "FROM blocks WHERE "+score+" > 0", fmt.Sprintf("FROM blocks WHERE blocks MATCH '%s'", words)
		medians, err := race(c.runs,
			question{ours, "SELECT id, content " + found + " ORDER BY " + score + " DESC LIMIT 10"},
			question{theirs, "SELECT rowid, content " + peerFound + " ORDER BY rank LIMIT 10"})
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio(medians[0], medians[1]))
		printRow("`"+words+"`", milliseconds(medians[0]), milliseconds(medians[1]), times(ratios[len(ratios)-1]))
	}
	printRow("**geometric mean**", "", "", "**"+times(geometricMean(ratios))+"**")
	return nil
}

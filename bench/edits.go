package main

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// editor adds a section to a random file of the corpus, and then times the index that follows.
type editor struct {
	index  process
	random *rand.Rand
	files  []string
	// originals lets the other sections have the corpus back.
	originals map[string]int64
}

func (e *editor) once() (sample, error) {
	path := e.files[e.random.IntN(len(e.files))]
	text, err := os.ReadFile(path)
	if err != nil {
		return sample{}, err
	}
	if _, edited := e.originals[path]; !edited {
		e.originals[path] = int64(len(text))
	}
	if err := os.WriteFile(path, fmt.Appendf(text, "\n\n## Note %d\n\nAdded later.\n", e.random.Int()), 0o644); err != nil {
		return sample{}, err
	}
	return e.index.once()
}

func (e *editor) restore() (err error) {
	for _, path := range slices.Sorted(maps.Keys(e.originals)) {
		err = errors.Join(err, os.Truncate(path, e.originals[path]))
	}
	return err
}

// benchEdits compares a store that has been kept up through many edits with a fresh one of the same files.
func benchEdits(c *config) (err error) {
	const edits = 1000
	kept, anew := c.indexInto(c.path("kept.mq-db")), c.indexInto(c.path("fresh.mq-db"))
	e := &editor{index: kept.process, random: rand.New(rand.NewPCG(4, 4)), originals: map[string]int64{}}
	defer func() { err = errors.Join(err, e.restore()) }()
	err = eachMarkdownFile(c.path("corpus"), func(name string, _ []byte) error {
		e.files = append(e.files, filepath.Join(c.path("corpus"), name))
		return nil
	})
	if err == nil {
		_, err = kept.once()
	}
	for i := c.runs + 1; err == nil && i < edits; i++ {
		_, err = e.once()
	}
	if err != nil {
		return err
	}
	indexing, err := race(c.runs, e, anew)
	if err != nil {
		return err
	}
	beginTable(fmt.Sprintf("After %d edits, each one indexed", edits), "Measure", "Kept up", "Fresh", "Ratio")
	printRow("Index one changed file, against all of them, ms", milliseconds(indexing[0]), milliseconds(indexing[1]), times(ratio(indexing[0], indexing[1])))
	keptFile, keptErr := os.Stat(kept.file)
	freshFile, err := os.Stat(anew.file)
	if err := errors.Join(keptErr, err); err != nil {
		return err
	}
	printRow("Store", megabytes(keptFile.Size()), megabytes(freshFile.Size()), times(float64(keptFile.Size())/float64(freshFile.Size())))
	return c.raceStores(kept.file, anew.file)
}

func (c *config) raceStores(kept, fresh string) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	var engines [2]*engine
	for i, store := range []string{kept, fresh} {
		if engines[i], err = startEngine(process{self, "resident", store}); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, engines[i].stop()) }()
	}
	var resident, whole []float64
	for _, q := range parseQueries(standardQueries) {
		if err := checkAgreement(q.name, question{engines[0], q.sql}, question{engines[1], q.sql}); err != nil {
			return err
		}
		medians, err := race(c.runs, question{engines[0], q.sql}, question{engines[1], q.sql},
			process{c.mqdb, "sql", q.sql, "-d", kept, "-F", "csv"}, process{c.mqdb, "sql", q.sql, "-d", fresh, "-F", "csv"})
		if err != nil {
			return err
		}
		resident, whole = append(resident, ratio(medians[0], medians[1])), append(whole, ratio(medians[2], medians[3]))
	}
	printRow("Queries, resident: geometric mean (worst)", "", "", times(geometricMean(resident))+" ("+times(slices.Max(resident))+")")
	printRow("Queries, whole process: geometric mean (worst)", "", "", times(geometricMean(whole))+" ("+times(slices.Max(whole))+")")
	return nil
}

package main

import (
	"fmt"
	"os"
	"strings"
)

// peerPatience is how many seconds mq-db gets for a query.
const peerPatience = "30"

// benchMQDB races whole processes on those of the standard queries that mq-db answers in time. It takes too long for more than one run.
func benchMQDB(c *config) error {
	peer, found := c.mqDBIndex()
	if !found {
		fmt.Println("\nmq-db is not on the PATH, and its queries were left out.")
		return nil
	}
	if _, err := os.Stat(peer.file); err != nil {
		if _, err := peer.once(); err != nil {
			return err
		}
	}
	beginTable("Queries beside mq-db, whole process", "Query", "mqdb ms", "mq-db ms", "Ratio")
	var ratios []float64
	var unanswered []string
	for _, q := range parseQueries(standardQueries) {
		theirs, err := process{"timeout", peerPatience, peer.process[0], "sql", q.sql, "-d", peer.file, "-F", "csv"}.once()
		if err != nil {
			unanswered = append(unanswered, strings.Fields(q.name)[0])
			continue
		}
		ours, err := race(c.runs, process{c.mqdb, "sql", q.sql, "-d", c.store(), "-F", "csv"})
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio(ours[0], theirs))
		printRow(q.name, milliseconds(ours[0]), milliseconds(theirs), times(ratios[len(ratios)-1]))
	}
	printRow("**geometric mean**", "", "", "**"+times(geometricMean(ratios))+"**")
	if len(unanswered) > 0 {
		fmt.Printf("\nmq-db refused, or took over %s s for: %s.\n", peerPatience, strings.Join(unanswered, ", "))
	}
	return nil
}

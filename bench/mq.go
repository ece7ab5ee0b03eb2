package main

import (
	_ "embed"
	"strconv"
)

//go:embed mq_peer.py
var mqPeer string

// mqRuns bounds the runs of this section, since the peer parses the whole corpus in each.
const mqRuns = 3

// benchMQ races the whole mqdb process, on the store and on the files, with mq's own work on the files.
func benchMQ(c *config) error {
	beginTable("mq", "Program", "mqdb on the store ms", "mqdb on the files ms", "mq on the files ms", "Ratio, store", "Ratio, files")
	for _, program := range []string{`.h2`, `.code("rust")`, `.link.url`, `select(contains("deprecated"))`} {
		medians, err := race(min(c.runs, mqRuns),
			process{c.mqdb, "mq", program, "-d", c.store()},
			process{c.mqdb, "mq", program, c.path("corpus")},
			selfTimed{c.python, "-c", mqPeer, program, c.path("corpus"), strconv.Itoa(c.threads)})
		if err != nil {
			return err
		}
		stored, files, peer := medians[0], medians[1], medians[2]
		printRow("`"+program+"`", milliseconds(stored), milliseconds(files), milliseconds(peer),
			times(ratio(stored, peer)), times(ratio(files, peer)))
	}
	return nil
}

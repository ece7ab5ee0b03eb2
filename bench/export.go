package main

import "os"

func benchExport(c *config) error {
	file := c.path("blocks.arrow")
	copied := file + ".copy"
	// Each writes a new file, since replacing one costs its removal too.
	medians, err := race(c.runs,
		fresh{process{c.mqdb, "export", "-d", c.store(), "-o", file}, file}, fresh{process{"cp", "--reflink=never", file, copied}, copied})
	if err != nil {
		return err
	}
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	beginTable("Export", "Work", "mqdb ms", "cp ms", "Ratio", "mqdb peak")
	printRow("All blocks, to an Arrow file of "+megabytes(info.Size()), milliseconds(medians[0]), milliseconds(medians[1]),
		times(ratio(medians[0], medians[1])), megabytes(medians[0].peak))
	return os.Remove(copied)
}

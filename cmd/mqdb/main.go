// Command mqdb indexes Markdown files and queries them with SQL.
package main

import (
	"os"

	"mqdb/internal/cli"
)

func main() { os.Exit(cli.Main()) }

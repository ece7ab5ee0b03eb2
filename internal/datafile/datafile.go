// Package datafile reads CSV, JSON and Arrow files as tables.
package datafile

import (
	"context"
	"fmt"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Functions returns the names of the table functions that [Read] serves.
func Functions() []string { return []string{"read_csv", "read_json", "read_arrow"} }

// Read loads the file at path as one of [Functions] does.
func Read(_ context.Context, _ *vec.Arena, function, path string, _ map[string]vec.Value, _ func(string)) (table.Table, error) {
	return nil, fmt.Errorf("%s cannot read %s", function, path)
}

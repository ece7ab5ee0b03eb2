// Package seeded makes a package's property tests quick, and the same at each run.
package seeded

import (
	"flag"
	"os"
	"testing"
)

// Main is a TestMain. It sets rapid's defaults, which the command line overrides.
func Main(m *testing.M, checks string) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

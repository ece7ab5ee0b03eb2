package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"mqdb"
	"mqdb/internal/render"
)

// parsed is a flag whose value comes from a function.
type parsed[T any] struct {
	value *T
	parse func(string) (T, error)
}

func (p parsed[T]) Set(s string) (err error) {
	*p.value, err = p.parse(s)
	return err
}

// String is empty so that help shows no default: each flag's text describes its own.
func (p parsed[T]) String() string { return "" }
func (p parsed[T]) Type() string   { return "value" }

// sizeUnits are the prefixes of the powers of 1024.
const sizeUnits = "KMGT"

// parseSize reads a number of bytes such as 4096, 512MB or 1.5GiB.
func parseSize(s string) (int64, error) {
	upper := strings.ToUpper(s)
	number := strings.TrimRight(upper, sizeUnits+"IB ")
	unit := strings.TrimSpace(upper[len(number):])
	n, err := strconv.ParseFloat(number, 64)
	known := unit == "" || unit == "B"
	for i, prefix := range strings.Split(sizeUnits, "") {
		if unit == prefix || unit == prefix+"B" || unit == prefix+"IB" {
			n, known = math.Ldexp(n, 10*(i+1)), true
		}
	}
	if inRange := n >= 1 && n < math.MaxInt64; err != nil || !known || !inRange {
		return 0, errors.New("want a size such as 512MB or 2GB")
	}
	return int64(n), nil
}

func formatSize(bytes int64) string {
	if bytes < 1024 {
		return fmt.Sprintf("%d B", bytes)
	}
	size, unit := float64(bytes)/1024, 0
	for size >= 1024 && unit < len(sizeUnits)-1 {
		size, unit = size/1024, unit+1
	}
	return fmt.Sprintf("%.1f %ciB", size, sizeUnits[unit])
}

// parseTimeout reads a number of seconds, or a time with its unit.
func parseTimeout(s string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(s, 64); err == nil {
		s += "s"
	}
	d, err := time.ParseDuration(s)
	if err != nil || d < 0 {
		return 0, errors.New("want a time such as 30, 500ms or 2m")
	}
	return d, nil
}

func parseThreads(s string) (int, error) {
	const most = 1024
	n, err := strconv.Atoi(s)
	if err != nil || n < 1 || n > most {
		return 0, fmt.Errorf("want a number from 1 to %d", most)
	}
	return n, nil
}

func parseFormat(s string) (string, error) {
	name, formats := strings.ToLower(s), render.Formats()
	if name == "md" {
		name = "markdown"
	}
	if !slices.Contains(formats, name) {
		return "", fmt.Errorf("unknown format%s; the formats are %s", hint(name, formats), strings.Join(formats, ", "))
	}
	return name, nil
}

// parseBusyTimeout is parseTimeout, but 0 means not to wait.
func parseBusyTimeout(s string) (time.Duration, error) {
	if wait, err := time.ParseDuration(s); err == nil && wait == 0 {
		return -1, nil
	}
	return parseTimeout(s)
}

var recoveryModes = []string{mqdb.Strict: "strict", mqdb.Permissive: "permissive"}

func parseRecovery(s string) (mqdb.Recovery, error) {
	mode := slices.Index(recoveryModes, s)
	if mode < 0 {
		return 0, errors.New("want strict or permissive")
	}
	return mqdb.Recovery(mode), nil
}

func parseDialect(s string) (gfm bool, err error) {
	if s != "all" && s != "gfm" {
		return false, errors.New("want all or gfm")
	}
	return s == "gfm", nil
}

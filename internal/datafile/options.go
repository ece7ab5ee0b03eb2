package datafile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mqdb/exec/function"
	"mqdb/internal/charset"
	"mqdb/internal/suggest"
	"mqdb/internal/vec"
)

// options are the settings of a reading. The zero value leaves everything to be detected.
type options struct {
	encoding, delimiter, null, dateFormat string
	decimal                               byte
	skip                                  int
	skipGiven, headerGiven, noHeader      bool
	noQuotes, noTrim, allText, padRows    bool
}

func optionNames(function string) []string {
	switch function {
	case "read_csv":
		return []string{"delimiter", "header", "skip", "encoding", "decimal", "date_format", "all_text", "nullstr", "null_padding", "quote", "trim"}
	case "read_json":
		return []string{"encoding"}
	default:
		return nil
	}
}

// canonical maps the names that DuckDB and pandas have for an option to its own.
func canonical(name string) string {
	switch name {
	case "delim", "sep":
		return "delimiter"
	case "all_varchar":
		return "all_text"
	case "decimal_separator":
		return "decimal"
	case "dateformat", "timestampformat":
		return "date_format"
	case "skiprows":
		return "skip"
	case "na_values":
		return "nullstr"
	default:
		return name
	}
}

func parseOptions(function string, given map[string]vec.Value) (options, error) {
	var o options
	known, seen := optionNames(function), map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		option := canonical(name)
		if !slices.Contains(known, option) {
			return o, unknownOption(function, name, known)
		}
		if seen[option] {
			return o, fmt.Errorf("the option %s of %s is given twice", option, function)
		}
		seen[option] = true
		if err := o.set(option, given[name]); err != nil {
			return o, fmt.Errorf("the option %s of %s: %w", name, function, err)
		}
	}
	return o, nil
}

func unknownOption(function, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("%s takes no options", function)
	}
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return fmt.Errorf("%s has no option %s; did you mean %s?", function, name, nearest)
	}
	return fmt.Errorf("%s has no option %s; it has %s", function, name, strings.Join(known, ", "))
}

func (o *options) set(name string, value vec.Value) error {
	if value.Null {
		return errors.New("it cannot be NULL")
	}
	switch name {
	case "skip":
		if value.Type != vec.Int || value.Int < 0 {
			return errors.New("it must be a number of lines")
		}
		o.skip, o.skipGiven = int(value.Int), true
		return nil
	case "header", "all_text", "null_padding", "trim":
		flag, err := function.CastValue(value, vec.Bool)
		// To pandas, header = 0 means that there is one.
		if err != nil || name == "header" && value.Type == vec.Int && value.Int != 1 {
			return errors.New("it must be true or false")
		}
		o.setFlag(name, flag.Int != 0)
		return nil
	}
	if value.Type != vec.Text {
		return errors.New("it must be a text in single quotes")
	}
	return o.setText(name, value.Text)
}

func (o *options) setFlag(name string, on bool) {
	switch name {
	case "header":
		o.headerGiven, o.noHeader = true, !on
	case "all_text":
		o.allText = on
	case "null_padding":
		o.padRows = on
	default:
		o.noTrim = !on
	}
}

func (o *options) setText(name, text string) error {
	switch name {
	case "encoding":
		o.encoding = text
		return charset.Check(text)
	case "delimiter":
		if o.delimiter = strings.ReplaceAll(text, `\t`, "\t"); text == "" || strings.ContainsAny(text, "\"\r\n") {
			return errors.New("it cannot be empty, a quote or a line end")
		}
	case "decimal":
		if text != "." && text != "," {
			return errors.New("it must be '.' or ','")
		}
		o.decimal = text[0]
	case "quote":
		if o.noQuotes = text == ""; text != "" && text != `"` {
			return errors.New(`it must be '"', or '' for a file without quoting`)
		}
	case "date_format":
		o.dateFormat = text
		_, err := dateReader(text)
		return err
	default:
		o.null = text
	}
	return nil
}

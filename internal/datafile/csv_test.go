package datafile

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func TestCSVAsSpreadsheetsSaveIt(t *testing.T) {
	const clean = "name,price,day\nCafé,1234.5,2024-03-13\n\"a\nb\",2,2024-01-02\n"
	const want = "name TEXT|price DOUBLE|day DATE\nCafé|1234.5|2024-03-13\na\nb|2.0|2024-01-02"
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, c := range map[string]struct{ data, warning string }{
		"clean":           {data: clean},
		"BOM":             {data: "\uFEFF" + clean},
		"CRLF and Ctrl-Z": {data: with("\n", "\r\n") + "\x1a"},
		"CR":              {data: with("\n", "\r")},
		"no last newline": {data: strings.TrimSuffix(clean, "\n")},
		"UTF-16 and tabs": {data: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t"))},
		"Windows-1252":    {encode(charmap.Windows1252, clean), "f:2: not valid UTF-8"},
		"decimal commas":  {data: with(",", ";", "1234.5", "1 234,5")},
		"thousands":       {data: with("1234.5", `"1,234.50"`)},
		"sep line":        {data: "sep=;\n" + with(",", ";")},
		"empty rows":      {data: "\n,,\n" + with("13\n", "13\n\n , ,\n") + ",,\n"},
		"empty columns":   {data: with("day\n", "day,,\n", "13\n", "13,,,\n")},
		"spaces":          {data: with(",", " , ", "Café", ` "Café"`)},
		"title":           {"Prices\n\n" + clean, "f:1: \"Prices\" was passed over"},
		"day first":       {data: with("2024-03-13", "13/03/2024", "2024-01-02", "02/01/2024")},
		"month first":     {data: with("2024-03-13", "3/13/2024", "2024-01-02", "1/2/2024")},
		"month names":     {data: with("2024-03-13", "13-Mar-2024", "2024-01-02", "2-Jan-2024")},
	} {
		rows, warning, _ := strings.Cut(describe("read_csv", c.data, options{}), "\nwarning: ")
		if rows != want || !strings.HasPrefix(warning, c.warning) || c.warning == "" && warning != "" {
			t.Errorf("%s gives\n%s\nand warns %q", name, rows, warning)
		}
	}
}

func TestCSVDoubtsAreSpoken(t *testing.T) {
	for data, want := range map[string]string{
		"":                            "error: f: the file has no rows",
		"a;b\n1.234;x\n":              `error: f:2: "1.234" in column "a" may have decimals or thousands`,
		"a;b,c\n1;2,3\n":              "error: f:1: the rows divide as well at ',' as at ';'",
		"price\n1,5\n2,5\n":           `error: f:1: "price" may be a title or the header`,
		"name,\nAda,36\n":             `error: f:1: "name" may be a title or the header`,
		"a,b\n\"x\ny\",1\n1,2,3\n":    "error: f:4: the row has 3 fields and line 1 has 2",
		"a,b\n\"x,1\n\"y\",2\n":       "error: f:2: a quoted field is followed on line 3 by more text",
		"a\x00,\x00b\x00":             "error: f: a binary file",
		"PK\x03\x04":                  "error: f: a workbook",
		"Ada,36\nBob,7\n":             `warning: f:1: taken as the header although it holds "36"`,
		"n\n1\n2\nN/A\n":              `warning: f:4: column "n" is TEXT because "N/A" is not a number`,
		"d\n2024-01-01\n2024-02-30\n": `warning: f:3: column "d" is TEXT because "2024-02-30" is not a date`,
		"cost\n$5\n$6\n":              `warning: f:2: column "cost" is TEXT because "$5" has a unit`,
		"a\tb\n1.200\tx\n":            `warning: f:2: "1.200" in column "a" was read with a decimal point`,
		"ip\n192.168.100.200\n":       `warning: f:2: column "ip" is TEXT`,
		"ids,n\n\"1,5\",2\n":          `warning: f:2: "1,5" in column "ids" was read with a decimal comma`,
	} {
		if got := describe("read_csv", data, options{}); !strings.Contains(got, want) {
			t.Errorf("%q gives\n%s\nwant %s", data, got, want)
		}
	}
}

func TestCSVKeepsWhatOnlyLooksLikeANumber(t *testing.T) {
	for _, value := range []string{"007", "+4930123456", "1.2.10", "12e3456", "0x1F", "1_000", "NaN", "1."} {
		if got := describe("read_csv", "a\n"+value+"\n", options{}); got != "a TEXT\n"+value {
			t.Errorf("%s gives %q", value, got)
		}
	}
}

func TestCSVRoundTripsInEveryDialect(t *testing.T) {
	texts := rapid.StringOfN(rapid.RuneFrom([]rune("aé,;|\"\n 1")), 0, 6, -1)
	rapid.Check(t, func(t *rapid.T) {
		var data strings.Builder
		w := csv.NewWriter(&data)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "delimiter"), rapid.Bool().Draw(t, "CRLF")
		rows, want := [][]string{{"n", "text"}}, "n INTEGER|text TEXT"
		for i, text := range rapid.SliceOfN(texts, 1, 9).Draw(t, "texts") {
			row := []string{strconv.Itoa(i - 3), "<" + text + ">"}
			rows, want = append(rows, row), want+"\n"+strings.Join(row, "|")
		}
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		e := rapid.SampledFrom([]encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}).Draw(t, "encoding")
		if got := describe("read_csv", encode(e, data.String()), options{}); got != want {
			t.Fatalf("%q gives\n%s", data.String(), got)
		}
	})
}

func FuzzCSV(f *testing.F) {
	f.Add("sep=;\nTitle;;\na;b;\n\"1.234,5\";03/13/2024 1:00 PM;\n")
	f.Add("\xff\xfea\x00,\x00b\x00")
	f.Add("a,a,\n2024-01-01T00:00Z,true,−1e5\n")
	f.Fuzz(func(t *testing.T, data string) { checkSurvives(t, "read_csv", data) })
}

func TestCSVOptionsOverrideDetection(t *testing.T) {
	for _, c := range []struct {
		options    options
		data, want string
	}{
		{options{encoding: "windows-1251"}, encode(charmap.Windows1251, "a\nда\n"), "a TEXT\nда"},
		{options{delimiter: "::", noTrim: true}, "a::b\n x:y::1\n", "a TEXT|b INTEGER\n x:y|1"},
		{options{skipGiven: true}, "name,\nAda,36\n", "name TEXT|column2 INTEGER\nAda|36"},
		{options{dateFormat: "%Y%m%d"}, "a,b\n20240301,7\n", "a DATE|b INTEGER\n2024-03-01|7"},
	} {
		if got := describe("read_csv", c.data, c.options); got != c.want {
			t.Errorf("%+v gives\n%s", c.options, got)
		}
	}
}

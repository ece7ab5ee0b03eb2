package datafile

import (
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestJSONShapesAndEncodings(t *testing.T) {
	const lines, want = "{\"a\":1,\"é\":\"x\"}\n{\"\\u00e9\":null,\"a\":2}\n", "a INTEGER|é TEXT\n1|x\n2|NULL"
	for _, data := range []string{
		lines, "\uFEFF" + lines + "\r\n\r\n", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), lines),
		"[\r\n {\"a\": 1, \"é\": \"x\"},\r\n {\"a\": 2}\r\n]", `{"a":1,"é":"x"}{"a":2}`,
	} {
		if got := describe("read_json", data, options{}); got != want {
			t.Errorf("%q gives\n%s", data, got)
		}
	}
}

func TestJSONLosesNothingInSilence(t *testing.T) {
	for data, want := range map[string]string{
		`[]`:                          "value JSON",
		`[99999999999999999999,1]`:    "value JSON\n99999999999999999999\n1",
		`[9007199254740993,0.5]`:      "value JSON\n9007199254740993\n0.5",
		`{"a":1,"A":2,"":3}`:          "a INTEGER|A_2 INTEGER|column3 INTEGER\n1|2|3",
		`{"a":1,"a":2}`:               "a INTEGER\n1\nwarning: f: row 1 has the key \"a\" twice: the first value was used",
		"[\n{\"a\":1},\n]":            "error: f:3: not valid JSON: expected a value but found ']'",
		"{\"a\":1}\n{\"a\":\"cut\n\n": "error: f:2: not valid JSON: expected a closing quote but found '\\n'",
		"{\"a\":1}\noops":             "error: f:2: not valid JSON: expected a value but found 'o'",
		"{\"a\":\n\n":                 "error: f:1: not valid JSON: expected a value but the text ends",
	} {
		if got := describe("read_json", data, options{}); got != want {
			t.Errorf("%q gives\n%s\nwant\n%s", data, got, want)
		}
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(`[{"a":1,"b":"\u00e9"},{"a":2.5,"c":[true]},null,7]`)
	f.Add("{\"a\":1}\r\n{\"a\":false,\"a\":1e999}")
	f.Fuzz(func(t *testing.T, data string) { checkSurvives(t, "read_json", data) })
}

package dialect

import (
	"strconv"
	"strings"
	"sync"
)

type kind uint8

const (
	end    kind = iota // the zero token, past either end of a list
	word               // text is in lower case
	name               // a quoted name, whose text is unquoted
	text               // a string, unquoted
	number             // or a binary string; text is as TiDB should see it
	symbol             // punctuation, or keywords that the pass wrote
	group              // the tokens in a pair of round brackets
)

// token is a piece of the user's text, or stands for one.
type token struct {
	kind       kind
	start, end int32
	text       string
	inner      []token
}

// is reports whether t is one of the given lower-case words or symbols.
func (t token) is(spellings ...string) bool {
	if t.kind != word && t.kind != symbol {
		return false
	}
	for _, spelling := range spellings {
		if t.text == spelling {
			return true
		}
	}
	return false
}

// in is like is, for many words.
func (t token) in(words wordSet) bool { return t.kind == word && words()[t.text] }

// wordSet makes its set at the first use, so that no program pays for it at its start.
type wordSet func() map[string]bool

func setOf(list string) wordSet {
	return sync.OnceValue(func() map[string]bool {
		set := make(map[string]bool, strings.Count(list, " "))
		for w := range strings.FieldsSeq(list) {
			set[w] = true
		}
		return set
	})
}

func (t token) isName() bool { return t.kind == word || t.kind == name }

func (t token) isWholeNumber() bool {
	_, err := strconv.ParseUint(t.text, 10, 64)
	return t.kind == number && err == nil
}

// isQuery reports whether t is a query in brackets, however many.
func (t token) isQuery() bool {
	first := at(t.inner, 0)
	if first.kind == group {
		return first.isQuery() && (len(t.inner) == 1 || t.inner[1].in(afterFrom))
	}
	return first.is("select", "with", "values")
}

// as returns a token that stands in t's place.
func (t token) as(k kind, text string) token {
	return token{kind: k, start: t.start, end: t.end, text: text}
}

// words returns keywords that stand in t's place.
func (t token) words(text string) token { return t.as(symbol, text) }

func (t token) around(inner ...token) token {
	return token{kind: group, start: t.start, end: t.end, inner: inner}
}

// call returns a call of a function that stands in t's place.
func (t token) call(function string, args ...token) []token {
	return []token{t.as(name, function), t.around(args...)}
}

func at(list []token, i int) token {
	if i < 0 || i >= len(list) {
		return token{}
	}
	return list[i]
}

// find returns the position of the first of some words or symbols, or -1.
func find(list []token, spellings ...string) int {
	for i := range list {
		if list[i].is(spellings...) {
			return i
		}
	}
	return -1
}

var (
	// afterFrom are the words that end a FROM clause.
	afterFrom = setOf("where group having window order limit offset fetch union intersect except for into lock set")
	joinWords = setOf("join inner cross left right full natural")

	// operators are the words after which brackets do not make a call.
	operators = setOf("select distinct all from where by having on using join and or xor not in is between like ilike glob" +
		" regexp rlike div case when then else as exists any some values over union intersect except limit" +
		" interval default check unique key index against materialized set lateral explain analyze")

	// freeWords are reserved by MySQL, and are only ever names here.
	freeWords = setOf("array binary blob call char character continue convert cume_dist current_role current_user cursor" +
		" database databases day_hour day_microsecond day_minute day_second dec decimal delayed dense_rank" +
		" distinctrow double dual elseif enclosed escaped exit first_value float float4 float8 grant high_priority" +
		" hour_microsecond hour_minute hour_second infile inout int int1 int2 int3 int4 int8 integer iterate keys" +
		" kill lag last_value lead leading leave linear lines load localtime localtimestamp lock long longblob" +
		" longtext low_priority maxvalue mediumblob mediumint mediumtext middleint minute_microsecond minute_second" +
		" no_write_to_binlog nth_value ntile numeric of optimize option optionally out outfile percent_rank" +
		" precision procedure rank read real release repeat replace require revoke row_number schema schemas" +
		" second_microsecond show smallint spatial sql sql_big_result sql_buffer_result sql_cache" +
		" sql_calc_found_rows sql_no_cache sql_small_result sqlexception sqlstate sqlwarning ssl starting stored" +
		" straight_join terminated tidb_current_tso tinyblob tinyint tinytext trailing trigger unlock unsigned" +
		" until usage utc_date utc_time utc_timestamp varbinary varchar varcharacter varying virtual while write" +
		" year_month zerofill both describe generated")

	timeUnits = setOf("year quarter month week day hour minute second millisecond microsecond" +
		" years quarters months weeks days hours minutes seconds milliseconds microseconds")
)

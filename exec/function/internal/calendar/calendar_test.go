package calendar

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestInstantsSurviveWritingAndReading(t *testing.T) {
	formats := []string{"%F %T.%f", "%A %-d %B %Y, %l:%M:%S.%f %p %z", "%Y%j%H%M%S%f"}
	rapid.Check(t, func(t *rapid.T) {
		instant := rapid.Int64Range(first, limit-1).Draw(t, "instant")
		if got, ok := ParseISO(string(AppendISO(nil, instant))); !ok || got.UTC() != instant {
			t.Fatalf("%s reads as %v", AppendISO(nil, instant), got)
		}
		for _, text := range formats {
			format, err := ParseFormat(text)
			if got, ok := format.Parse(string(format.Append(nil, instant))); err != nil || !ok || got.UTC() != instant {
				t.Fatalf("%s reads as %v (%v)", format.Append(nil, instant), got, err)
			}
		}
	})
}

func TestAnInstantLiesInTheUnitThatItTruncatesTo(t *testing.T) {
	const margin = 200 * 366 * Day
	rapid.Check(t, func(t *rapid.T) {
		instant := rapid.Int64Range(first+margin, limit-margin).Draw(t, "instant")
		for name := range strings.SplitSeq(unitNames, ",") {
			unit, _ := ParseUnit(name)
			start, _ := unit.Truncate(instant)
			next, _ := unit.Add(start, 1)
			if instant < start || instant >= next || unit.Between(start, next) != 1 || unit.Between(start, instant) != 0 {
				t.Fatalf("the %s of %d runs from %d to %d", name, instant, start, next)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("%d/%m/%y %I%p %z", "1/3/24 2PM +01:00")
	f.Add("%M %e, %Y %r", "2024-02-29T01:02:03.456-0130")
	f.Fuzz(func(t *testing.T, layout, text string) {
		check := func(reading Reading, ok bool) {
			if again, _ := ParseISO(string(AppendISO(nil, reading.UTC()))); ok && again.UTC() != reading.UTC() {
				t.Errorf("%q is read as %v, which cannot be written", text, reading)
			}
		}
		check(ParseISO(text))
		for _, parse := range []func(string) (Format, error){ParseFormat, ParseMySQLFormat} {
			if format, err := parse(layout); err == nil {
				check(format.Parse(text))
				check(format.Parse(string(format.Append(nil, first))))
			}
		}
	})
}

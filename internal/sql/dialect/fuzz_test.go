package dialect

import (
	"errors"
	"testing"
)

// FuzzStatements checks that every place that the pass reports is in the user's text.
func FuzzStatements(f *testing.F) {
	for _, seed := range []string{
		"SELECT DISTINCT ON (a) * EXCLUDE (b), j ->> 'k', x::text FROM t FULL JOIN u USING (a) QUALIFY rank() OVER (ORDER BY a DESC NULLS LAST) = ?",
		"SELECT string_agg(DISTINCT a ORDER BY b) FILTER (WHERE c IS NOT DISTINCT FROM d) FROM json_each(x) e(k, v) OFFSET 1; -- end",
		"SELECT TRY_CAST(a AS VARCHAR(3)), trim(LEADING 'x' FROM b), d + INTERVAL 3 DAY WHERE a COLLATE NOCASE NOT GLOB 'it''s' /* c */",
		"CREATE TEMP TABLE IF NOT EXISTS t (key UUID PRIMARY KEY, b VARCHAR DEFAULT 'x'); INSERT INTO t VALUES (1, 0x2A), (?, \"a\")",
		"WITH r AS MATERIALIZED (VALUES (1)) SELECT 1 FROM r FETCH FIRST 1 ROWS ONLY; DROP INDEX i; SHOW TABLES LIKE 'a%'; DESC t",
		"SELECT trim('' FROM FROM '')",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		for s, err := range Statements(source) {
			if err != nil {
				if fault, ok := errors.AsType[*Error](err); !ok || fault.Offset < 0 || fault.Offset > len(source) {
					t.Fatalf("the error has no place: %#v", err)
				}
				return
			}
			end := s.Start + len(s.Written())
			for offset := range len(s.Text) + 1 {
				if origin := s.Origin(offset); origin < s.Start || origin > end || origin+len(s.Item(offset)) > len(source) {
					t.Fatalf("offset %d of %q maps to %d, outside %d to %d", offset, s.Text, origin, s.Start, end)
				}
			}
			for _, offset := range s.Parameters {
				if source[offset] != '?' {
					t.Fatalf("the parameter at %d is no ?", offset)
				}
			}
		}
	})
}

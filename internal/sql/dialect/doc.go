// Package dialect splits SQL text into statements, and rewrites each, token by
// token, into text that the TiDB grammar accepts.
//
// It knows brackets and keywords, and no grammar. What TiDB cannot spell is
// carried through its parser as a call of a marker function, which the binder
// takes out again. Every token that it writes remembers the place in the
// user's text that it stands for.
package dialect

// Marker begins the name of every marker function, and separates the parts of
// a name that carries a list. No name that a user writes can hold it.
const Marker = "\x01"

// The marker functions. Those with no arguments are joined to an operand by an
// operator of the right precedence, so that the pass never has to find where an
// expression begins.
const (
	Cast       = Marker + "cast"        // CAST(x AS t) is cast(x, 't'), and x::t is x || cast('t')
	TryCast    = Marker + "try cast"    // likewise
	NoCase     = Marker + "nocase"      // x COLLATE NOCASE is x || nocase()
	DistinctOn = Marker + "distinct on" // SELECT DISTINCT ON (a) b is SELECT distinct on(a), b
	Qualify    = Marker + "qualify"     // SELECT a … QUALIFY c is SELECT qualify(c), a …
	Exclude    = Marker + "exclude"     // * EXCLUDE (a) is *, exclude(a)
	Arrow      = Marker + "arrow"       // a -> b is a || arrow() || b
	Escape     = Marker + "escape"      // p ESCAPE c is p || escape(c)
	Glob       = Marker + "glob"        // a GLOB p is a LIKE glob() || p
	Differs    = Marker + "differs"     // a IS DISTINCT FROM b is a <=> differs() <=> b
	Interval   = Marker + "interval"    // INTERVAL n DAY is interval(n, 'day')
	Nothing    = Marker + "nothing"     // IN () is IN (nothing())
	Everything = Marker + "everything"  // f(*) is f(everything()), and so is the ALL of GROUP BY
	Distinct   = Marker + "distinct"    // f(DISTINCT x) is f(distinct(), x)
	Order      = Marker + "order"       // f(x ORDER BY a, b) is f(x, order(a, b))
	Filter     = Marker + "filter"      // f(x) FILTER (WHERE c) is f(x, filter(c))
	Descending = Marker + "descending"  // k DESC is k OR descending()
	NullsFirst = Marker + "nulls first" // likewise
	NullsLast  = Marker + "nulls last"  // likewise
	Against    = Marker + "against"     // MATCH (c) AGAINST (q IN BOOLEAN MODE) is against(c, q, 'boolean')
	Table      = Marker + "table"       // FROM f(x) is FROM (SELECT table(f(x)))
)

// The limits on SQL text.
const (
	MaxTextSize = 16 << 20
	MaxNesting  = 1000
)

// Error is a fault at a byte of the user's text.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

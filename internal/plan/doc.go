// Package plan is the logical form of a query: a tree of relational nodes over
// typed expressions, and the rules, one a file, that [Optimize] rewrites it with.
//
// A [Column] is known by its address and not by its position, so a rule can
// move an expression anywhere that its columns are in scope without rewriting it.
package plan

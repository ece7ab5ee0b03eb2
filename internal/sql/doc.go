// Package sql turns SQL text into typed plans.
//
// [Parse] runs the token pass of package dialect and then the TiDB parser.
// [Statement.Bind] resolves names and types, and refuses whatever the engine
// does not implement: no clause is ever ignored.
package sql

// Package mdingest turns Markdown files into [columnar.Document] values.
//
// [Walk] finds the files and [Read] parses them on all cores; [Parse] takes
// text that is already in memory. One bad file never stops a run: it is
// reported in a [Diagnostic]. Inline markup stays in a block's content until
// [AppendText] is asked for the plain text.
package mdingest

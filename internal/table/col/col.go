// Package col numbers the columns of the two tables that every store has.
package col

// The columns of columnar.BlocksSchema.
const (
	ID = iota
	DocumentID
	Type
	Content
	Pre
	Post
	Depth
	Lang
	Properties
	Path
	Text
	ParentID
	HeadingPath
	StartLine
	StartCol
	EndLine
	EndCol
	OfBlocks // how many there are
)

// The columns of columnar.DocumentsSchema.
const (
	DocID = iota
	DocPath
	DocTitle
	DocTags
	DocFrontMatter
	DocBlockCount
	DocSize
	DocModified
	OfDocuments // how many there are
)

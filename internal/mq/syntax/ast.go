// Package syntax parses the text of an mq program into a tree.
package syntax

// Expr is a node of the tree.
type Expr interface {
	// Offset is the byte of the text that a fault of the expression is shown at.
	Offset() int
}

// At is an offset in the program's text.
type At int

// Offset implements [Expr].
func (a At) Offset() int { return int(a) }

// Block is a pipeline with a scope of its own.
type Block struct {
	At
	Steps []Expr
	// Declared lists the names that the block binds, at any point in it.
	Declared []string
}

// The expressions that compute a value.
type (
	// Literal is None (nil), a bool, a float64, a string or a []byte.
	Literal struct {
		At
		Value any
	}
	// Symbol is :name.
	Symbol struct {
		At
		Name string
	}
	// Template is s"text ${expression}".
	Template struct {
		At
		Parts []Expr
	}
	// Self is self or a lone dot.
	Self struct{ At }
	// Nodes is the keyword that gathers a document's results.
	Nodes struct{ At }
	// Name is a variable or function. A module's member is "module::member".
	Name struct {
		At
		Name string
	}
	// Array is [a, ...b].
	Array struct {
		At
		Items []Item
	}
	// Dict is {key: a, ...b}.
	Dict struct {
		At
		Items []Item
	}
	// Pipe is a pipeline in the scope around it.
	Pipe struct {
		At
		Steps []Expr
	}
	// Call applies a function.
	Call struct {
		At
		Callee Expr
		Args   []Expr
	}
	// Operator calls the builtin that an operator stands for, which no definition can hide.
	Operator struct {
		At
		Builtin string
		Args    []Expr
	}
	// Logic is &&, || or ??, which may leave Right unevaluated.
	Logic struct {
		At
		Operator    string
		Left, Right Expr
	}
	// Select is a selector or an attribute of Of, or of self if that is nil. The
	// bracket forms are named "[]" and "[][]", with a nil argument for an empty bracket.
	Select struct {
		At
		Of   Expr
		Name string
		Args []Expr
		// Descends says that white space came before, as in ".blockquote .code".
		Descends bool
	}
	// Property is ."key".
	Property struct {
		At
		Of  Expr
		Key string
	}
	// Function is fn(params): body.
	Function struct {
		At
		Name     string
		Params   []Param
		Variadic bool
		Body     *Block
	}
)

// Item is a member of an array or dict, or all the members of a spread value.
type Item struct {
	Key    string
	Value  Expr
	Spread bool
}

// Param is a function's parameter. Default may be nil.
type Param struct {
	Name    string
	Default Expr
}

// The expressions that bind or change a name. They pass their input on.
type (
	// Let is let, var or "value as name".
	Let struct {
		At
		Pattern Pattern
		Value   Expr
		Mutable bool
	}
	// Def is a named function.
	Def struct{ *Function }
	// Assign stores Value in a variable, or at Path inside it.
	Assign struct {
		At
		Name string
		Path []Expr
		// Builtin, unless empty, combines the old value with the new, as for "+=".
		Builtin string
		Value   Expr
	}
	// Update is "selector.attribute |= value". It gives the changed node.
	Update struct {
		At
		Target *Select
		Value  Expr
	}
	// Module is a block whose names are reached as Name::member.
	Module struct {
		At
		Name string
		Body *Block
	}
	// Import makes a standard module's members known as Alias::member, or bare if Alias is empty.
	Import struct {
		At
		Module, Alias string
	}
)

// The expressions that steer evaluation.
type (
	// If is if and unless. Else may be nil.
	If struct {
		At
		Condition, Then, Else Expr
	}
	// While is while, until and, with a nil Condition, loop.
	While struct {
		At
		Condition Expr
		Body      *Block
	}
	// Foreach maps Body over an array.
	Foreach struct {
		At
		Name string
		In   Expr
		Body *Block
	}
	// Break leaves a loop. Value may be nil.
	Break struct {
		At
		Value Expr
	}
	// Continue starts a loop's next round.
	Continue struct{ At }
	// Try is try and the suffix "?". Catch is nil if a failure gives None.
	Try struct {
		At
		Body   Expr
		Binder string
		Catch  *Block
	}
	// Match picks the first arm whose pattern fits.
	Match struct {
		At
		Subject Expr
		Arms    []Arm
	}
)

// Arm is one case of a match. Guard may be nil.
type Arm struct {
	Pattern Pattern
	Guard   Expr
	Body    *Block
}

// Pattern is a [*Literal], a [*Symbol] that names a type, a [*Name] to bind,
// an [*ArrayPattern], a [*DictPattern] or an [*OrPattern].
type Pattern interface{ Expr }

// The patterns that hold others.
type (
	// ArrayPattern is [a, b, ..rest]. Rest is nil if the length must be exact.
	ArrayPattern struct {
		At
		Items []Pattern
		Rest  *Name
	}
	// DictPattern is {key, other: pattern}.
	DictPattern struct {
		At
		Keys   []string
		Values []Pattern
	}
	// OrPattern is a || b.
	OrPattern struct {
		At
		Choices []Pattern
	}
)

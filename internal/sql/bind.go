package sql

import (
	"fmt"
	"time"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Environment is what a statement is bound against.
type Environment struct {
	Catalog *catalog.Catalog
	Params  []vec.Value
	// Now is the one instant of the statement's clock functions.
	Now  time.Time
	Warn func(message string)
	// LastInsertID and LastAffected tell what the session's earlier statements did.
	LastInsertID, LastAffected int64
	// Interrupted returns why binding must stop, if it must.
	Interrupted func() error
	// Heap charges to the statement what binding has to read.
	Heap *vec.Arena
	// ReadFile serves read_csv and its kin.
	ReadFile func(function, path string, options map[string]vec.Value) (table.Table, error)
	// Collect runs a query that a change needs on the way.
	Collect func(plan.Relation) ([]*vec.Vector, error)
	// Stats serves SHOW DATABASE STATS, and without all SHOW CHECKPOINT STATS.
	Stats func(all bool) (names []string, values []float64, err error)
	// PrepareMQ makes the kernel of a call of mq, from its constant arguments.
	PrepareMQ func(constants []*vec.Value) (function.Kernel, error)
}

// Command is a bound statement.
type Command struct {
	// Query gives the result set, whose columns have Names, or else the rows for Apply.
	Query *plan.Relation
	Names []string
	// Size counts the nodes that were bound.
	Size int
	// Explain asks for the query's plan, and Analyze for its measures too.
	Explain, Analyze bool

	// Apply makes the change of a statement that writes, and Action names it in a plan.
	Apply  func(rows []*vec.Vector) (Outcome, error)
	Action string
	// Saves says that the change is to something that is not temporary.
	Saves bool

	// WriteBack takes the place of Apply in a statement that edits Markdown files.
	WriteBack *WriteBack

	// Manage takes the place of all the above.
	Manage *Management
}

// Bind resolves the statement's names and types.
func (s *Statement) Bind(env Environment) (command *Command, err error) {
	if want, have := len(s.rewritten.Parameters), len(env.Params); want != have {
		place := s.rewritten.Start
		if have < want {
			place = s.rewritten.Parameters[have]
		}
		return nil, newError(s.source, place, fmt.Errorf("the statement has %s, but was given %d", count(want, "parameter"), have))
	}
	b := &binder{Statement: s, binding: &binding{Environment: env, warned: map[string]bool{}}}
	if err := attempt(func() { command = b.statement(s.tree) }); err != nil {
		return nil, err
	}
	b.inlineSingleUses()
	command.Size = b.work
	return command, nil
}

// binder binds one statement's text: the user's own, or that of a view.
type binder struct {
	*Statement
	*binding
}

// binding is what the binders of a statement and of its views share.
type binding struct {
	Environment
	warned map[string]bool
	ctes   []*cte
	scores map[scoreKey]*plan.Column
	views  []*catalog.View
	// depth is the present nesting, and work the number of nodes bound so far.
	depth, work int
	// recursions counts the recursive steps that the binder is inside.
	recursions int
}

// failure unwinds the binder. Like a parser's, its many small methods would
// otherwise be mostly error checks. It never leaves the package.
type failure struct{ err error }

// attempt returns the error with which f fails, if it does.
func attempt(f func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	f()
	return nil
}

// position is an offset in the user's text.
type position int

func (b *binder) at(e ast.ExprNode) position {
	return position(b.rewritten.Origin(e.OriginTextPosition()))
}

// atName finds a name or keyword to which the parser gives no position.
func (b *binder) atName(name string) position { return position(b.rewritten.Locate(name, 0)) }

func (b *binder) fail(at position, format string, args ...any) {
	b.check(at, fmt.Errorf(format, args...))
}

func (b *binder) check(at position, err error) {
	if err != nil {
		panic(failure{newError(b.source, int(at), err)})
	}
}

// refuse fails if a statement has a feature, whose first word is looked for in the text.
func (b *binder) refuse(present bool, feature string) {
	if present {
		var first string
		_, _ = fmt.Sscan(feature, &first)
		b.fail(b.atName(first), "%s is not implemented", feature)
	}
}

func (b *binder) warn(message string) {
	if !b.warned[message] {
		b.warned[message] = true
		b.Warn(message)
	}
}

// descend counts one level of the nesting that brackets do not show, until leave is called.
func (b *binder) descend(at position) (leave func()) {
	if b.depth++; b.depth > dialect.MaxNesting+1 {
		b.fail(at, "the query is nested deeper than the limit of %d", dialect.MaxNesting)
	}
	b.spend(at)
	return b.ascend
}

// spend counts one node. Views and aliases are bound at each use, so a short text can stand for a huge one.
func (b *binder) spend(at position) {
	if b.work++; b.work > dialect.MaxTextSize {
		b.fail(at, "the query is too large once its views and aliases are written out")
	}
	if b.work%1024 == 0 {
		if err := b.Interrupted(); err != nil {
			panic(failure{err})
		}
	}
}

func (b *binding) ascend() { b.depth-- }

func (b *binder) statement(tree ast.StmtNode) *Command {
	switch tree := tree.(type) {
	case *ast.SelectStmt, *ast.SetOprStmt:
		return b.query(tree, &scope{}).command()
	case *ast.ExplainStmt:
		return b.explain(tree)
	case *ast.CreateTableStmt:
		return b.createTable(tree)
	case *ast.CreateViewStmt:
		return b.createView(tree)
	case *ast.CreateIndexStmt:
		return b.createIndex(tree)
	case *ast.AlterTableStmt:
		return b.alter(tree)
	case *ast.RenameTableStmt:
		return b.renameTables(tree)
	case *ast.DropTableStmt:
		return b.drop(tree)
	case *ast.DropIndexStmt:
		return b.dropIndex(tree)
	case *ast.InsertStmt:
		return b.insert(tree)
	case *ast.UpdateStmt:
		return b.update(tree)
	case *ast.DeleteStmt:
		return b.delete(tree)
	case *ast.DoStmt:
		if b.rewritten.Foreign {
			return b.foreign(tree.Exprs[0].(*ast.FuncCallExpr).Args)
		}
	}
	return b.unimplemented()
}

// foreign binds a statement that the parser has no grammar for.
func (b *binder) foreign(operands []ast.ExprNode) *Command {
	switch verb := b.rewritten.Verb; verb {
	case "SHOW TABLES":
		return b.show(listTables(b.Catalog), operands)
	case "SHOW FUNCTIONS":
		return b.show(listFunctions(), operands)
	case "SHOW DATABASE STATS", "SHOW CHECKPOINT STATS":
		b.refuse(len(operands) > 0, "STATS with operands")
		return b.show(b.listStats(verb == "SHOW DATABASE STATS"), nil)
	case "SHOW CREATE":
		return b.showCreate(operands)
	case "SHOW INDEXES":
		return b.showIndexes(operands)
	case "ANALYZE":
		return b.analyze(operands)
	case Attach, Detach, Vacuum:
		return b.manage(operands)
	default:
		return b.unimplemented()
	}
}

func (b *binder) unimplemented() *Command {
	b.fail(position(b.rewritten.Start), "%s is not implemented", b.rewritten.Verb)
	return nil
}

func (b *binder) explain(tree *ast.ExplainStmt) *Command {
	switch inner := tree.Stmt.(type) {
	case *ast.ShowStmt:
		return b.describe(inner)
	case *ast.SelectStmt, *ast.SetOprStmt, *ast.InsertStmt, *ast.UpdateStmt, *ast.DeleteStmt:
		b.refuse(tree.Format != "row", "FORMAT")
		command := b.statement(inner)
		b.refuse(tree.Analyze && command.Action != "", "ANALYZE of a statement that writes")
		command.Explain, command.Analyze = true, tree.Analyze
		return command
	default:
		b.fail(position(b.rewritten.Start), "EXPLAIN of %s is not implemented", b.rewritten.Verb)
		return nil
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func collect[T, R any](list []T, f func(T) R) []R {
	out := make([]R, len(list))
	for i, element := range list {
		out[i] = f(element)
	}
	return out
}

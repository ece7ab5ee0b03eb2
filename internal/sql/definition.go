package sql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// definition is a table's schema while a statement declares or changes it.
type definition struct {
	*binder
	catalog.Schema
	catalog *catalog.Catalog
	table   string
}

func (b *binder) redefinition(c *catalog.Catalog, t *catalog.Table) *definition {
	return &definition{binder: b, Schema: t.Schema().Clone(), catalog: c, table: t.Name()}
}

func (d *definition) requireNewColumn(name string) {
	if d.Place(name) >= 0 {
		d.fail(d.atName(name), "table %s would have two columns named %s", d.table, name)
	}
}

func (d *definition) addColumn(tree *ast.ColumnDef) {
	d.requireNewColumn(tree.Name.Name.O)
	d.Columns = append(d.Columns, catalog.Column{})
	d.declareColumn(len(d.Columns)-1, tree)
}

// declareColumn gives the column at a place its definition, and adds the constraints that come with it.
func (d *definition) declareColumn(place int, tree *ast.ColumnDef) {
	name := tree.Name.Name.O
	at := d.atName(name)
	if len(tree.Tp.GetElems()) != 1 {
		d.fail(at, "syntax error in the definition of column %s", name)
	}
	column := &d.Columns[place]
	*column = catalog.NewColumn(name, d.declaredType(tree.Tp.GetElems()[0], at))
	for _, option := range tree.Options {
		switch option.Tp {
		case ast.ColumnOptionNull:
		case ast.ColumnOptionNotNull:
			column.NotNull = true
		case ast.ColumnOptionAutoIncrement:
			column.Serial = true
		case ast.ColumnOptionPrimaryKey:
			if !slices.Equal(d.PrimaryKey(), []int{place}) {
				d.addIndex("", catalog.Primary, []int{place}, nil)
			}
		case ast.ColumnOptionUniqKey:
			if d.UniqueIndex([]int{place}) == nil {
				d.addIndex("", catalog.Unique, []int{place}, nil)
			}
		case ast.ColumnOptionDefaultValue:
			column.Default = d.keptText(option.Expr)
		case ast.ColumnOptionCheck:
			d.refuse(!option.Enforced, "NOT ENFORCED")
			d.addCheck(option.ConstraintName, option.Expr)
		case ast.ColumnOptionReference:
			d.addForeignKey("", []int{place}, option.Refer)
		default:
			d.fail(at, "an option of column %s is not implemented", name)
		}
	}
}

// keptText returns an expression that the token pass has made a string.
func (d *definition) keptText(tree ast.ExprNode) string {
	text, ok := tree.(*literal)
	if !ok {
		d.fail(d.at(tree), "syntax error: expected an expression")
	}
	return strings.Clone(text.GetString())
}

func (d *definition) addConstraint(tree *ast.Constraint) {
	switch tree.Tp {
	case ast.ConstraintCheck:
		d.refuse(!tree.Enforced, "NOT ENFORCED")
		d.addCheck(tree.Name, tree.Expr)
	case ast.ConstraintForeignKey:
		d.addForeignKey(tree.Name, d.keyColumns(tree.Keys), tree.Refer)
	case ast.ConstraintPrimaryKey:
		d.addIndex("", catalog.Primary, d.keyColumns(tree.Keys), tree.Option)
	case ast.ConstraintUniq, ast.ConstraintUniqKey, ast.ConstraintUniqIndex:
		d.addIndex(tree.Name, catalog.Unique, d.keyColumns(tree.Keys), tree.Option)
	case ast.ConstraintKey, ast.ConstraintIndex:
		d.addIndex(tree.Name, catalog.Plain, d.keyColumns(tree.Keys), tree.Option)
	case ast.ConstraintFulltext:
		d.addIndex(tree.Name, catalog.Fulltext, d.keyColumns(tree.Keys), tree.Option)
	default:
		d.refuse(true, "INDEX of this kind")
	}
}

// keyColumns returns the places of a key's columns. Their direction makes no difference to a lookup.
func (d *definition) keyColumns(parts []*ast.IndexPartSpecification) []int {
	return d.columnPlaces(d.keyNames(parts), d.Columns)
}

func (d *definition) keyNames(parts []*ast.IndexPartSpecification) []string {
	return collect(parts, func(part *ast.IndexPartSpecification) string {
		d.refuse(part.Column == nil || part.Length > 0, "INDEX on an expression or a prefix")
		return part.Column.Name.O
	})
}

func (d *definition) hasConstraint(name string) bool {
	return d.IndexPlace(name) >= 0 ||
		slices.ContainsFunc(d.Checks, func(c catalog.Check) bool { return strings.EqualFold(c.Name, name) }) ||
		slices.ContainsFunc(d.ForeignKeys, func(key catalog.ForeignKey) bool { return strings.EqualFold(key.Name, name) })
}

// constraintName returns the name that was given, which must be free, or else makes one from a stem.
func (d *definition) constraintName(given, stem string) string {
	if given != "" && d.hasConstraint(given) {
		d.fail(d.atName(given), "%s already has an index or a constraint named %s", d.table, given)
	}
	for n, try := 2, stem; given == ""; n, try = n+1, fmt.Sprint(stem, "_", n) {
		if !d.hasConstraint(try) {
			return try
		}
	}
	return given
}

const (
	primaryName      = "PRIMARY"
	uniqueStem       = "auto_unique_"
	defaultStopRatio = 200000
)

func (d *definition) addIndex(name string, kind catalog.IndexKind, columns []int, options *ast.IndexOption) {
	stem := map[catalog.IndexKind]string{catalog.Plain: "auto_index_", catalog.Unique: uniqueStem, catalog.Fulltext: "auto_fulltext_"}[kind]
	stem += d.table + "_" + strings.Join(d.Names(columns), "_")
	if kind == catalog.Primary {
		if stem = primaryName; d.PrimaryKey() != nil {
			d.fail(d.atName("primary"), "a table can have only one PRIMARY KEY")
		}
	}
	index := catalog.Index{Name: d.constraintName(name, stem), Kind: kind, Columns: columns}
	var rest ast.IndexOption
	if options != nil {
		rest = *options
	}
	if kind == catalog.Fulltext {
		if parser := rest.ParserName; parser.L != "" && parser.L != "ngram" {
			d.fail(d.atName(parser.O), "unknown parser %s: the only one is ngram", parser.O)
		}
		d.setSearchOptions(&index, rest.Comment)
		rest.ParserName, rest.Comment = ast.CIStr{}, ""
	}
	d.refuse(!rest.IsEmpty(), "INDEX with options")
	d.Indexes = append(d.Indexes, index)
}

func (d *definition) setSearchOptions(index *catalog.Index, written string) {
	const million = 1000000
	index.StopRatio = defaultStopRatio
	for _, option := range strings.FieldsFunc(strings.ToLower(written), func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(option, "=")
		name, value = strings.TrimSpace(name), strings.Trim(value, " \t\r\n'\"")
		require := func(ok bool, want string) {
			if !ok {
				d.fail(d.atName(name), "%s must be %s", name, want)
			}
		}
		switch name {
		case "n":
			require(value == "2", "2")
		case "normalize":
			require(value == "nfkc", "'nfkc'")
		case "stop_filter":
			index.StopFilter = slices.Contains([]string{"on", "true", "1"}, value)
			require(index.StopFilter || slices.Contains([]string{"off", "false", "0"}, value), "on or off")
		case "stop_df_ratio_ppm":
			ratio, err := strconv.Atoi(value)
			require(err == nil && ratio >= 0 && ratio <= million, "from 0 to 1000000")
			index.StopRatio = ratio
		default:
			d.fail(d.atName("comment"), "unknown option %s%s", name, didYouMean(name, []string{"n", "normalize", "stop_filter", "stop_df_ratio_ppm"}))
		}
	}
}

func (d *definition) addCheck(name string, condition ast.ExprNode) {
	d.Checks = append(d.Checks, catalog.Check{Name: d.constraintName(name, d.table+"_check"), Condition: d.keptText(condition)})
}

func (d *definition) addForeignKey(name string, columns []int, to *ast.ReferenceDef) {
	d.refuse(to.Match != ast.MatchNone && to.Match != ast.MatchSimple, "MATCH in a foreign key")
	key := catalog.ForeignKey{
		Name:    d.constraintName(name, "fk_"+d.table+"_"+strings.Join(d.Names(columns), "_")),
		Columns: columns, Parent: d.ownName(to.Table), ParentColumns: d.keyNames(to.IndexPartSpecifications),
		OnDelete: d.action(to.OnDelete.ReferOpt), OnUpdate: d.action(to.OnUpdate.ReferOpt),
	}
	d.ForeignKeys = append(d.ForeignKeys, key)
}

func (d *definition) action(option ast.ReferOptionType) catalog.Action {
	d.refuse(option == ast.ReferOptionSetDefault, "SET DEFAULT")
	return map[ast.ReferOptionType]catalog.Action{ast.ReferOptionCascade: catalog.Cascade, ast.ReferOptionSetNull: catalog.SetNull}[option]
}

// finish settles and checks what depends on the whole definition.
func (d *definition) finish() {
	d.requireSearchable()
	primary, serials := d.PrimaryKey(), 0
	for i := range d.Columns {
		column := &d.Columns[i]
		column.NotNull = column.NotNull || column.Serial || slices.Contains(primary, i)
		// This is how SQLite's users ask for numbers.
		column.Serial = column.Serial || column.Type.Name == "INTEGER" && slices.Equal(primary, []int{i})
		if serials += int(vec.Bit(column.Serial)); column.Serial && (column.Type.Held != vec.Int || serials > 1) {
			d.fail(d.atName("auto_increment"), "AUTO_INCREMENT is for one column of a table, which holds integers")
		}
		if value := d.defaultOf(*column); value.Kind != plan.KindConstant {
			// Only running it tells whether the column can hold it.
			_, err := d.newSite(&source{node: oneRow()}, nil, "DEFAULT").compute(value)
			if err != nil {
				d.fail(d.atName("default"), "the DEFAULT of column %s is not a valid %s", column.Name, column.Type.Name)
			}
		}
	}
	for _, check := range d.Checks {
		d.newSite(rowsNamed(d.Columns, nil, d.table), nil, "CHECK").kept(check.Condition, (*site).condition)
	}
	for i := range d.ForeignKeys {
		d.finishForeignKey(&d.ForeignKeys[i])
	}
}

func (d *definition) finishForeignKey(key *catalog.ForeignKey) {
	parent, at := &d.Schema, d.atName(key.Parent)
	if !strings.EqualFold(key.Parent, d.table) {
		entry, found := d.catalog.Lookup(key.Parent)
		switch {
		case !found:
			d.entry(&ast.TableName{Name: ast.NewCIStr(key.Parent)}, nil)
		case entry.Table == nil:
			d.fail(at, "a foreign key must lead to a table of your own, and not to %s, whose rows come and go", entry.Name)
		}
		parent = entry.Table.Schema()
	}
	if len(key.ParentColumns) == 0 {
		key.ParentColumns = parent.Names(parent.PrimaryKey())
	}
	key.ParentColumns = parent.Names(d.columnPlaces(key.ParentColumns, parent.Columns))
	if len(key.ParentColumns) != len(key.Columns) {
		d.fail(at, "the foreign key has %s, and the key of %s has %d", count(len(key.Columns), "column"), key.Parent, len(key.ParentColumns))
	}
	for _, column := range key.Columns {
		if d.Columns[column].NotNull && (key.OnDelete == catalog.SetNull || key.OnUpdate == catalog.SetNull) {
			d.fail(at, "SET NULL needs a column that can hold it, and %s cannot", d.Columns[column].Name)
		}
	}
}

// requireSearchable fails unless each full-text index is on one column of text.
func (d *definition) requireSearchable() {
	for _, x := range d.Indexes {
		if x.Kind == catalog.Fulltext && (len(x.Columns) != 1 || d.Columns[x.Columns[0]].Type.Held != vec.Text) {
			d.fail(d.atName("fulltext"), "the FULLTEXT index %s must be on one column, of TEXT or VARCHAR", x.Name)
		}
	}
}

package mqdb_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"mqdb"
	"mqdb/columnar"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// handbook builds the database that the examples query.
func handbook() *mqdb.DB {
	db, err := mqdb.Build(context.Background(), []mqdb.Source{
		mqdb.Text("design.md", "# Design\n\n## Architecture\n\nThree layers.\n\n```go\nrun()\n```\n\n## Plans\n\n- More\n"),
		mqdb.Text("api.md", "---\ntags: [api, v2]\n---\n# API\n\nCall it.\n"),
	}, mqdb.Options{})
	check(err)
	return db
}

func Example() {
	ctx := context.Background()
	db, err := mqdb.Build(ctx, []mqdb.Source{mqdb.Text("hello.md", "# Hello\n\n## Architecture\n\nDetails\n")}, mqdb.Options{})
	check(err)
	defer db.Close()

	for row, err := range db.Rows(ctx, "SELECT depth, content FROM blocks WHERE block_type = ?", "heading") {
		check(err)
		fmt.Println(row.Int(0), row.Text(1))
	}
	// Output:
	// 1 Hello
	// 2 Architecture
}

func ExampleDB_Query() {
	db := handbook()
	defer db.Close()

	result, err := db.Query(context.Background(), "SELECT path, block_count FROM documents")
	check(err)
	defer result.Release()
	for result.Next() {
		fmt.Println(result.Record().Column(0), result.Record().Column(1))
	}
	check(result.Err())
	// Output: ["design.md" "api.md"] [6 3]
}

func ExampleDB_Blocks() {
	db := handbook()
	defer db.Close()

	chunks := db.Blocks().
		Documents(func(doc mqdb.Outline) bool { return slices.Contains(doc.Languages, "go") }).
		UnderHeading("Architecture", 2).
		OfType(columnar.Paragraph, columnar.Code).
		Filter(func(b mqdb.Block) bool { return b.Content != "" })
	for block, err := range chunks.All(context.Background()) {
		check(err)
		fmt.Printf("%s:%d %s: %s\n", block.Path, block.Line, block.Type, block.Content)
	}
	// Output:
	// design.md:5 paragraph: Three layers.
	// design.md:7 code: run()
}

func ExampleDB_MQ() {
	db := handbook()
	defer db.Close()

	result, err := db.MQ(context.Background(), ".h2 | to_text", mqdb.MQOptions{})
	check(err)
	defer result.Release()
	for result.Next() {
		fmt.Println(result.Record().Column(0))
	}
	check(result.Err())
	// Output: ["Architecture" "Plans"]
}

func ExampleDB_Save() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "store.mq-db")

	built := handbook()
	defer built.Close()
	check(built.Save(ctx, path))

	db, err := mqdb.Open(path, mqdb.Options{})
	check(err)
	defer db.Close()
	for doc, err := range db.Documents(ctx) {
		check(err)
		fmt.Println(doc.ID, doc.Path, doc.Title, doc.Tags)
	}
	// Output:
	// 0 design.md Design []
	// 1 api.md API [api v2]
}

func ExampleDB_Lint() {
	db := handbook()
	defer db.Close()

	untagged := mqdb.Rule{Name: "untagged", Query: "SELECT path, 1 AS line, 'no tags' AS message FROM documents WHERE tags IS NULL"}
	findings, err := db.Lint(context.Background(), mqdb.HeadingFollowedBy(2, columnar.List), untagged)
	check(err)
	for _, finding := range findings {
		fmt.Println(finding)
	}
	// Output:
	// design.md:1: no tags
	// design.md:11: H2 "Plans" is immediately followed by list
}

func ExampleDB_Connector() {
	db := handbook()
	defer db.Close()

	pool := sql.OpenDB(db.Connector()) // For a store on disk: sql.Open("mqdb", "store.mq-db")
	defer pool.Close()
	var title string
	check(pool.QueryRow("SELECT title FROM documents WHERE path = ?", "api.md").Scan(&title))
	fmt.Println(title)
	// Output: API
}

func ExampleSQLError() {
	db := handbook()
	defer db.Close()

	_, err := db.Query(context.Background(), "SELECT titel FROM documents")
	if fault, ok := errors.AsType[*mqdb.SQLError](err); ok {
		fmt.Println(fault.Line, fault.Column)
	}
	// Output: 1 8
}

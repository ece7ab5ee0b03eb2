package columnar

import "github.com/apache/arrow/go/v17/arrow"

// extensionName is the metadata key by which Arrow marks an extension type.
const extensionName = "ARROW:extension:name"

// JSONField returns a text field marked as Arrow's canonical JSON type.
func JSONField(name string) arrow.Field {
	marks := arrow.NewMetadata([]string{extensionName, "ARROW:extension:metadata"}, []string{"arrow.json", ""})
	return arrow.Field{Name: name, Type: arrow.BinaryTypes.String, Nullable: true, Metadata: marks}
}

// IsJSON reports whether a field's values are JSON texts.
func IsJSON(field arrow.Field) bool {
	name, _ := field.Metadata.GetValue(extensionName)
	return name == "arrow.json"
}

// BlocksSchema returns every column of the blocks table. The first nine are
// what SELECT * gives.
func BlocksSchema() *arrow.Schema {
	return arrow.NewSchema([]arrow.Field{
		integer("id"), integer("document_id"), text("block_type"), text("content"),
		integer("pre"), integer("post"), integer("depth"), text("lang"), JSONField("properties"),
		text("path"), text("text"), integer("parent_id"), text("heading_path"),
		integer("start_line"), integer("start_col"), integer("end_line"), integer("end_col"),
	}, nil)
}

// DocumentsSchema returns every column of the documents table. The first four
// are what SELECT * gives.
func DocumentsSchema() *arrow.Schema {
	return arrow.NewSchema([]arrow.Field{
		integer("id"), text("path"), text("title"), text("tags"),
		JSONField("front_matter"), integer("block_count"), integer("size"),
		{Name: "modified", Type: arrow.FixedWidthTypes.Timestamp_us, Nullable: true},
	}, nil)
}

func integer(name string) arrow.Field {
	return arrow.Field{Name: name, Type: arrow.PrimitiveTypes.Int64, Nullable: true}
}

func text(name string) arrow.Field {
	return arrow.Field{Name: name, Type: arrow.BinaryTypes.String, Nullable: true}
}

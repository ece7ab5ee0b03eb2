package mqdb

import (
	"context"
	"math"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/exec"
	"mqdb/internal/plan"
	"mqdb/internal/sql"
	"mqdb/internal/vec"
)

type explainColumn struct {
	name string
	kind vec.Type
	// value is nil for the operator's text. The others are NULL where it never ran.
	value func(n plan.Node, stats *exec.Stats) vec.Value
}

func explainColumns(analyze bool) []explainColumn {
	columns := []explainColumn{{name: "plan", kind: vec.Text}}
	if !analyze {
		return columns
	}
	ofScan := func(n plan.Node, count int64) vec.Value {
		_, isScan := n.(*plan.Scan)
		return vec.Value{Type: vec.Int, Int: count, Null: !isScan}
	}
	return append(columns,
		explainColumn{"rows", vec.Int, func(_ plan.Node, s *exec.Stats) vec.Value { return vec.IntValue(s.Rows.Load()) }},
		explainColumn{"time_ms", vec.Float, func(_ plan.Node, s *exec.Stats) vec.Value {
			return vec.FloatValue(math.Round(float64(s.Nanoseconds.Load())/1e3) / 1e3)
		}},
		explainColumn{"documents_skipped", vec.Int, func(n plan.Node, s *exec.Stats) vec.Value { return ofScan(n, s.DocumentsSkipped.Load()) }},
		explainColumn{"pages_read", vec.Int, func(n plan.Node, s *exec.Stats) vec.Value { return ofScan(n, s.PagesRead.Load()) }},
	)
}

func explainSchema(analyze bool) *arrow.Schema {
	var fields []arrow.Field
	for _, column := range explainColumns(analyze) {
		fields = append(fields, column.kind.Field(column.name))
	}
	return arrow.NewSchema(fields, nil)
}

// explain produces a row for each operator of a query, running it first for EXPLAIN ANALYZE.
func explain(ctx context.Context, command *sql.Command, schema *arrow.Schema, resources exec.Options) producer {
	return func(emit func(arrow.Record) error) (err error) {
		var profile map[plan.Node]*exec.Stats
		if command.Analyze {
			if profile, err = exec.Profile(ctx, *command.Query, resources); err != nil {
				return err
			}
		}
		lines := plan.Explain(command.Query.Node)
		if command.Action != "" {
			for i := range lines {
				lines[i].Text = "  " + lines[i].Text
			}
			lines = append([]plan.Line{{Text: command.Action}}, lines...)
		}
		var vectors []*vec.Vector
		for _, column := range explainColumns(command.Analyze) {
			values := make([]vec.Value, len(lines))
			for i, line := range lines {
				switch stats := profile[line.Node]; {
				case column.value == nil:
					values[i] = vec.TextValue(line.Text)
				case stats == nil:
					values[i] = vec.NullValue(column.kind)
				default:
					values[i] = column.value(line.Node, stats)
				}
			}
			vectors = append(vectors, vec.FromValues(nil, column.kind, values))
		}
		record, err := vec.Record(schema, len(lines), vectors)
		if err != nil {
			return err
		}
		return emit(record)
	}
}

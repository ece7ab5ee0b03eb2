package exec

import (
	"mqdb/internal/plan"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

func (q *query) scan(n *plan.Scan) (flow, error) {
	conditions := make([]table.Condition, len(n.Conditions))
	for i, condition := range n.Conditions {
		conditions[i] = table.Condition{Column: condition.Position, Op: condition.Op}
		for _, e := range condition.Values {
			value, err := q.valueOf(e)
			if err != nil {
				return nil, err
			}
			if !value.Null {
				conditions[i].Values = append(conditions[i].Values, value)
			}
		}
		// Nothing compares with NULL.
		if len(conditions[i].Values) == 0 {
			return nil, nil
		}
	}
	scan, err := n.Table.Scan(n.Positions, conditions, q.profile.counters())
	if err != nil {
		return nil, err
	}
	return flowFrom(source{morsels: scan.Morsels(), read: func(w *worker, morsel int, emit push) error {
		return scan.Read(w.arena, morsel, emit)
	}}), nil
}

func (q *query) values(n *plan.Values) (flow, error) {
	stored := rows{count: len(n.Rows)}
	values := make([]vec.Value, len(n.Rows))
	for i, column := range n.Out {
		for j, row := range n.Rows {
			var err error
			if values[j], err = q.valueOf(row[i]); err != nil {
				return nil, err
			}
		}
		stored.columns = append(stored.columns, vec.FromValues(q.heap, column.Type, values))
	}
	return stored.flow(nil), nil
}

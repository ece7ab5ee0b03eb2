package exec

import (
	"fmt"
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

const severalRowsWarning = "a scalar subquery gave more than one row; the first was used"

// evaluator computes an expression for every row of a batch. All workers share it.
type evaluator func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error)

func evaluateAll(a *vec.Arena, b *vec.Batch, evaluators []evaluator) ([]*vec.Vector, error) {
	vectors := make([]*vec.Vector, len(evaluators))
	for i, evaluate := range evaluators {
		var err error
		if vectors[i], err = evaluate(a, b); err != nil {
			return nil, err
		}
	}
	return vectors, nil
}

// compileAll makes evaluators for batches whose columns are those of layout.
func (q *query) compileAll(exprs []*plan.Expr, layout []*plan.Column) ([]evaluator, error) {
	return compiler{query: q, layout: layout}.all(exprs)
}

// valueOf evaluates an expression that uses no columns.
func (q *query) valueOf(e *plan.Expr) (vec.Value, error) {
	if e.Kind == plan.KindConstant {
		return e.Value, nil
	}
	evaluate, err := compiler{query: q}.compile(e)
	if err != nil {
		return vec.Value{}, err
	}
	v, err := evaluate(q.heap, vec.NewBatch(1))
	if err != nil {
		return vec.Value{}, err
	}
	return v.Value(0), nil
}

type compiler struct {
	*query
	layout []*plan.Column
	// distilled is set inside an expression that is already computed once for each distinct value.
	distilled bool
}

func (c compiler) all(exprs []*plan.Expr) ([]evaluator, error) {
	evaluators := make([]evaluator, len(exprs))
	for i, e := range exprs {
		var err error
		if evaluators[i], err = c.compile(e); err != nil {
			return nil, err
		}
	}
	return evaluators, nil
}

func (c compiler) compile(e *plan.Expr) (evaluator, error) {
	switch e.Kind {
	case plan.KindColumn:
		return c.column(e.Column)
	case plan.KindConstant:
		return constant(e.Value), nil
	case plan.KindSubquery:
		return c.subquery(e)
	}
	if column := soleTextColumn(e); column != nil && !c.distilled {
		return c.overDistinctValues(e, column)
	}
	args, err := c.all(e.Args)
	if err != nil {
		return nil, err
	}
	switch e.Kind {
	case plan.KindAnd:
		return connective(args, 0), nil
	case plan.KindOr:
		return connective(args, 1), nil
	case plan.KindCase:
		return caseWhen(e.Type, args), nil
	case plan.KindCoalesce:
		return coalesce(e.Type, args), nil
	}
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) {
		vectors, err := evaluateAll(a, b, args)
		if err != nil {
			return nil, err
		}
		// A long expression over large texts can take a while for one batch.
		if err := c.interrupted(); err != nil {
			return nil, err
		}
		v, err := e.Kernel(a, b.Len, vectors)
		if err != nil && e.Blame != nil {
			err = e.Blame(err)
		}
		return v, err
	}, nil
}

func (c compiler) column(column *plan.Column) (evaluator, error) {
	at := slices.Index(c.layout, column)
	if at < 0 {
		return nil, fmt.Errorf("%w: column %s is not in scope", vec.ErrInternal, column.Name)
	}
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) { return b.Column(a, at) }, nil
}

func constant(value vec.Value) evaluator {
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) { return vec.Repeat(a, value, b.Len), nil }
}

func (c compiler) subquery(e *plan.Expr) (evaluator, error) {
	result, err := c.sharedRows(e.Subquery)
	if err != nil {
		return nil, err
	}
	if result.count == 0 {
		return constant(vec.NullValue(e.Type)), nil
	}
	if result.count > 1 {
		c.warn(severalRowsWarning)
	}
	return constant(result.columns[0].Value(0)), nil
}

// soleTextColumn returns the column that e is a pure function of, if there is just one and it is text.
func soleTextColumn(e *plan.Expr) (sole *plan.Column) {
	other := e.Volatile || e.Any(func(part *plan.Expr) bool {
		if sole == nil {
			sole = part.Column
		}
		return part.Column != nil && (part.Column != sole || !sole.Type.IsText())
	})
	if other {
		return nil
	}
	return sole
}

// overDistinctValues computes e once for each entry in use when the column arrives as a dictionary.
func (c compiler) overDistinctValues(e *plan.Expr, column *plan.Column) (evaluator, error) {
	fetch, err := c.column(column)
	if err != nil {
		return nil, err
	}
	evaluate, err := compiler{query: c.query, layout: []*plan.Column{column}, distilled: true}.compile(e)
	return func(a *vec.Arena, b *vec.Batch) (*vec.Vector, error) {
		v, err := fetch(a, b)
		if err != nil {
			return nil, err
		}
		distinct, rows, ok := v.Distill(a)
		if !ok {
			return evaluate(a, vec.NewBatch(v.Len, v))
		}
		if v, err = evaluate(a, vec.NewBatch(distinct.Len, distinct)); err != nil {
			return nil, err
		}
		return v.Take(a, rows), nil
	}, err
}

package mq

import (
	"context"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/document"
	"mqdb/internal/mq/eval"
	"mqdb/internal/mq/value"
)

// runner runs a query on one document after another, on one goroutine.
type runner struct {
	*Query
	machine, separating *eval.Machine
	// kinds are the only ones that the program can have a result for.
	kinds mdnode.Kinds

	emit func(row []byte)
	row  []byte
	// held are the results of this document, in the formats that print them together.
	held []*mdnode.Node
}

func (q *Query) newRunner(ctx context.Context, resources Resources, emit func(row []byte)) *runner {
	meter := value.NewMeter(ctx, resources.Account)
	r := &runner{Query: q, machine: q.program.NewMachine(meter, resources.Warn), kinds: allKinds, emit: emit}
	if q.separator != nil {
		r.separating = q.separator.NewMachine(meter, resources.Warn)
	}
	return r
}

// document runs inside the machine's guard.
func (r *runner) document(d *document.Document) {
	m := r.machine
	if m.File, r.held = d.Path, r.held[:0]; r.separator != nil {
		r.separating.File = d.Path
		if err := r.separating.Guard(func() { r.once(r.separator, r.separating) }); err != nil {
			panic(&value.Stop{Err: err})
		}
	}
	d.Charge = func(bytes, nodes int) { m.Charge(bytes + nodes*value.NodeSize) }
	m.ChargeEach(len(d.Rows), value.NodeSize)
	switch nodes := d.Nodes(); {
	case r.Update:
		m.Results(value.ArrayOf(r.updated(nodes)), true, r.print)
	case !r.program.Gathers():
		r.visitAll(nodes, r.print)
	case r.program.Maps():
		m.Results(m.All(r.gathered(nodes)), true, r.print)
	default:
		m.Results(m.All(value.ArrayOf(nodes)), true, r.print)
	}
	r.finish()
}

// once runs a program on None.
func (r *runner) once(p *eval.Program, m *eval.Machine) {
	var result value.Value
	if p.Maps() {
		result = m.Each(nil)
	}
	if p.Gathers() {
		result = m.All(value.Array{result})
	}
	m.Results(result, false, r.print)
}

func (r *runner) visitAll(nodes []*mdnode.Node, found func(value.Value)) {
	for len(nodes) > 0 {
		nodes = r.visit(nodes[0], nodes[1:], found)
	}
}

// visit runs the program on a node, and if that gives None on the nodes that it
// holds. Sub-items follow their item, so those that were written before one of
// its later blocks are visited on the way. It returns the following nodes that are left.
func (r *runner) visit(n *mdnode.Node, following []*mdnode.Node, found func(value.Value)) []*mdnode.Node {
	if r.kinds.Has(n.Kind) {
		if result := r.machine.Each(n); result != nil {
			r.machine.Results(result, true, found)
			return following
		}
	}
	if r.kinds&inlineKinds == 0 && (n.Kind == mdnode.Heading || n.Kind == mdnode.TableCell) {
		return following
	}
	for children := n.Children(); len(children) > 0; {
		for len(following) > 0 && following[0].Precedes(children[0]) {
			following = r.visit(following[0], following[1:], found)
		}
		children = r.visit(children[0], children[1:], found)
	}
	return following
}

// gathered returns one node for each of nodes: its result, or a fragment of none or several.
func (r *runner) gathered(nodes []*mdnode.Node) value.Array {
	results := make(value.Array, len(nodes))
	for i, n := range nodes {
		var found []*mdnode.Node
		r.visit(n, nil, func(v value.Value) { found = append(found, r.machine.Node(v)) })
		if results[i] = mdnode.New(mdnode.Fragment, found...); len(found) == 1 {
			results[i] = found[0]
		}
	}
	return results
}

// updated returns nodes with the program's results in their places. Text becomes a node's text.
func (r *runner) updated(nodes []*mdnode.Node) (changed []*mdnode.Node) {
	for _, n := range nodes {
		switch result := r.machine.Each(n).(type) {
		case nil:
			if n.IsContainer() {
				n = n.WithChildren(r.updated(n.Children()))
			}
			changed = append(changed, n)
		case *mdnode.Node, value.Array:
			r.machine.Results(result, true, func(v value.Value) {
				changed = append(changed, r.machine.Node(v).With(func(made *mdnode.Node) {
					if made.Origin = n.Origin; made.IsInline() {
						made.Index = n.Index
					}
				}))
			})
		default:
			changed = append(changed, n.WithText(r.machine.String(result)))
		}
	}
	return changed
}

func (r *runner) print(result value.Value) {
	switch {
	case result == "":
	case r.Format != Text:
		r.held = append(r.held, r.machine.KeepTree(r.machine.Node(result)))
	default:
		r.send(r.machine.Append(r.row[:0], result))
	}
}

// finish prints the results that were held.
func (r *runner) finish() {
	switch r.Format {
	case Markdown:
		r.send(mdnode.AppendDocument(r.row[:0], r.held))
	case HTML:
		r.send(mdnode.AppendHTML(r.row[:0], r.held))
	}
	clear(r.held)
}

func (r *runner) send(row []byte) {
	if r.row = row; len(row) > 0 {
		r.emit(row)
	}
}

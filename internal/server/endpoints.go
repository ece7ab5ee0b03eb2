package server

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb"
	"mqdb/internal/jsontext"
	"mqdb/internal/render"
)

func (s *server) route(ctx context.Context, out *reply, r *http.Request) error {
	var endpoint func(context.Context, *reply, *http.Request) error
	methods := []string{http.MethodPost}
	switch r.URL.Path {
	case "/health":
		endpoint, methods = s.health, []string{http.MethodGet, http.MethodHead}
	case "/sql":
		endpoint = s.sql
	case "/mq":
		endpoint = s.mq
	default:
		return refuse(http.StatusNotFound, "not_found", "the endpoints are GET /health, POST /sql and POST /mq")
	}
	if !slices.Contains(methods, r.Method) {
		out.w.Header().Set("Allow", strings.Join(methods, ", "))
		return refuse(http.StatusMethodNotAllowed, "method", "%s takes %s", r.URL.Path, methods[0])
	}
	return endpoint(ctx, out, r)
}

// health takes no slot, so that a busy server is not taken for a dead one.
func (s *server) health(ctx context.Context, out *reply, _ *http.Request) error {
	answer := struct {
		Status    string `json:"status"`
		Documents int64  `json:"documents"`
	}{Status: "ok"}
	for row, err := range s.db.Rows(ctx, "SELECT count(*) FROM documents") {
		if err != nil {
			return err
		}
		answer.Documents = row.Int(0)
	}
	return out.json(answer)
}

func (s *server) sql(ctx context.Context, out *reply, r *http.Request) error {
	var body struct {
		Query  string            `json:"query"`
		Params []json.RawMessage `json:"params"`
	}
	if err := decode(out.w, r, &body); err != nil {
		return err
	}
	if body.Query == "" {
		return badRequest(`the body needs a query, as in {"query": "SELECT 1"}`)
	}
	args, err := parameters(body.Params)
	if err != nil {
		return err
	}
	session := s.db.Session()
	defer session.Close()
	start := func() (*mqdb.Result, error) {
		result, err := session.Query(ctx, body.Query, args...)
		if session.InTransaction() {
			return nil, badRequest("each request is a transaction of its own, so BEGIN cannot be used")
		}
		return result, err
	}
	return s.answer(ctx, out, r, start, func(result *mqdb.Result) error {
		return render.NewPrinter(out, render.Options{Format: "json"}).Print(result)
	})
}

func (s *server) mq(ctx context.Context, out *reply, r *http.Request) error {
	var body struct {
		Code      string `json:"code"`
		Aggregate bool   `json:"aggregate"`
	}
	if err := decode(out.w, r, &body); err != nil {
		return err
	}
	if body.Code == "" {
		return badRequest(`the body needs code, as in {"code": ".h1"}`)
	}
	start := func() (*mqdb.Result, error) {
		return s.db.MQ(ctx, body.Code, mqdb.MQOptions{Aggregate: body.Aggregate})
	}
	return s.answer(ctx, out, r, start, func(result *mqdb.Result) error { return writeMQResults(out, result) })
}

// answer runs a query in a slot, and writes its result in the format that the client accepts.
func (s *server) answer(ctx context.Context, out *reply, r *http.Request, start func() (*mqdb.Result, error), writeJSON func(*mqdb.Result) error) error {
	release, err := s.slots.take(ctx)
	if err != nil {
		return err
	}
	defer release()
	result, err := start()
	if err != nil {
		return err
	}
	defer result.Release()
	format, contentType := negotiate(r.Header.Values("Accept"))
	switch {
	case !result.HasRows():
		return out.json([]map[string]int64{{"rows_affected": result.RowsAffected()}})
	case contentType == jsonType:
		return writeJSON(result)
	}
	out.w.Header().Set("Content-Type", contentType)
	return render.NewPrinter(out, render.Options{Format: format}).Print(result)
}

func writeMQResults(out *reply, result *mqdb.Result) error {
	text, comma := []byte(`{"results":[`), ""
	for result.Next() {
		values := result.Record().Column(0).(*array.String)
		for i := range values.Len() {
			text, comma = jsontext.AppendString(append(text, comma...), values.Value(i)), ","
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	if err := result.Err(); err != nil {
		return err
	}
	_, err := out.Write(append(text, "]}\n"...))
	return err
}

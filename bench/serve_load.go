package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const changingCount = 20

// changingFiles are documents that all change in each commit. They come first
// in the store and vary in length, so that every other block moves too.
type changingFiles struct {
	*config
	store string
	// committed is the last generation whose indexing has ended.
	committed atomic.Int64
}

func quotesIn(generation int64) int64 { return 1 + generation%7 }

func (f *changingFiles) advance() error {
	generation, folder := f.committed.Load()+1, f.path("changing")
	text := "# Generation\n\n" + strings.Repeat(fmt.Sprintf("> %d\n\n", generation), int(quotesIn(generation)))
	for n := range changingCount {
		if err := writeFile(filepath.Join(folder, fmt.Sprint(n, ".md")), []byte(text)); err != nil {
			return err
		}
	}
	_, err := process{f.mqdb, "index", folder, f.path("corpus"), "-r", "-o", f.store}.once()
	if err == nil {
		f.committed.Store(generation)
	}
	return err
}

// request is a query, and a check that is given the generation that was committed before it was sent.
type request struct {
	path, field, query string
	isRight            func(answer []byte, oldest int64) bool
}

// load is the clients of one server, and their tally.
type load struct {
	url      string
	client   *http.Client
	changing *changingFiles
	requests []request

	mu            sync.Mutex
	latencies     []time.Duration
	errors, wrong int
	firstFault    error
}

func newLoad(url string, changing *changingFiles) (*load, error) {
	l := &load{url: url, changing: changing, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: serveClients}}}
	// These do not depend on the files that change, so the idle server's answer is the right one.
	for _, r := range []request{
		{path: "/sql", field: "query", query: "SELECT lang, count(*) FROM blocks WHERE block_type = 'code' GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10"},
		{path: "/sql", field: "query", query: "SELECT block_type, content, heading_path FROM blocks WHERE document_id = " + fmt.Sprint(changingCount)},
		{path: "/sql", field: "query", query: `SELECT count(*), sum(length(b.content)) FROM blocks h JOIN blocks b ON under(b.pre, b.post, h.pre, h.post)
			WHERE h.block_type = 'heading' AND h.content = 'Drawbacks' AND b.block_type = 'code'`},
		{path: "/mq", field: "code", query: ".h6 | to_text"},
	} {
		want, err := l.ask(r)
		if err != nil {
			return nil, err
		}
		r.isRight = func(answer []byte, _ int64) bool { return bytes.Equal(answer, want) }
		l.requests = append(l.requests, r)
	}
	l.requests = append(l.requests, request{"/sql", "query", `SELECT CAST(b.content AS INTEGER) AS generation, count(*) AS quotes
		FROM blocks h JOIN blocks b ON under(b.pre, b.post, h.pre, h.post)
		WHERE h.content = 'Generation' AND h.document_id < ` + fmt.Sprint(changingCount) + " GROUP BY 1", isOneWholeCommit})
	return l, nil
}

// isOneWholeCommit fails an answer that is stale, or that mixes two commits.
func isOneWholeCommit(answer []byte, oldest int64) bool {
	var rows []struct{ Generation, Quotes int64 }
	return json.Unmarshal(answer, &rows) == nil && len(rows) == 1 &&
		rows[0].Generation >= oldest && rows[0].Quotes == changingCount*quotesIn(rows[0].Generation)
}

func (l *load) ask(r request) ([]byte, error) {
	body, err := json.Marshal(map[string]string{r.field: r.query})
	if err != nil {
		return nil, err
	}
	response, err := l.client.Post(l.url+r.path, "application/json", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", r.query, response.Status, answer)
	}
	return answer, err
}

// run is one client, which sends each request as soon as it has the last answer.
func (l *load) run(ctx context.Context, first int) {
	for n := first; ctx.Err() == nil; n++ {
		r, oldest, started := l.requests[n%len(l.requests)], l.changing.committed.Load(), time.Now()
		answer, err := l.ask(r)
		took := time.Since(started)
		l.mu.Lock()
		if err != nil {
			l.errors++
		} else if !r.isRight(answer, oldest) {
			l.wrong++
			err = fmt.Errorf("a wrong answer to %s: %.300s", r.query, answer)
		}
		l.latencies, l.firstFault = append(l.latencies, took), cmp.Or(l.firstFault, err)
		l.mu.Unlock()
	}
}

package cli

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// startServer returns the server, and a function that posts a body, or gets if there is none.
func startServer(t *testing.T, folder, line string) (*terminal, func(path, body, key string) string) {
	p := startOnTerminal(t, folder, line+" --port 0").await("listening on ")
	url := p.readUpTo("\r\n")
	return p, func(path, body, key string) string {
		t.Helper()
		method := http.MethodPost
		if body == "" {
			method = http.MethodGet
		}
		request, _ := http.NewRequest(method, url+path, strings.NewReader(body))
		request.Header = http.Header{"Content-Type": {"application/json"}, "Api-Key": {key}}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		text, _ := io.ReadAll(response.Body)
		return fmt.Sprint(response.StatusCode, " ", strings.TrimSpace(string(text)))
	}
}

func TestServe(t *testing.T) {
	folder := indexedFolder(t)
	p, ask := startServer(t, folder, "MQ_DB_API_KEY=key mqdb serve --db store.mq-db --attach store.mq-db:other --timeout 1")
	for _, c := range [][4]string{
		{"/health", "", "key", `200 {"status":"ok","documents":1}`},
		{"/sql", `{"query":"SELECT block_type, count(*) FROM other.blocks GROUP BY block_type"}`, "key", `200 [{"block_type":"heading","count(*)":3}]`},
		{"/mq", `{"code":".h1"}`, "key", `200 {"results":["# Overview"]}`},
		{"/health", "", "", "401"},
		{"/sql", `{"query":"CREATE TABLE t (n INT)"}`, "key", "403"},
		{"/sql", `{"query":"SELECT * FROM read_csv('design.md')"}`, "key", "403"},
		{"/sql", `{"query":"` + endlessCount + `"}`, "key", "408"},
	} {
		if got := ask(c[0], c[1], c[2]); !strings.HasPrefix(got, c[3]) {
			t.Errorf("%s %s: got %s, want %s", c[0], c[1], got, c[3])
		}
	}
	p.await("GET /health 200 ", "POST /sql 408 ").send(ctrlC).expectExit(exitOK)
}

func TestServeWatchesAndWrites(t *testing.T) {
	folder := indexedFolder(t)
	p, ask := startServer(t, folder, "mqdb serve --watch --allow-write --quiet")
	if got := ask("/sql", `{"query":"CREATE VIEW titles AS SELECT title FROM documents"}`, ""); !strings.HasPrefix(got, "200") {
		t.Error(got)
	}
	if got := ask("/sql", `{"query":"ATTACH 'store.mq-db' AS other"}`, ""); !strings.HasPrefix(got, "403") {
		t.Error(got)
	}
	if err := os.WriteFile(filepath.Join(folder, "design.md"), []byte("# Changed\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for ask("/sql", `{"query":"SELECT * FROM titles"}`, "") != `200 [{"title":"Changed"}]` {
		time.Sleep(10 * time.Millisecond)
	}
	p.send(ctrlC).expectExit(exitOK)
	if left, _ := filepath.Glob(filepath.Join(folder, "*.wal")); len(left) > 0 {
		t.Errorf("left behind %v", left)
	}
}

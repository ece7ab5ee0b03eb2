package server

import (
	"bufio"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"mqdb"
)

const (
	// endlessRows streams for ever, and endlessWork never has a row.
	endlessRows = `{"query": "SELECT a.value FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b"}`
	endlessWork = `{"query": "SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a.value + b.value < 0"}`
	selectOne   = `{"query": "SELECT 1 AS n"}`
)

// fixture is a server on a loopback port of its own.
type fixture struct {
	*testing.T
	address, url string
	client       *http.Client
	log          chan string
	stop         func()
}

func start(t *testing.T, options mqdb.Options, config Config) *fixture {
	t.Helper()
	db, err := mqdb.Build(t.Context(), []mqdb.Source{mqdb.Text("a.md", "# A \"b\"\n\nText\n"), mqdb.Text("c.md", "# C\n")}, options)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	f := &fixture{T: t, address: listener.Addr().String(), client: &http.Client{Transport: &http.Transport{}}, log: make(chan string, 1000)}
	f.url = "http://" + f.address
	config.MaxQueries = max(config.MaxQueries, 1)
	config.Log, config.Warn = func(line string) { f.log <- line }, func(line string) { t.Error(line) }
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- Serve(ctx, listener, db, config) }()
	f.stop = stop
	t.Cleanup(func() {
		f.client.CloseIdleConnections()
		stop()
		must(t, <-done)
		must(t, db.Close())
	})
	return f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open sends a request such as "POST /sql", with headers such as "Name: value".
func (f *fixture) open(line, body string, headers ...string) *http.Response {
	f.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequest(method, f.url+path, strings.NewReader(body))
	must(f.T, err)
	request.Header.Set("Content-Type", jsonType)
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host = request.Header.Get("Host")
	response, err := f.client.Do(request)
	must(f.T, err)
	return response
}

// expect checks that the status and the body, with a space between them, start with want.
func (f *fixture) expect(want, line, body string, headers ...string) {
	f.Helper()
	response := f.open(line, body, headers...)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if got := fmt.Sprint(response.StatusCode, " ", string(text)); err != nil || !strings.HasPrefix(got, want) {
		f.Errorf("%s %.80s %v: got %.200s, %v; want %s", line, body, headers, got, err, want)
	}
}

func (f *fixture) awaitLog(ending string) {
	for line := range f.log {
		if strings.HasSuffix(line, ending) {
			return
		}
	}
}

// dial sends the start of a request whose body has a length.
func (f *fixture) dial(length int, body string) net.Conn {
	conn, err := net.Dial("tcp", f.address)
	must(f.T, err)
	f.Cleanup(func() { conn.Close() })
	_, err = fmt.Fprintf(conn, "POST /sql HTTP/1.1\r\nHost: localhost\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", jsonType, length, body)
	must(f.T, err)
	return conn
}

func TestEndpoints(t *testing.T) {
	f := start(t, mqdb.Options{ReadOnly: true, NoFiles: true, MemoryLimit: 32 << 20}, Config{})
	for _, c := range []struct{ line, body, header, want string }{
		{"GET /health", "", "", `200 {"status":"ok","documents":2}` + "\n"},
		{"POST /sql", `{"query":"SELECT block_type, count(*) FROM blocks GROUP BY 1 ORDER BY 1"}`, "",
			`200 [{"block_type":"heading","count(*)":2},{"block_type":"paragraph","count(*)":1}]` + "\n"},
		{"POST /sql", `{"query":"SELECT 1 WHERE false"}`, "Content-Type: application/json; charset=utf-8", "200 []\n"},
		{"POST /sql", `{"query":"SELECT ? a, ? b, ? c, ? d, ? e, ? -> 'k' f", "params": [9007199254740993, 1.5, "'", true, null, {"k": [1]}]}`, "",
			`200 [{"a":9007199254740993,"b":1.5,"c":"'","d":true,"e":null,"f":[1]}]`},
		{"POST /sql", selectOne, "Accept: text/csv;q=0.5, application/x-ndjson, */*", `200 {"n":1}`},
		{"POST /sql", selectOne, "Accept: text/csv", "200 n\n1\n"},

		{"POST /mq", `{"code":".h1"}`, "", `200 {"results":["# A \"b\"","# C"]}` + "\n"},
		{"POST /mq", `{"code":".h2"}`, "", `200 {"results":[]}`},
		{"POST /mq", `{"code":"len", "aggregate": true}`, "", `200 {"results":["2","1"]}`},
		{"POST /mq", `{"code":".h1 | to_text"}`, "Accept: application/x-ndjson", `200 {"content":"A `},
		{"POST /mq", `{"code":"upcase("}`, "", `400 {"error":"syntax error`},
		{"POST /mq", `{}`, "", `400 {"error":"the body needs code`},

		{"POST /sql", `{"query":"SELECT\n titel FROM documents"}`, "", `400 {"error":"unknown column titel; did you mean title?","code":"bad_query","line":2,"column":2}`},
		{"POST /sql", `{"query":"SELECT 1; SELECT 2"}`, "", `400 {"error":"expected one statement`},
		{"POST /sql", `{"query":"SELECT ?", "params": [1e999]}`, "", `400 {"error":"parameter 1 is out of range"`},
		{"POST /sql", `{"query":"SELECT value FROM generate_series(1, 100000000) ORDER BY -value"}`, "", `400 {"error":"the query needs`},
		{"POST /sql", `{"query":"CREATE TEMP TABLE t (n INT)"}`, "", `403 {"error":"the server is read-only`},
		{"POST /sql", `{"query":"SELECT * FROM read_csv('data.csv')"}`, "", `403 {"error":"a statement sent to the server cannot reach files"`},

		{"POST /sql", "", "", `400 {"error":"the body must be a JSON object"`},
		{"POST /sql", "{}", "", `400 {"error":"the body needs a query`},
		{"POST /sql", `{"query": 1}`, "", `400 {"error":"query cannot be a JSON number"`},
		{"POST /sql", `{"sql": ""}`, "", `400 {"error":"bad JSON: unknown field`},
		{"POST /sql", selectOne + "}", "", `400 {"error":"the body goes on`},
		{"POST /sql", "{\"query\": \"SELECT '\xe9'\"}", "", `400 {"error":"the body is not UTF-8"`},
		{"POST /sql", selectOne, "Content-Type: text/plain", `415 {"error"`},
		{"POST /sql", selectOne + strings.Repeat(" ", maxBodyBytes), "", `413 {"error"`},
		{"GET /sql", "", "", `405 {"error":"/sql takes POST"`},
		{"GET /", "", "", `404 {"error"`},
	} {
		if c.header == "" {
			c.header = "Accept: */*"
		}
		f.expect(c.want, c.line, c.body, c.header)
	}
}

func TestWritesWhenAllowed(t *testing.T) {
	f := start(t, mqdb.Options{NoFiles: true}, Config{})
	f.expect(`200 [{"rows_affected":2}]`, "POST /sql", `{"query":"CREATE TABLE t AS SELECT path FROM documents"}`)
	f.expect(`200 [{"n":2}]`, "POST /sql", `{"query":"SELECT count(*) n FROM t"}`)
	f.expect("403", "POST /sql", `{"query":"ATTACH 'other.mq-db' AS other"}`)
}

func TestArrow(t *testing.T) {
	const kind = "application/vnd.apache.arrow.stream"
	response := start(t, mqdb.Options{}, Config{}).open("POST /sql", `{"query":"SELECT * FROM generate_series(1, 50000)"}`, "Accept: "+kind)
	defer response.Body.Close()
	reader, err := ipc.NewReader(response.Body)
	must(t, err)
	var rows int64
	for reader.Next() {
		rows += reader.Record().NumRows()
	}
	if got := response.Header.Get("Content-Type"); got != kind || rows != 50_000 || reader.Err() != nil {
		t.Errorf("got %d rows as %s, and %v", rows, got, reader.Err())
	}
}

func TestLateFailureBreaksTheAnswer(t *testing.T) {
	f := start(t, mqdb.Options{Threads: 1}, Config{})
	const overflows = `{"query":"SELECT 9223372036854775807 - %d + value FROM generate_series(1, 1000000)"}`
	f.expect("400", "POST /sql", fmt.Sprintf(overflows, 10))
	response := f.open("POST /sql", fmt.Sprintf(overflows, 100_000), "Accept: text/csv")
	defer response.Body.Close()
	if n, err := io.Copy(io.Discard, response.Body); err == nil || n == 0 {
		t.Errorf("read %d bytes, and %v; want some rows and then an error", n, err)
	}
}

func TestCredentials(t *testing.T) {
	const basic, wrongBasic = "Authorization: Basic dTpwOnE=", "Authorization: Basic dTpw" // u:p:q and u:p
	both := start(t, mqdb.Options{}, Config{APIKey: "key", BasicAuth: "u:p:q"})
	for header, want := range map[string]string{
		"Api-Key: key": "200", "Authorization: bearer key": "200", basic: "200",
		"Api-Key: ke": "401", "Authorization: Bearer u:p:q": "401", "Authorization: Token key": "401", wrongBasic: "401", "Accept: */*": "401",
	} {
		both.expect(want, "GET /health", "", header)
	}
	onlyBasic := start(t, mqdb.Options{}, Config{BasicAuth: "u:p:q"})
	onlyBasic.expect("401", "POST /sql", selectOne, "Api-Key: ", "Authorization: Bearer ")
	if line := <-onlyBasic.log; !strings.Contains(line, " 127.0.0.1 POST /sql 401 ") {
		t.Errorf("logged %q", line)
	}
}

func TestHostHeader(t *testing.T) {
	f := start(t, mqdb.Options{}, Config{Hosts: []string{"docs.test"}})
	for host, want := range map[string]string{
		"LOCALHOST:1": "200", "[::1]:1": "200", "[::1]": "200", "docs.test:443": "200", "other.test": "403", "localhost.other.test": "403",
	} {
		f.expect(want, "GET /health", "", "Host: "+host)
	}
}

func TestWarnsWhenExposed(t *testing.T) {
	for want, config := range map[string]Config{
		"anyone": {}, "credentials": {APIKey: "key"}, "": {APIKey: "key", Certificate: &tls.Certificate{}},
	} {
		got := ""
		config.Warn = func(line string) { got, _, _ = strings.Cut(line, " ") }
		address := &net.TCPAddr{IP: net.IPv4zero}
		if (&server{Config: config, loopback: isLoopback(address)}).warnIfExposed(address); got != want {
			t.Errorf("the warning starts with %q, want %q", got, want)
		}
	}
}

func TestTLS(t *testing.T) {
	// This one only lends its certificate, and a client that trusts it.
	lender := httptest.NewUnstartedServer(nil)
	lender.EnableHTTP2 = true
	lender.StartTLS()
	defer lender.Close()
	f := start(t, mqdb.Options{}, Config{Certificate: &lender.TLS.Certificates[0]})
	f.url, f.client = "https://"+f.address, lender.Client()
	f.expect(`200 [{"value":1},`, "POST /sql", `{"query":"SELECT * FROM generate_series(1, 50000)"}`)
	f.expect("200 ", "HEAD /health", "")
	for range 2 {
		if line := <-f.log; !strings.HasSuffix(line, "ms") {
			t.Errorf("logged a failure: %s", line)
		}
	}
}

func TestRateLimit(t *testing.T) {
	l, now := rateLimiter{perSecond: 2}, time.Unix(0, 0)
	for i, c := range []struct {
		address string
		after   time.Duration
		want    bool
	}{{"a", 0, true}, {"a", 0, true}, {"a", 0, false}, {"b", 0, true}, {"a", time.Second / 2, true}, {"a", 0, false}, {"c", time.Hour, true}} {
		if now = now.Add(c.after); l.allow(c.address, now) != c.want {
			t.Errorf("request %d: want %v", i, c.want)
		}
	}
	if len(l.buckets) != 1 {
		t.Errorf("idle addresses are remembered: %v", l.buckets)
	}

	f := start(t, mqdb.Options{}, Config{RateLimit: 1})
	for range cap(f.log) {
		response := f.open("GET /health", "")
		if response.Body.Close(); response.StatusCode == http.StatusTooManyRequests && response.Header.Get("Retry-After") == "1" {
			return
		}
	}
	t.Error("no request was refused")
}

func TestTimeout(t *testing.T) {
	start(t, mqdb.Options{}, Config{Timeout: 20 * time.Millisecond}).expect(`408 {"error":"the request took over 20ms"`, "POST /sql", endlessWork)
}

// With one slot, the next query runs only if the last has been stopped.
func TestClientThatLeavesFreesItsSlot(t *testing.T) {
	f := start(t, mqdb.Options{}, Config{})
	for _, body := range []string{endlessWork, endlessRows} {
		conn := f.dial(len(body), body)
		f.expect("200", "GET /health", "")
		conn.Close()
		f.awaitLog("client_left")
		f.expect("200", "POST /sql", selectOne)
	}
}

func TestSlowClients(t *testing.T) {
	f := start(t, mqdb.Options{}, Config{patience: 300 * time.Millisecond})
	if status, err := bufio.NewReader(f.dial(100, "{")).ReadString('\n'); !strings.Contains(status, " 408 ") {
		t.Errorf("a body that never ends got %q, %v", status, err)
	}
	f.awaitLog("slow_client")
	f.dial(len(endlessRows), endlessRows)
	f.awaitLog("slow_client")
	f.expect("200", "POST /sql", selectOne)
}

func TestQueueIsBounded(t *testing.T) {
	s := newSlots(1)
	s.waiting.Store(maxWaiting)
	if _, err := s.take(t.Context()); err == nil || s.waiting.Load() != maxWaiting {
		t.Errorf("a full queue gave %v, and now holds %d", err, s.waiting.Load())
	}
}

func TestManyClients(t *testing.T) {
	f := start(t, mqdb.Options{}, Config{MaxQueries: 3})
	var all sync.WaitGroup
	for n := range 32 {
		all.Go(func() {
			f.expect(fmt.Sprintf(`200 [{"n":%d}]`, n+3), "POST /sql", fmt.Sprintf(`{"query":"SELECT count(*) + ? n FROM blocks", "params": [%d]}`, n))
		})
	}
	all.Wait()
}

func TestShutdownLetsRequestsFinish(t *testing.T) {
	f := start(t, mqdb.Options{}, Config{})
	// This is more than the sockets hold, so it is still being written when the server stops.
	response := f.open("POST /sql", `{"query":"SELECT repeat('x', 1000) AS s FROM generate_series(1, 30000)"}`, "Accept: text/csv")
	defer response.Body.Close()
	f.stop()
	if n, err := io.Copy(io.Discard, response.Body); err != nil || n != 2+30_000*1001 {
		t.Errorf("read %d bytes, and %v", n, err)
	}
}

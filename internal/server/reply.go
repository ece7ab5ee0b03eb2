package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// heldBytes is how much of an answer is kept back. Up to there, a query that
// fails after its first rows still gets an error's status and body.
const heldBytes = 64 << 10

// reply is the answer to one request.
type reply struct {
	w           http.ResponseWriter
	control     *http.ResponseController
	patience    time.Duration
	headersOnly bool

	status  int
	held    []byte
	started bool
	sent    int64
}

func newReply(w http.ResponseWriter, request *http.Request, patience time.Duration) *reply {
	w.Header().Set("Content-Type", jsonType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	return &reply{
		w: w, control: http.NewResponseController(w), patience: patience, headersOnly: request.Method == http.MethodHead, status: http.StatusOK,
	}
}

func (r *reply) Write(p []byte) (int, error) {
	if len(r.held)+len(p) <= heldBytes && !r.started {
		r.held = append(r.held, p...)
		return len(p), nil
	}
	if err := r.send(p); err != nil {
		return 0, err
	}
	return len(p), nil
}

// send writes what is held, and then p. The deadline is for each part, and is
// lifted afterwards, since the query may take long over its next rows.
func (r *reply) send(p []byte) error {
	if !r.started {
		r.w.WriteHeader(r.status)
		r.started, p = true, append(r.held, p...)
		r.held = nil
	}
	for part := range slices.Chunk(p, heldBytes) {
		if err := r.control.SetWriteDeadline(time.Now().Add(r.patience)); err != nil {
			return err
		}
		n, err := r.w.Write(part)
		if r.sent += int64(n); err != nil {
			return err
		}
	}
	err := r.control.Flush()
	_ = r.control.SetWriteDeadline(time.Time{}) // A client that has all of its answer may be gone already.
	return err
}

func (r *reply) finish() error {
	if r.started {
		// net/http has still to write the end of the body.
		return r.control.SetWriteDeadline(time.Now().Add(r.patience))
	}
	r.w.Header().Set("Content-Length", strconv.Itoa(len(r.held)))
	if r.headersOnly {
		r.w.WriteHeader(r.status)
		return nil
	}
	return r.send(nil)
}

func (r *reply) json(value any) error {
	encoder := json.NewEncoder(r)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// fail puts an error in the place of all that is held.
func (r *reply) fail(f *failure) {
	r.status, r.held = f.status, nil
	r.w.Header().Set("Content-Type", jsonType)
	if f.status == http.StatusServiceUnavailable {
		r.w.Header().Set("Retry-After", "1")
	}
	if r.json(f) == nil {
		_ = r.finish() // There is no one left to tell.
	}
}

// logLine leaves out the query and the credentials.
func logLine(request *http.Request, r *reply, f *failure, started time.Time) string {
	line := fmt.Sprintf("%s %s %.20s %.200s %d %dB %.1fms", started.UTC().Format("2006-01-02T15:04:05.000Z"),
		hostOf(request.RemoteAddr), request.Method, request.URL.EscapedPath(), r.status, r.sent, time.Since(started).Seconds()*1e3)
	if f != nil {
		line += " " + f.Code
	}
	return line
}

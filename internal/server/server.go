// Package server answers SQL and mq over HTTP.
//
// A request passes the guards (host, rate, credentials), is decoded, waits for
// one of a few slots, and has its result streamed. What a statement may do is
// not decided here, but by the options that the database was opened with.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"mqdb"
)

const (
	maxBodyBytes   = 1 << 20
	maxHeaderBytes = 64 << 10
	idleTimeout    = time.Minute

	defaultPatience = 10 * time.Second

	// ShutdownTime is how long requests may go on once the server is told to stop.
	ShutdownTime = 10 * time.Second
)

// Config says whom a server answers, and within which limits.
type Config struct {
	// Timeout, unless zero, bounds a request from its headers to the end of its result.
	Timeout time.Duration
	// RateLimit, unless zero, is the number of requests a second that one address may make.
	RateLimit int
	// MaxQueries is the number of queries that run at once. It must be positive.
	MaxQueries int
	// APIKey and BasicAuth, which is "user:password", each admit a client. If both are empty anyone is admitted.
	APIKey, BasicAuth string
	// Hosts are the names, besides its own, that a server on loopback answers to.
	Hosts []string
	// Certificate, unless nil, turns on TLS.
	Certificate *tls.Certificate
	// Log is given a line for each request, and Warn what is the operator's business. Neither may be nil.
	Log, Warn func(line string)

	// patience is how long a client may take to send its request, or to take each part of the answer.
	patience time.Duration
}

type server struct {
	Config
	db       *mqdb.DB
	loopback bool
	rate     rateLimiter
	slots    *slots
}

// Serve answers requests until ctx ends. Those under way then have [ShutdownTime] to finish.
func Serve(ctx context.Context, listener net.Listener, db *mqdb.DB, config Config) error {
	config.patience = cmp.Or(config.patience, defaultPatience)
	s := &server{Config: config, db: db, loopback: isLoopback(listener.Addr()), slots: newSlots(config.MaxQueries)}
	s.rate.perSecond = float64(config.RateLimit)
	s.warnIfExposed(listener.Addr())
	h := &http.Server{
		Handler: s, ReadTimeout: s.patience, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
		ErrorLog: log.New(lineWriter(s.Log), "", 0),
	}
	failed := make(chan error, 1)
	go func() {
		if s.Certificate == nil {
			failed <- h.Serve(listener)
			return
		}
		h.TLSConfig = &tls.Config{Certificates: []tls.Certificate{*s.Certificate}, MinVersion: tls.VersionTLS12}
		failed <- h.ServeTLS(listener, "", "")
	}()
	select {
	case err := <-failed:
		return errors.Join(err, h.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), ShutdownTime)
	defer cancel()
	if err := h.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	s.Warn("some requests had not finished, and were cut off")
	return h.Close()
}

func (s *server) warnIfExposed(address net.Addr) {
	switch {
	case s.loopback:
	case !s.needsCredentials():
		s.Warn("anyone who can reach " + address.String() + " can read the whole store: set --api-key or --basic-auth")
	case s.Certificate == nil:
		s.Warn("credentials and results cross the network unencrypted: set --tls-cert and --tls-key")
	}
}

func isLoopback(address net.Addr) bool {
	tcp, ok := address.(*net.TCPAddr)
	return ok && tcp.IP.IsLoopback()
}

type lineWriter func(line string)

func (w lineWriter) Write(p []byte) (int, error) {
	w(strings.TrimSpace(string(p)))
	return len(p), nil
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	started, ctx := time.Now(), r.Context()
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.Timeout, refuse(http.StatusRequestTimeout, "timeout", "the request took over %v", s.Timeout))
		defer cancel()
	}
	out := newReply(w, r, s.patience)
	err := s.admit(r, w.Header())
	if err == nil {
		err = s.route(ctx, out, r)
	}
	if err == nil {
		err = out.finish()
	}
	var failure *failure
	torn := err != nil && out.started
	if err != nil {
		if failure = s.classify(r.Context(), err); !torn {
			out.fail(failure)
		}
	}
	s.Log(logLine(r, out, failure, started))
	if torn {
		// The status has gone out. Only a broken connection now tells the client that the result is not whole.
		panic(http.ErrAbortHandler)
	}
}

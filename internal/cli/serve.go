package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
	"mqdb/internal/server"
	"mqdb/internal/sysmem"
)

const defaultRequestTimeout = 30 * time.Second

func serveCommand() command {
	return command{
		name: "serve", arguments: "[PATH...]", summary: "Answer SQL and mq over HTTP",
		details: `The endpoints are GET /health, POST /sql with {"query": ..., "params": [...]} and POST /mq with
{"code": ...}. Statements can change nothing without --allow-write, and can never reach files.
With a PATH the files are read, and no store is used. Ctrl-C lets the requests under way finish.`,
		examples: `mqdb serve
mqdb serve --db notes.mq-db --port 8080 --watch
MQ_DB_API_KEY=secret mqdb serve --rate-limit 50 --timeout 5`,
		setup: func(flags *pflag.FlagSet) action {
			s := &serving{}
			s.declareFlags(flags)
			return s.run
		},
	}
}

// serving is the flags of serve.
type serving struct {
	from                     *source
	config                   server.Config
	host, tlsCert, tlsKey    string
	port                     uint16
	allowWrite, watch, quiet bool
}

func (s *serving) declareFlags(flags *pflag.FlagSet) {
	flags.StringVar(&s.host, "host", "127.0.0.1", "listen on this `ADDRESS`")
	flags.Uint16VarP(&s.port, "port", "p", 7878, "listen on this `PORT`, or with 0 on any free one")
	flags.BoolVar(&s.allowWrite, "allow-write", false, "let statements change tables and views")
	flags.BoolVar(&s.watch, "watch", false, "keep the store up to date with its files")
	flags.StringVar(&s.config.APIKey, "api-key", "", "admit clients that send this `KEY` as Api-Key or as a bearer token; or set MQ_DB_API_KEY")
	flags.StringVar(&s.config.BasicAuth, "basic-auth", "", "admit clients that send this `USER:PASS`; or set MQ_DB_BASIC_AUTH")
	flags.StringVar(&s.tlsCert, "tls-cert", "", "serve HTTPS with the certificate in this PEM `FILE`")
	flags.StringVar(&s.tlsKey, "tls-key", "", "the PEM `FILE` of the certificate's key")
	flags.StringArrayVar(&s.config.Hosts, "allow-host", nil, "on loopback, also answer to this host `NAME`, as behind a proxy; may be repeated")
	flags.Var(parsed[int]{&s.config.RateLimit, parseCount}, "rate-limit", "allow each address `N` requests a second")
	flags.Var(parsed[int]{&s.config.MaxQueries, parseCount}, "max-queries", "run `N` queries at once; the others wait (default two for each core)")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "do not log requests")
	s.from = newSource(flags)
	s.from.declareQueryFlags()
	s.from.declareAttachFlag()
	s.from.keepCache()
	flags.Var(parsed[int64]{&s.from.options.CacheBytes, parseSize}, "cache-size", "keep this `SIZE` of columns and indexes in memory (default 512MB)")
	s.from.options.Timeout = defaultRequestTimeout
	flags.Lookup("timeout").Usage = "end a request after this `TIME`, or with 0 never (default 30s)"
	flags.Lookup("memory-limit").Usage = "stop a query that needs over this `SIZE` (default half of RAM, divided by --max-queries)"
}

func parseCount(s string) (int, error) {
	n, err := strconv.Atoi(s)
	if err != nil || n < 1 {
		return 0, errors.New("want a whole number above 0")
	}
	return n, nil
}

func (s *serving) run(ctx context.Context, a *app, paths []string) error {
	if s.watch && (len(paths) > 0 || s.from.store == mqdb.Memory) {
		return usagef("--watch applies to a store's file, and none is used")
	}
	if err := cmp.Or(s.readCredentials(), s.readCertificate()); err != nil {
		return err
	}
	s.shareLimits()
	s.config.Hosts, s.config.Warn = append(s.config.Hosts, s.host), a.console.warning
	s.config.Log = func(line string) {
		if !s.quiet {
			a.console.print(render.Line(line) + "\n")
		}
	}
	db, err := s.from.open(ctx, a, paths)
	if err != nil {
		return err
	}
	return errors.Join(s.listenAndServe(ctx, a, db), db.Close())
}

// readCredentials refuses an empty flag, which is usually an unset variable, and would admit everyone.
func (s *serving) readCredentials() error {
	for _, c := range []struct {
		flag, variable string
		value          *string
	}{{"api-key", "MQ_DB_API_KEY", &s.config.APIKey}, {"basic-auth", "MQ_DB_BASIC_AUTH", &s.config.BasicAuth}} {
		given := s.from.flags.Changed(c.flag)
		if !given {
			*c.value, given = os.LookupEnv(c.variable)
		}
		if given && *c.value == "" {
			return usagef("--%s or %s is empty", c.flag, c.variable)
		}
	}
	if s.config.BasicAuth != "" && !strings.Contains(s.config.BasicAuth, ":") {
		return usagef("--basic-auth and MQ_DB_BASIC_AUTH take USER:PASS")
	}
	return nil
}

func (s *serving) readCertificate() error {
	if (s.tlsCert == "") != (s.tlsKey == "") {
		return usagef("--tls-cert and --tls-key go together")
	}
	if s.tlsCert == "" {
		return nil
	}
	certificate, err := tls.LoadX509KeyPair(s.tlsCert, s.tlsKey)
	if err != nil {
		return fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
	}
	s.config.Certificate = &certificate
	return nil
}

// shareLimits gives the server the limits of a request, and the database those of a statement.
func (s *serving) shareLimits() {
	options := &s.from.options
	s.config.Timeout, options.Timeout = options.Timeout, 0
	s.config.MaxQueries = cmp.Or(s.config.MaxQueries, 2*runtime.GOMAXPROCS(0))
	options.MemoryLimit = cmp.Or(options.MemoryLimit, sysmem.Total()/2/int64(s.config.MaxQueries))
	options.ReadOnly, options.NoFiles = !s.allowWrite, true
}

func (s *serving) listenAndServe(ctx context.Context, a *app, db *mqdb.DB) error {
	listener, err := net.Listen("tcp", net.JoinHostPort(strings.Trim(s.host, "[]"), fmt.Sprint(s.port)))
	if err != nil {
		return err
	}
	scheme := "http"
	if s.config.Certificate != nil {
		scheme = "https"
	}
	// A file that was skipped at the start is no reason for a server to end in failure.
	a.failedWithoutStopping = false
	a.interrupts.allowCleanup(server.ShutdownTime + cleanupTime)
	a.console.print(fmt.Sprintf("mqdb listening on %s://%s\n", scheme, listener.Addr()))

	var watching sync.WaitGroup
	defer watching.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if s.watch {
		watching.Go(func() { keepFresh(ctx, a.console, db) })
	}
	return server.Serve(ctx, listener, db, s.config)
}

func keepFresh(ctx context.Context, console *console, db *mqdb.DB) {
	observer := mqdb.Observer{Report: func(d mqdb.Diagnostic) { console.warning(d.String()) }}
	err := db.Watch(ctx, observer, func(summary mqdb.Summary, err error) {
		if err != nil {
			console.error(err.Error())
		} else {
			console.print(counts(summary))
		}
	})
	if ctx.Err() == nil {
		console.error(err.Error())
	}
}

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

const serveClients = 64

// benchServe loads a server while another process indexes its store again and again, and checks every answer.
func benchServe(c *config) (err error) {
	changing := &changingFiles{config: c, store: c.path("served.mq-db")}
	if err := changing.advance(); err != nil {
		return err
	}
	server, url, err := startServer(c.mqdb, changing.store)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Process.Signal(os.Interrupt), server.Wait()) }()
	load, err := newLoad(url, changing)
	if err != nil {
		return err
	}

	ctx, stop := context.WithTimeout(context.Background(), c.serveTime)
	defer stop()
	var all sync.WaitGroup
	var indexErr error
	all.Go(func() {
		for ctx.Err() == nil && indexErr == nil {
			indexErr = changing.advance()
		}
	})
	for client := range serveClients {
		all.Go(func() { load.run(ctx, client) })
	}
	memory, err := sampleMemory(ctx, server.Process.Pid, c.serveTime/30)
	all.Wait()
	if err := errors.Join(err, indexErr); err != nil {
		return err
	}
	reportLoad(c, load, memory)
	return load.firstFault
}

func reportLoad(c *config, l *load, memory []int64) {
	slices.Sort(l.latencies)
	percentile := func(p int) string { return milliseconds(sample{time: l.latencies[len(l.latencies)*p/100]}) }
	beginTable(fmt.Sprintf("Serving %d clients for %v while indexing", serveClients, c.serveTime), "Measure", "Value")
	printRow("Requests a second", fmt.Sprintf("%.0f", float64(len(l.latencies))/c.serveTime.Seconds()))
	printRow("Median ms", percentile(50))
	printRow("99th percentile ms", percentile(99))
	printRow("Commits of `mqdb index`", fmt.Sprint(l.changing.committed.Load()-1))
	printRow("Errors", fmt.Sprint(l.errors))
	printRow("Wrong answers", fmt.Sprint(l.wrong))
	for i, third := range []string{"first", "second", "last"} {
		if part := memory[i*len(memory)/3 : (i+1)*len(memory)/3]; len(part) > 0 {
			printRow("Server's peak memory, "+third+" third", megabytes(slices.Max(part)))
		}
	}
}

func startServer(binary, store string) (server *exec.Cmd, url string, err error) {
	server = exec.Command(binary, "serve", "--db", store, "--port", "0", "--quiet")
	messages, err := server.StderrPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		return nil, "", err
	}
	lines := bufio.NewReader(messages)
	line, _ := lines.ReadString('\n')
	_, url, found := strings.Cut(strings.TrimSpace(line), "listening on ")
	if !found {
		return nil, "", errors.Join(fmt.Errorf("the server did not start: %s", line), server.Process.Kill(), server.Wait())
	}
	go func() { _, _ = io.Copy(os.Stderr, lines) }()
	return server, url, nil
}

// sampleMemory returns a process's resident bytes at each interval, until ctx ends.
func sampleMemory(ctx context.Context, pid int, interval time.Duration) (samples []int64, err error) {
	for {
		select {
		case <-ctx.Done():
			return samples, nil
		case <-time.After(interval):
		}
		out, err := process{"ps", "-o", "rss=", "-p", strconv.Itoa(pid)}.output()
		if err != nil {
			return nil, err
		}
		kibibytes, err := strconv.ParseInt(out, 10, 64)
		if err != nil {
			return nil, err
		}
		samples = append(samples, kibibytes<<10)
	}
}

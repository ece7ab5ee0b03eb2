package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// cleanupTime is how long a cancelled command has to remove its temporary files.
const cleanupTime = time.Second

// interrupts is what Ctrl-C and SIGTERM do. Unless a command says otherwise, they end it.
type interrupts struct {
	handler atomic.Pointer[func()]
	cleanup atomic.Int64
}

// divert has Ctrl-C call handler, and leave the command running.
func (i *interrupts) divert(handler func()) { i.handler.Store(&handler) }

// allowCleanup gives the command longer than [cleanupTime] to end.
func (i *interrupts) allowCleanup(d time.Duration) { i.cleanup.Store(int64(d)) }

// supervise returns the status of run. It stops waiting soon after it has cancelled
// run, in case that is stuck in a system call, such as opening a named pipe.
func (i *interrupts) supervise(cancel func(), run func() int) int {
	signals, done := make(chan os.Signal, 1), make(chan int, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() { done <- run() }()
	var patience <-chan time.Time
	for {
		select {
		case status := <-done:
			return status
		case <-patience:
			return exitInterrupted
		case received := <-signals:
			if handler := i.handler.Load(); handler != nil && received == os.Interrupt {
				(*handler)()
				continue
			}
			// A second signal now ends the process at once.
			signal.Stop(signals)
			cancel()
			patience = time.After(max(cleanupTime, time.Duration(i.cleanup.Load())))
		}
	}
}

// interruptibleFile is a standard stream whose calls return when ctx ends.
// Deadlines cannot do that: they need a non-blocking descriptor, and that mode
// would be shared with the other processes of a pipeline.
type interruptibleFile struct {
	ctx  context.Context
	file *os.File
}

func (f interruptibleFile) Read(p []byte) (int, error) {
	return interruptible(f.ctx, func() (int, error) { return f.file.Read(p) })
}

func (f interruptibleFile) Write(p []byte) (int, error) {
	return interruptible(f.ctx, func() (int, error) { return f.file.Write(p) })
}

// interruptible abandons call when ctx ends, which is safe only because the process then exits.
func interruptible[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var none, value T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

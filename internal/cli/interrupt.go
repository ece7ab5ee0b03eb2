package cli

import (
	"context"
	"os"
	"time"
)

// cleanupTime is how long a cancelled command has to remove its temporary files.
const cleanupTime = time.Second

// superviseCancel returns the status of run. It stops waiting soon after ctx
// ends, in case run is stuck in a system call, such as opening a named pipe.
func superviseCancel(ctx context.Context, restoreSignals func(), run func() int) int {
	done := make(chan int, 1)
	go func() { done <- run() }()
	select {
	case status := <-done:
		return status
	case <-ctx.Done():
	}
	restoreSignals()
	select {
	case status := <-done:
		return status
	case <-time.After(cleanupTime):
		return exitInterrupted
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

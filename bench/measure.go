package main

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// sample is one run, or the median of several.
type sample struct {
	time time.Duration
	// peak is the most resident memory in bytes, or 0 if it was not measured.
	peak int64
}

// subject is something to time.
type subject interface{ once() (sample, error) }

// race runs the subjects in turn, so that a slow spell of the machine falls on
// all alike. After one round to warm up, it returns each one's median time and highest peak.
func race(runs int, subjects ...subject) ([]sample, error) {
	times, medians := make([][]time.Duration, len(subjects)), make([]sample, len(subjects))
	for round := range runs + 1 {
		for i, s := range subjects {
			run, err := s.once()
			if err != nil {
				return nil, err
			}
			if round > 0 {
				times[i], medians[i].peak = append(times[i], run.time), max(medians[i].peak, run.peak)
			}
		}
	}
	for i := range medians {
		slices.Sort(times[i])
		medians[i].time = times[i][runs/2]
	}
	return medians, nil
}

// process is a command line, timed from its start to its exit.
type process []string

func (p process) once() (sample, error) {
	run, _, err := p.run(false)
	return run, err
}

func (p process) output() (string, error) {
	_, out, err := p.run(true)
	return strings.TrimSpace(out), err
}

func (p process) run(keepOutput bool) (sample, string, error) {
	var stdout, stderr bytes.Buffer
	command := exec.Command(p[0], p[1:]...)
	if command.Stderr = &stderr; keepOutput {
		command.Stdout = &stdout
	}
	start := time.Now()
	if err := command.Run(); err != nil {
		return sample{}, "", fmt.Errorf("%s: %w\n%.2000s", strings.Join(p, " "), err, stderr.String())
	}
	return sample{time: time.Since(start), peak: peakMemory(command.ProcessState)}, stdout.String(), nil
}

// selfTimed is a process that prints the seconds that its own work took.
type selfTimed process

func (p selfTimed) once() (sample, error) {
	out, err := process(p).output()
	if err != nil {
		return sample{}, err
	}
	took, err := time.ParseDuration(out + "s")
	return sample{time: took}, err
}

func ratio(ours, theirs sample) float64 { return float64(ours.time) / float64(theirs.time) }

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A command is a program with its arguments and its folder.
type command struct {
	dir  string
	args []string

	prepare func() error // if set, it runs before each measurement
}

func (c command) start() *exec.Cmd {
	cmd := exec.Command(c.args[0], c.args[1:]...)
	cmd.Dir = c.dir
	return cmd
}

func (c command) output() (string, error) {
	var messages strings.Builder
	cmd := c.start()
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", strings.Join(c.args, " "), err, out, &messages)
	}
	return string(out), nil
}

// cost returns the elapsed time or the peak memory of the whole process.
func (c command) cost(u unit) (float64, error) {
	if c.prepare != nil {
		if err := c.prepare(); err != nil {
			return 0, err
		}
	}
	cmd, began := c.start(), time.Now()
	if err := cmd.Run(); err != nil {
		return 0, fmt.Errorf("%s: %w", strings.Join(c.args, " "), err)
	}
	if u == bytes {
		return peakMemory(cmd.ProcessState)
	}
	return time.Since(began).Seconds(), nil
}

func inTurn(ours, theirs command, u unit) (pair, error) {
	return least(u, func() (float64, error) { return ours.cost(u) }, func() (float64, error) { return theirs.cost(u) })
}

// least takes two measurements in turn, and keeps the least of each: a busy
// machine only ever adds to them.
func least(u unit, ours, theirs func() (float64, error)) (pair, error) {
	const leastRounds, leastTime = 7, 6 * time.Second
	var costs [2][]float64
	for began := time.Now(); len(costs[0]) < leastRounds || time.Since(began) < leastTime; {
		for side, measure := range []func() (float64, error){ours, theirs} {
			cost, err := measure()
			if err != nil {
				return pair{}, err
			}
			costs[side] = append(costs[side], cost)
		}
	}
	return pair{slices.Min(costs[0]), slices.Min(costs[1]), u}, nil
}

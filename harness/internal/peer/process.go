//go:build peer

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

// cost is what one run of a command took.
type cost struct {
	seconds float64
	bytes   float64 // the largest resident memory of it and its descendants together
}

// rombench runs the real command, on the checkerboard of the benchmark if mesh is not 0.
func rombench(mesh int, args ...string) (cost, error) {
	dir, err := os.MkdirTemp("", "rombench-peer")
	if err != nil {
		return cost{}, err
	}
	defer os.RemoveAll(dir)
	if mesh != 0 {
		study := filepath.Join(dir, "study.toml")
		if err := os.WriteFile(study, fmt.Appendf(nil, "[[problem]]\ns = 2\na_min = 0.01\nmesh = %d\n", mesh), 0o644); err != nil {
			return cost{}, err
		}
		args = append(args, study)
	}
	var output bytes.Buffer
	cmd := exec.Command(*command, append(args, "--out", dir)...)
	cmd.Stderr = &output
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return cost{}, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for c := (cost{}); ; {
		select {
		case err := <-done:
			if c.seconds = time.Since(start).Seconds(); err != nil {
				return c, fmt.Errorf("%v: %w\n%s", cmd, err, &output)
			}
			return c, nil
		case <-time.After(100 * time.Millisecond):
			c.bytes = max(c.bytes, resident(strconv.Itoa(cmd.Process.Pid)))
		}
	}
}

func resident(pid string) float64 {
	var size, pages float64
	statm, _ := os.ReadFile(filepath.Join("/proc", pid, "statm"))
	_, _ = fmt.Sscan(string(statm), &size, &pages)
	sum := pages * float64(os.Getpagesize())
	lists, _ := filepath.Glob(filepath.Join("/proc", pid, "task/*/children"))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range bytes.FieldsSeq(children) {
			sum += resident(string(child))
		}
	}
	return sum
}

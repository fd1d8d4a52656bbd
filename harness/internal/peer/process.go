//go:build peer

package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
)

var (
	//go:embed suitesparse/peer.c
	peerSource string
	//go:embed unstructured.py
	meshSource string
)

// An outcome is what one run of a program printed and took.
type outcome struct {
	output             string
	elapsed, processor float64 // seconds; the processor's are less disturbed by other programs
	bytes              float64 // the peak memory of it and its children
}

func execute(name string, args ...string) outcome {
	group := must(process.NewGroup(name, ""))
	defer group.Close()
	var output, errors bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stdout, cmd.Stderr = &output, &errors
	start := time.Now()
	if err := group.Run(context.Background(), cmd, math.MaxUint64); err != nil {
		log.Panicf("%v\n%s", err, &errors)
	}
	return outcome{output.String(), time.Since(start).Seconds(), group.ProcessorTime().Seconds(), float64(group.PeakMemory())}
}

// rombench runs the real command, and discards its results.
func rombench(threads int, args ...string) outcome {
	out := filepath.Join(scratch, "results")
	defer os.RemoveAll(out)
	return execute(*command, append(args, "--threads", strconv.Itoa(threads), "--out", out)...)
}

// write makes a file in the scratch folder, and returns its path.
func write(name, text string) string {
	path := filepath.Join(scratch, name)
	check(os.WriteFile(path, []byte(text), 0o644))
	return path
}

func compilePeer() {
	execute("gcc", "-Ofast", "-march=native", write("peer.c", peerSource), "-o", filepath.Join(scratch, "peer"), "-lcholmod",
		"-lumfpack", "-lopenblas", "-lm")
}

// A route is one way to use CHOLMOD or UMFPACK, as peer.c reports it.
type route struct {
	number, name     string
	seconds, entries float64
}

// library returns the name without the way in which it is used.
func (r route) library() string { return strings.TrimSuffix(r.name, ", refactorising") }

func (r route) direct() bool { return strings.HasSuffix(r.name, "refactorising") }

// alone reports whether the route takes one sample at a time.
func (r route) alone() bool { return r.direct() || strings.HasSuffix(r.name, "iterating on 1") }

// peer runs peer.c, and returns its routes, the fastest first, and its peak memory.
func peer(args ...string) (routes []route, bytes float64) {
	o := execute(filepath.Join(scratch, "peer"), args...)
	for line := range strings.Lines(o.output) {
		f := strings.SplitN(strings.TrimSpace(line), " ", 4)
		routes = append(routes, route{f[0], f[3], must(strconv.ParseFloat(f[1], 64)), must(strconv.ParseFloat(f[2], 64))})
	}
	return fastestFirst(routes), o.bytes
}

func fastestFirst(routes []route) []route {
	slices.SortFunc(routes, func(a, b route) int { return cmp.Compare(a.seconds, b.seconds) })
	return routes
}

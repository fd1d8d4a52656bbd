//go:build peer

// Command peer measures rombench beside CHOLMOD, UMFPACK and OpenBLAS, and prints
// the tables of docs/performance.md. Run it with "./bench.sh --peer".
//
// It is no part of the product: only the build tag "peer" compiles it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
)

const (
	samples     = 400 // for rombench
	peerSamples = 32  // the first of them
)

// A part of the benchmark adds its figures to the results.
type part struct {
	name string
	run  func(r *results, name string)
}

var parts = []part{
	{"checkerboard", func(r *results, name string) {
		r.truth(name, checkerboard(128))
		r.threads(name, checkerboard(128))
	}},
	{"triangles", onMesh(40_000)},
	{"tetrahedra", onMesh(27_000)},
	{"insulated-triangles", onMesh(40_000)},
	{"insulated-tetrahedra", onMesh(27_000)},
	{"beam", func(r *results, name string) { r.truth(name, builtIn(samples, `kind = "beam"`)) }},
	{"advection", atMesh128},
	{"helmholtz", atMesh128},
	{"heat", func(r *results, name string) { r.stepped(name, 128) }},
	{"reaction", func(r *results, name string) { r.newton(name, 128, true) }},
	{"cavity", func(r *results, name string) { r.newton(name, 32, false) }},
	{"first", func(r *results, _ string) { r.first(onTetrahedra, unstructured(tetrahedra, 100_000, 1)) }},
	{"memory", func(r *results, _ string) { r.memory(onTetrahedra, unstructured(tetrahedra, 270_000, 2*fem.BlockSize)) }},
	{"product", func(r *results, _ string) { r.product() }},
	{"paper", func(r *results, _ string) { r.paper() }},
	// The last part runs only if it is named.
	{"growth", func(r *results, _ string) {
		small := func() string { return unstructured(tetrahedra, *from, samples) }
		large := func() string { return unstructured(tetrahedra, 10**from, samples) }
		r.growth(tetrahedra, small, large)
	}},
}

const (
	tetrahedra   = "tetrahedra"
	onTetrahedra = "unknowns on " + tetrahedra
)

func names(parts []part) (all []string) {
	for _, p := range parts {
		all = append(all, p.name)
	}
	return all
}

var (
	command = flag.String("rombench", "bin/rombench", "the command to measure")
	python  = flag.String("python", "/usr/bin/python3", "a Python with SciPy, for the unstructured meshes")
	only    = flag.String("only", "", "the parts to run, between commas; growth is long, and runs only if named")
	rounds  = flag.Int("rounds", 3, "times that the two sides take turns; medians are reported")
	from    = flag.Int("from", 27_000, "the unknowns from which growth is measured")
	_       = flag.Bool("short", true, "no effect")
)

// scratch is the folder of all files.
var scratch string

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Panic(err) // so that the scratch folder is removed
	}
}

func builtIn(samples int, keys string) string {
	return write("study.toml", fmt.Sprintf("[samples]\ncount = %d\n[[problem]]\n%s\n", samples, keys))
}

func checkerboard(mesh int) string {
	return builtIn(samples, fmt.Sprint("s = 2\na_min = 0.01\nmesh = ", mesh))
}

func unstructured(shape string, unknowns, samples int) string {
	execute(*python, "-c", meshSource, shape, scratch, "--unknowns", strconv.Itoa(unknowns), "--samples", strconv.Itoa(samples))
	return filepath.Join(scratch, "study.toml")
}

func onMesh(unknowns int) func(r *results, shape string) {
	return func(r *results, shape string) { r.truth(shape, unstructured(shape, unknowns, samples)) }
}

func atMesh128(r *results, kind string) {
	r.truth(kind, builtIn(samples, fmt.Sprintf("kind = %q\nmesh = 128", kind)))
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	known, chosen := names(parts), names(parts[:len(parts)-1])
	if *only != "" {
		chosen = strings.Split(*only, ",")
	}
	if *rounds < 1 || *from < 100 || flag.NArg() > 0 || slices.ContainsFunc(chosen, func(name string) bool {
		return !slices.Contains(known, name)
	}) {
		flag.Usage()
		log.Print("The parts are ", strings.Join(known, ", "), ".")
		os.Exit(2)
	}
	runtime.GOMAXPROCS(1)
	scratch = must(os.MkdirTemp("", "rombench-peer"))
	defer os.RemoveAll(scratch)
	compilePeer()

	r := newResults()
	for _, name := range chosen {
		log.Print(name)
		parts[slices.Index(known, name)].run(r, name)
	}
	fmt.Printf("%v\n", machine.This())
	r.print()
}

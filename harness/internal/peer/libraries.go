//go:build peer

package main

/*
#cgo CFLAGS: -O3 -march=native
#cgo LDFLAGS: -lcholmod -lopenblas
#include <cblas.h>
#include "cholmod_peer.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
)

func openBLASKernel() string { return C.GoString(C.openblas_get_corename()) }

// openBLASProduct adds a·b to c, all of order n.
func openBLASProduct(n int, a, b, c []float64) {
	size := C.blasint(n)
	C.cblas_dgemm(C.CblasRowMajor, C.CblasNoTrans, C.CblasNoTrans, size, size, size, 1, doubles(a), size, doubles(b), size, 1, doubles(c), size)
}

func doubles(v []float64) *C.double { return (*C.double)(&v[0]) }
func ints(v []int32) *C.int         { return (*C.int)(&v[0]) }

// A method is one way to set CHOLMOD up.
type method struct {
	supernodal, ordering int
}

var methods = []method{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}}

func (m method) String() string {
	return []string{"simplicial", "supernodal"}[m.supernodal] + ", " + []string{"AMD", "METIS", "NESDIS"}[m.ordering]
}

// cholmod is a problem that CHOLMOD has analysed and factorised at the centre.
type cholmod struct {
	peer    *C.peer
	problem *fem.Problem
}

func newCholmod(p *fem.Problem, m method) (*cholmod, error) {
	// By symmetry, the rows of the lower triangle are the columns of the upper.
	start := make([]int32, p.Unknowns()+1)
	var row, slot, matrix []int32
	var value []float64
	for e := range p.Assemble(p.Hi).All() {
		if e.Col <= e.Row {
			row = append(row, e.Col)
			start[e.Row+1] = int32(len(row))
		}
	}
	for t, a := range p.Matrices() {
		for e := range a.All() {
			if k, found := slices.BinarySearch(row[start[e.Row]:start[e.Row+1]], e.Col); found {
				slot, matrix, value = append(slot, start[e.Row]+int32(k)), append(matrix, int32(t)), append(value, e.Value)
			}
		}
	}
	c := &cholmod{problem: p, peer: C.peer_new(C.int(p.Unknowns()), ints(start), ints(row), C.int(len(slot)),
		ints(slot), ints(matrix), doubles(value), C.int(m.supernodal), C.int(m.ordering))}
	if c.peer == nil {
		return nil, fmt.Errorf("CHOLMOD cannot analyse with %v", m)
	}
	return c, c.factorize(p.Centre())
}

func (c *cholmod) free() { C.peer_free(c.peer) }

func weights(points ...[]float64) (w []float64) {
	for _, y := range points {
		w = append(append(w, 1), y...)
	}
	return w
}

func (c *cholmod) factorize(y []float64) error {
	if C.peer_factorize(c.peer, doubles(weights(y))) == 0 {
		return errors.New("CHOLMOD's factorisation failed")
	}
	return nil
}

// refactorize solves at each point with a factor of its own, into the rows of u.
func (c *cholmod) refactorize(u []float64, points [][]float64) error {
	for i, y := range points {
		if err := c.factorize(y); err != nil {
			return err
		}
		C.peer_solve(c.peer, doubles(c.problem.Load), doubles(u[i*c.problem.Unknowns():]))
	}
	return nil
}

// iterate solves by conjugate gradients on blocks of points. Its stopping rule
// is a little looser than rombench's, which also divides by the coercivity.
func (c *cholmod) iterate(u []float64, points [][]float64, block int) {
	for points := range slices.Chunk(points, block) {
		C.peer_iterate(c.peer, C.int(len(points)), C.int(1+c.problem.Dim()), doubles(weights(points...)), doubles(c.problem.Load), fem.Accuracy, doubles(u))
		u = u[len(points)*c.problem.Unknowns():]
	}
}

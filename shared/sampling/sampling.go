// Package sampling draws reproducible random parameters.
//
// The test samples come from the 32-bit Mersenne Twister. Libraries agree on
// its integers but not on how two of them make a double, and the choice moves
// the paper's Table 1 by hundreds of terms, so both common ones are here.
// Training draws come from a different generator, and so cannot repeat them.
package sampling

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext/prng"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Stream returns the next number of a uniform sequence on [0, 1).
// It is not safe for concurrent use.
type Stream func() float64

// twister returns the stream that makes each number from two outputs of the Mersenne Twister.
func twister(seed uint32, double func(a, b uint32) float64) Stream {
	source := prng.NewMT19937()
	source.Seed(uint64(seed))
	return func() float64 {
		a := source.Uint32()
		return double(a, source.Uint32())
	}
}

// LibStdCxx is std::uniform_real_distribution over std::mt19937(seed) in GCC's
// C++ library. With seed 515 it gives the paper's samples.
func LibStdCxx(seed uint32) Stream {
	return twister(seed, func(a, b uint32) float64 {
		// The two make a 64-bit fraction, which is kept from rounding up to 1.
		return min(float64(uint64(b)<<32|uint64(a))*0x1p-64, 1-0x1p-53)
	})
}

// NumPy is numpy.random.RandomState(seed).random_sample.
func NumPy(seed uint32) Stream {
	return twister(seed, func(a, b uint32) float64 {
		// The leading 27 bits of a and 26 of b make a 53-bit fraction.
		return float64(uint64(a>>5)<<26|uint64(b>>6)) * 0x1p-53
	})
}

// Training returns one of many independent streams for a seed. Give each piece
// of parallel work a key of its own, and the result will not depend on the order.
func Training(seed, key uint64) Stream {
	mixer := prng.NewSplitMix64(key)
	return rand.New(rand.NewPCG(seed^mixer.Uint64(), mixer.Uint64())).Float64
}

// Draw returns count points of box, filling one point after the other.
// Coordinate j is uniform, or log-uniform where log[j] is set; log may be nil.
func (next Stream) Draw(count int, box fem.Box, log []bool) [][]float64 {
	points := dense.New(count, box.Dim())
	for _, y := range points {
		for j := range y {
			lo := box.Lo[j]
			hi := box.Hi[j]
			u := next()
			if log != nil && log[j] {
				y[j] = lo * math.Pow(hi/lo, u)
			} else {
				y[j] = lo + float64((hi-lo)*u) // not fused, so all processors round alike
			}
			y[j] = min(max(y[j], lo), hi)
		}
	}
	return points
}

// Corners returns count corners of box, chosen at random.
func (next Stream) Corners(count int, box fem.Box) [][]float64 {
	points := dense.New(count, box.Dim())
	for _, y := range points {
		for j := range y {
			y[j] = box.Lo[j]
			if next() < 0.5 {
				y[j] = box.Hi[j]
			}
		}
	}
	return points
}

package meter

import (
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// probeCount is the number of points at which a decoder is examined.
const probeCount = 8

// Witness finds how much a decoder's state depends on anything but its latent coordinates.
//
// One process cannot show that, since it has seen the query of every latent vector that is known of it. So a
// process that has just started builds the model again, and decodes the latent coordinates of the reading
// before and after it sees their queries. The result is the largest relative change of a state, or +Inf
// if it cannot decode them beforehand, or gives one query two answers.
func Witness(plugin Plugin, task host.Task, dimension int, reading *Reading) (float64, error) {
	if err := plugin.Load(task); err != nil {
		return 0, err
	}
	outline, err := plugin.Build(dimension)
	if err != nil {
		return 0, err
	}
	if !outline.Decoder || outline.Dimension() != reading.Work.Dimension {
		return 0, nil // The builds differ, so this one can say nothing of the other.
	}
	decoder, err := plugin.Model()
	if err != nil {
		return 0, err
	}
	// The calls are those of the reading, so that a key which counts the queries comes out the same.
	t := newTimer(systemClock{}, plugin, task.Truth.Space(), outline.Dimension())
	if err := t.firstUse(true); err != nil {
		return 0, err
	}
	before, refusal := decoder.States(reading.probes)
	if refusal != nil {
		// The decoder needs something that it has not seen, unless the harness itself ended the process.
		return math.Inf(1), plugin.Stopped()
	}
	points := t.draw(probeCount)
	own, _, err := t.evaluate(points)
	if err != nil {
		return 0, err
	}
	// A build that is not repeatable has other latent coordinates, whose states would differ for an
	// innocent reason. Then the same coordinates are decoded as before.
	if !agree(own, reading.probes, 1e-9) {
		own = reading.probes
	}
	after, err := decoder.States(own)
	if err != nil {
		return 0, err
	}
	steady, err := t.answersAlike(points)
	if err != nil || !steady {
		return math.Inf(1), err
	}
	return largestChange(task.Truth.Space().Inner, before, after), nil
}

// answersAlike reports whether the model gives the same answers twice.
// One that hides a counter or a random key among its latent coordinates does not.
func (t *timer) answersAlike(points [][]float64) (bool, error) {
	first, _, err := t.evaluate(points)
	if err != nil {
		return false, err
	}
	second, _, err := t.evaluate(points)
	return agree(first, second, 1e-2), err
}

// largestChange returns the largest distance between a state before and after, over the largest norm after.
// It overwrites the states before.
func largestChange(inner *fem.Sparse, before, after [][]float64) float64 {
	var change, size float64
	for i, u := range after {
		if !dense.Finite(u) {
			continue
		}
		if !dense.Finite(before[i]) {
			return math.Inf(1)
		}
		dense.AddScaled(before[i], -1, u)
		norms := inner.Norms([][]float64{before[i], u})
		change = max(change, norms[0])
		size = max(size, norms[1])
	}
	if change == 0 {
		return 0
	}
	return change / size
}

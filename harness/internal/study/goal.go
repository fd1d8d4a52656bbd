package study

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// DefaultTolerance is that of a study which gives neither a tolerance nor a dimension.
// Where it gives only a dimension, a strategy that sizes itself is still told this one.
const DefaultTolerance = 1e-4

const maxDimension = 100_000

// These are the positions in Study.Sweeps.
const (
	toleranceSweep = iota
	dimensionSweep
	snapshotsSweep
	seedSweep
)

// A Sweep is the values of one key of record.Goal, which may be none.
type Sweep struct {
	Key    string
	Values []float64
}

// readGoals reads the keys that say what is asked of a row.
func readGoals(r *document.Reader, root *document.Value, s *Study) {
	read := func(key string, rule document.Rule, fallback ...float64) Sweep {
		values := r.Sweep(root, key, rule, fallback...)
		if len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values) {
			r.Fail(root.Field(key), "%s has a value twice; give each once", key)
		}
		return Sweep{key, values}
	}
	dimensions := read("dimension", document.Whole(1, maxDimension))
	tolerances := read("tolerance", document.Positive("1e-4"))
	if tolerances.Values == nil && dimensions.Values == nil {
		tolerances.Values = []float64{DefaultTolerance}
	}
	s.Sweeps = [...]Sweep{
		toleranceSweep: tolerances,
		dimensionSweep: dimensions,
		snapshotsSweep: read("max_snapshots", document.Whole(1, 1e9)),
		seedSweep:      read("training_seed", document.Seed, 1),
	}
	s.Relative = r.Choice(root, "error", "absolute", "relative") == "relative"

	largest := slices.Max(append([]float64{0}, dimensions.Values...))
	s.MaxDimension = int(r.Number(root, "max_dimension", max(1000, largest), document.Whole(1, maxDimension)))
	if int(largest) > s.MaxDimension {
		r.Fail(root.Field("dimension"), "dimension = %v is above max_dimension = %d; raise that, or remove it",
			largest, s.MaxDimension)
	}
	var axes [][]float64
	for _, sweep := range s.Sweeps {
		axes = append(axes, sweep.Values)
		if sweep.Values == nil {
			axes[len(axes)-1] = []float64{0}
		}
	}
	for _, v := range document.Product(r, root, axes) {
		s.Goals = append(s.Goals, record.Goal{
			Tolerance:      v[toleranceSweep],
			FixedDimension: int(v[dimensionSweep]),
			MaxSnapshots:   int(v[snapshotsSweep]),
			TrainingSeed:   uint64(v[seedSweep]),
		})
	}
}

// Tolerances returns all that the study sweeps, which may be none.
func (s *Study) Tolerances() []float64 { return s.Sweeps[toleranceSweep].Values }

// Tolerance returns the smallest tolerance, or 0 if there is none.
func (s *Study) Tolerance() float64 {
	if values := s.Tolerances(); values != nil {
		return slices.Min(values)
	}
	return 0
}

// A Variant is one of the rows that a strategy has on each problem.
type Variant struct {
	record.Goal
	// Suffix has the settings that the study sweeps, each after a space. It tells the row from the strategy's others.
	Suffix string
	// Cap is the most vectors that a cell may have.
	Cap int
}

// OwnDimension returns the dimension among the strategy's options, or 0.
func (s *Strategy) OwnDimension() int {
	for _, o := range s.Options {
		if o.Key == record.DimensionKey && o.Kind == document.Number && o.Number >= 1 {
			return int(min(o.Number, maxDimension))
		}
	}
	return 0
}

// Variants returns a strategy's rows. Its own option "dimension" takes the place of the study's.
func (s *Study) Variants(strategy *Strategy) (variants []Variant) {
	own := strategy.OwnDimension()
	for _, goal := range s.Goals {
		v := Variant{Goal: goal, Cap: cmp.Or(goal.FixedDimension, s.MaxDimension)}
		sweeps := s.Sweeps
		if own > 0 && goal.FixedDimension > 0 {
			// The study's sweep over dimensions would only repeat this row, so its first value stands for all.
			if goal.FixedDimension != s.Goals[0].FixedDimension {
				continue
			}
			v.FixedDimension = min(own, s.MaxDimension)
			v.Cap = s.MaxDimension
			sweeps[dimensionSweep].Values = nil
		}
		for k, value := range []float64{
			goal.Tolerance, float64(goal.FixedDimension), float64(goal.MaxSnapshots), float64(goal.TrainingSeed),
		} {
			if len(sweeps[k].Values) > 1 {
				v.Suffix += fmt.Sprintf(" %s=%s", sweeps[k].Key, document.FormatNumber(value))
			}
		}
		variants = append(variants, v)
	}
	return variants
}

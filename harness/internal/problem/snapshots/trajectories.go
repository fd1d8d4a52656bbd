package snapshots

import (
	"fmt"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/problem"
)

// loadTrajectories reads a trajectory for each point, and finds from the sizes which way they lie.
func (d *definition) loadTrajectories(s *dataset, spec problem.Spec) (err error) {
	if s.times, s.notices, err = d.times.Load(); err != nil {
		return err
	}
	readings := [][][]float64{{{}}} // a single point, without parameters
	if d.points != nil {
		if readings, err = d.readPoints(s); err != nil {
			return err
		}
	}
	if err := d.loadSolutions(s, spec, readings); err != nil {
		return err
	}
	return d.checkDistinct(s.points)
}

// checkDistinct refuses two trajectories at one point, since one might be the test of a model that has learnt the other.
func (d *definition) checkDistinct(points [][]float64) error {
	seen := map[string]int{}
	for i, y := range points {
		if first, ok := seen[valueKey(y)]; ok {
			return d.points[0].Errorf("points %d and %d are both %s, so a trajectory is given twice; "+
				"remove one, or add the parameter in which they differ", first+1, i+1, input.Shorten(fmt.Sprint(y)))
		}
		seen[valueKey(y)] = i
	}
	return nil
}

// valueKey is the key of a point's values, for which -0 is 0.
func valueKey(y []float64) string {
	values := make([]float64, len(y))
	for j, v := range y {
		if v != 0 {
			values[j] = v
		}
	}
	return key(values)
}

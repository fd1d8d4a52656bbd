package score

import (
	"math"

	"github.com/rombench/rombench/harness/internal/model"
)

// A Fold is a part of the samples, which has a model of its own.
type Fold struct {
	Samples *Samples
	// Visit calls use with a fresh process, which has been loaded with the fold's training part.
	Visit func(use func(Nested) error) error
}

// NewJointSearch returns a search for one dimension that serves all folds. Only one of their processes runs at a time.
func NewJointSearch(folds []Fold, limit int) *Search { return newSearch(&joint{folds: folds}, limit) }

// joint is the gauge of several folds. It measures each at every new dimension while its process lasts.
type joint struct {
	folds    []Fold
	outcomes []outcome // over all folds, for each dimension from 1
}

// build implements gauge. The model is as large as the smallest of the folds' models.
func (j *joint) build(target int) (*model.Outline, error) {
	known := len(j.outcomes)
	fresh := make([][]outcome, target-known)
	smallest := &model.Outline{Sizes: []int{math.MaxInt}}
	for _, fold := range j.folds {
		err := fold.Visit(func(plugin Nested) error {
			p := &probe{plugin: plugin, samples: fold.Samples}
			outline, err := p.build(target)
			if err != nil {
				return err
			}
			if outline.Dimension() < smallest.Dimension() {
				smallest = &model.Outline{Sizes: outline.Sizes, Note: outline.Note}
			}
			for k := 0; known+k < min(target, smallest.Dimension()); k++ {
				o, err := p.measure(known+k+1, math.Inf(1))
				if err != nil {
					return err
				}
				fresh[k] = append(fresh[k], o)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	for k := 0; known+k < min(target, smallest.Dimension()); k++ {
		j.outcomes = append(j.outcomes, together(fresh[k]))
	}
	return smallest, nil
}

// together returns the outcome at the samples of all folds.
func together(outcomes []outcome) outcome {
	all := outcome{worst: math.MaxFloat64}
	for _, o := range outcomes {
		all.diverged += o.diverged
		if all.worst == math.MaxFloat64 || all.worst < o.worst && o.worst < math.MaxFloat64 {
			all.worst = o.worst
		}
	}
	return all
}

func (j *joint) testify(m int, _ float64) (float64, error) { return j.outcomes[m-1].worst, nil }

func (j *joint) measure(m int, _ float64) (outcome, error) { return j.outcomes[m-1], nil }

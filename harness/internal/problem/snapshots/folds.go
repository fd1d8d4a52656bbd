package snapshots

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
)

// mostFolds bounds the models of one row, each of which takes several processes.
const mostFolds = 1000

// readFolds returns the number of folds, or 0 if there is no cross-validation.
func readFolds(r *document.Reader, t *document.Value) int {
	if t.Field("folds") == nil {
		return 0
	}
	r.Excludes(t, "folds", "held_out")
	return int(r.Number(t, "folds", 0, document.Whole(2, mostFolds)))
}

// fold makes every point a test sample, and shares them out among so many folds. The training part has all distinct points.
func (s *dataset) fold(spec problem.Request, count int) (*parts, error) {
	groups := s.repeats()
	distinct := len(groups)
	switch largest := (distinct + count - 1) / count; {
	case distinct <= fewestTraining:
		return nil, spec.Errorf("folds needs at least %d distinct points, and the data have %d; give more data, or remove folds",
			fewestTraining+1, distinct)
	case count > distinct:
		return nil, spec.Errorf("folds = %d, but the data have only %d distinct points; folds = %[2]d leaves out one at a time",
			count, distinct)
	case distinct-largest < fewestTraining:
		return nil, spec.Errorf("folds = %d leaves %d of the %d distinct points for training, and at least %d are needed; "+
			"give more folds", count, distinct-largest, distinct, fewestTraining)
	}
	prints, err := s.fingerprints()
	if err != nil {
		return nil, err
	}
	p := &parts{numbers: table{}, folds: deal(groups, count, spec.Seed)}
	for i, y := range s.points {
		if _, known := p.numbers[key(y)]; !known {
			p.training = append(p.training, y)
			p.numbers[key(y)] = i
		}
	}
	s.noticeFolds(p, distinct)
	s.addTests(p, slices.Repeat([]bool{true}, len(s.points)), prints)
	return p, nil
}

// repeats groups the positions of the points that are the same but for rounding, in the order in which they first come.
func (s *dataset) repeats() (groups [][]int) {
	known := map[string]int{}
	for i, y := range unrounded(s.points) {
		k, ok := known[valueKey(y)]
		if !ok {
			k = len(groups)
			known[valueKey(y)] = k
			groups = append(groups, nil)
		}
		groups[k] = append(groups[k], i)
	}
	return groups
}

// deal hands the groups to the folds in turn, in the order of the numbers that they draw from the seed.
func deal(groups [][]int, count int, seed uint32) [][]int {
	type hand struct {
		draw      float64
		positions []int
	}
	next := sampling.LibStdCxx(seed)
	var hands []hand
	for _, group := range groups {
		hands = append(hands, hand{next(), group})
	}
	slices.SortStableFunc(hands, func(a, b hand) int { return cmp.Compare(a.draw, b.draw) })
	folds := make([][]int, count)
	for k, h := range hands {
		folds[k%count] = append(folds[k%count], h.positions...)
	}
	for _, fold := range folds {
		slices.Sort(fold)
	}
	return folds
}

// noticeFolds says what the user should know of the test.
func (s *dataset) noticeFolds(p *parts, distinct int) {
	if repeats := len(s.points) - distinct; repeats > 0 {
		s.notice("%d points repeat earlier ones, exactly or but for rounding, and are tested in the same folds as those", repeats)
	}
	d := make(division, len(s.points))
	for k, fold := range p.folds {
		for _, i := range fold {
			d[i] = k
		}
	}
	s.noticeSplit(d)
}

// without returns the parts of fold k, whose points it does not train on.
func (p *parts) without(k int) *parts {
	fold := &parts{numbers: p.numbers}
	for _, y := range p.training {
		if _, tested := slices.BinarySearch(p.folds[k], p.numbers[key(y)]); !tested {
			fold.training = append(fold.training, y)
		}
	}
	return fold
}

// folded is a data set that is cross-validated. It is its own truth.Divisible.
type folded struct {
	*data
	parts *parts
	train func(*parts) (*data, error)
}

func newFolded(p *parts, train func(*parts) (*data, error)) (*folded, error) {
	whole, err := train(p)
	if err != nil {
		return nil, err
	}
	return &folded{whole, p, train}, nil
}

func (f *folded) Open(context.Context, problem.Workplace) (truth.Truth, error) { return f, nil }

func (f *folded) Fold(k int) (truth.DataSet, error) { return f.train(f.parts.without(k)) }

package instance

import (
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/sampling"
)

// Sensors returns the functionals for state estimation: those of a file or, on
// the checkerboard, Gaussians whose centres are pairs of draws from the seed.
func (in *Instance) Sensors(e study.Estimate) (functionals [][]float64, err error) {
	switch {
	case e.Functionals != nil:
		if functionals, err = readFunctionals(e.Functionals, in.Unknowns, maxFunctionals); err != nil {
			return nil, err
		}
	case in.Board == nil:
		return nil, in.Errorf(`%s has no geometry to put sensors on; under [estimate], write functionals = "FILE", a matrix with a row for each sensor`, in.Name)
	default:
		for next := sampling.LibStdCxx(e.Seed); len(functionals) < e.Sensors; {
			x := next()
			functionals = append(functionals, in.Board.Sensor(x, next(), e.Lambda))
		}
	}
	return functionals, in.checkFit(len(functionals))
}

// checkFit refuses more sensors than the tables for fitting parameters have room for.
func (in *Instance) checkFit(sensors int) error {
	const most = 20_000
	if limit := most / (1 + in.Domain.Dim()); sensors > limit {
		return in.Errorf("with the %d parameters of %s there can be at most %d sensors, not %d", in.Domain.Dim(), in.Name, limit, sensors)
	}
	return nil
}

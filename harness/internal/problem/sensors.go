package problem

import (
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/shared/sampling"
)

// Sensors says where the measurements for state estimation come from.
type Sensors struct {
	Count  int
	Seed   uint32
	Lambda float64 // of the Gaussians exp(-λ|x|²)

	Functionals []arrays.Source // if set, in place of Gaussians
}

// Sensors returns the functionals for state estimation: those of a file, or
// Gaussians whose centres are pairs of draws from the seed.
func (in *Instance) Sensors(s Sensors) (functionals [][]float64, err error) {
	prober, ok := in.Prepared.(Prober)
	switch {
	case s.Functionals != nil:
		files := &arrays.Files{Complex: in.Complex}
		n := in.Unknowns
		defer files.Close()
		if in.Complex {
			n /= 2
		}
		read, err := ReadFunctionals(files, s.Functionals, n)
		if err != nil {
			return nil, err
		}
		functionals = read.Real(in.Form)
	case !ok:
		return nil, in.Errorf(`%s has no geometry to put sensors on; under [estimate], write functionals = "FILE", `+
			`a matrix with a row for each sensor`, in.Name)
	default:
		for next := sampling.LibStdCxx(s.Seed); len(functionals) < s.Count; {
			x := next()
			functionals = append(functionals, prober.Sensor(x, next(), s.Lambda))
		}
	}
	return functionals, in.checkFit(len(functionals))
}

// checkFit refuses more sensors than the tables for fitting parameters have room for.
func (in *Instance) checkFit(sensors int) error {
	const most = 20_000
	if limit := most / (1 + in.Domain.Dim()); sensors > limit {
		return in.Errorf("with the %d parameters of %s there can be at most %d sensors, not %d",
			in.Domain.Dim(), in.Name, limit, sensors)
	}
	return nil
}

package run

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/wire"
)

// setting returns what a strategy is told of a row. Its tolerance is yet to be multiplied by the
// norm of u if the errors are relative, or if the study has none and the default stands in.
func (p *Plan) setting(in *problem.Instance, j *job) *wire.Setting {
	s := j.options.Setting(&in.Domain, in.Rung, cmp.Or(j.Tolerance, study.DefaultTolerance))
	s.MaxSnapshots = int64(j.MaxSnapshots)
	s.FixedDimension = int64(j.FixedDimension)
	if p.study.Relative {
		s.RelativeTolerance = s.GetTolerance()
	}
	return s
}

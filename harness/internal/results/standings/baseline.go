package standings

import "github.com/rombench/rombench/harness/internal/results/record"

// A baseline is an answer that takes no model.
type baseline struct {
	name string
	// bar is the largest error that is no worse than its own.
	bar float64
}

// roundOff is the share of a solution's norm below which errors do not differ.
const roundOff = 1e-12

// baselines returns the mean and zero, as far as the record has their errors. Zero matters where there
// are too few samples for a mean, and where solutions differ so in size that the mean is far from some.
func baselines(run *record.Run, problem string) (all []baseline) {
	p := run.Problem(problem)
	if p == nil {
		return nil
	}
	size := p.MaxNorm
	if run.Study.Relative {
		size = 1
	}
	if p.MeanError.Known() {
		all = append(all, baseline{"the mean", errorNoise*float64(p.MeanError) + roundOff*size})
	}
	if size > 0 {
		all = append(all, baseline{"zero", errorNoise * size})
	}
	return all
}

// WorseThan returns "the mean" or "zero" if always answering with that beats the model of any seed, and otherwise "".
func (e *Entry) WorseThan() string {
	worst := e.Spread(MaxError).Hi
	for _, b := range e.idle {
		if worst > b.bar {
			return b.name
		}
	}
	return ""
}

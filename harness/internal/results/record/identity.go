package record

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem/signature"
)

// An Identity is a problem together with what its run says of it. It decides whose rows may share a table.
type Identity struct {
	*Problem
	samples  Samples
	relative bool
}

// Identity returns that of one of the run's problems.
func (r *Run) Identity(p *Problem) Identity { return Identity{p, r.SamplesOf(p), r.Study.Relative} }

// SamplesOf says where the test samples of one of the run's problems came from.
func (r *Run) SamplesOf(p *Problem) Samples { return *cmp.Or(p.Drawn, &r.Study.Samples) }

// Difference says why two problems cannot be taken for the same, as in "their solutions differ", or returns "" if they can.
// Names do not count. Where one has no signature, they must have been made from the same keys and files.
func (a Identity) Difference(b Identity) string {
	if conflict := a.Conflict(b); conflict != "" || a.Signature != nil && b.Signature != nil {
		return conflict
	}
	const unsigned = ", and one has no signature to show that the truth is the same"
	switch {
	case a.Hash != b.Hash:
		return "their keys or files differ" + unsigned
	case a.samples.Hash != b.samples.Hash:
		return "the sources of their samples differ" + unsigned
	}
	return ""
}

// Conflict is Difference for what is known to differ. Problems without a signature may have no conflict, and yet differ.
func (a Identity) Conflict(b Identity) string {
	switch {
	case a.Unknowns > 0 && b.Unknowns > 0 && a.Unknowns != b.Unknowns:
		return fmt.Sprintf("their numbers of unknowns differ, %d and %d", a.Unknowns, b.Unknowns)
	case !sameTimes(a.Times, b.Times):
		return fmt.Sprintf("their stored times differ, %s and %s", describeTimes(a.Times), describeTimes(b.Times))
	case a.TrainingTimes != b.TrainingTimes:
		return fmt.Sprintf("their training ends at different times, %g and %g",
			a.Times[a.TrainingTimes-1], b.Times[b.TrainingTimes-1])
	case !slices.EqualFunc(a.Folds, b.Folds, slices.Equal):
		return "their folds differ"
	case !a.solved() || !b.solved():
		return ""
	case a.Failures != nil && b.Failures != nil && !slices.Equal(a.Failures.Samples, b.Failures.Samples):
		return "their solvers fail at different test samples"
	case a.Samples != b.Samples:
		return fmt.Sprintf("their numbers of test samples differ, %d and %d", a.Samples, b.Samples)
	case a.Signature == nil || b.Signature == nil:
		return a.unsignedConflict(b)
	}
	if what := a.Signature.Difference(b.Signature); what != "" {
		return "their " + what + " differ"
	}
	return ""
}

// SignedElsewhere reports whether another executable than the running one solved the problem, and may have found another truth.
func (p *Problem) SignedElsewhere() bool {
	return p.solved() && (p.SignedBy == "" || p.SignedBy != machine.Executable())
}

// solved reports whether the record has figures of the truth. It has none if no strategy applied.
func (p *Problem) solved() bool { return p.Signature != nil || p.MaxNorm > 0 }

// unsignedConflict goes by the two figures of the truth that records had before there were signatures.
func (a Identity) unsignedConflict(b Identity) string {
	differ := func(x, y, size float64) bool { return math.Abs(x-y) > signature.Tolerance*max(x, y, size) }
	size := a.MaxNorm
	if a.relative {
		size = 1
	}
	switch {
	case differ(a.MaxNorm, b.MaxNorm, 0):
		return fmt.Sprintf("the largest norms of their solutions differ, %.10g and %.10g", a.MaxNorm, b.MaxNorm)
	case a.relative == b.relative && differ(float64(a.MeanError), float64(b.MeanError), size):
		return fmt.Sprintf("the errors of their mean solutions differ, %.10g and %.10g", a.MeanError, b.MeanError)
	}
	return ""
}

// sameTimes allows for the rounding of a file in single precision.
func sameTimes(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(s, t float64) bool { return math.Abs(s-t) <= 2e-7*math.Abs(s) })
}

func describeTimes(times []float64) string {
	if len(times) == 0 {
		return "none"
	}
	return fmt.Sprintf("%d from %g to %g", len(times), times[0], times[len(times)-1])
}

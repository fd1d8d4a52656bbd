package row

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/results/record"
)

var errNotNested = errors.New("the strategy is not nested or not deterministic; run rombench plugin check")

// Ruling is the status of a row that has a model, with the reason or a note.
type Ruling struct {
	Status  record.Status
	Message string
}

// Judge holds a model's scores at the samples against the job's tolerance, and against what
// its search found, which is nil if there was none. It returns an error if the row has failed.
func Judge(job *Job, found *score.Found, outline *model.Outline, scores score.Scores, samples *score.Samples) (Ruling, error) {
	if scores.Worst < 0 {
		return Ruling{}, fmt.Errorf("the model answers at none of the %d samples: what Evaluate or Decode returns "+
			"holds NaN or an infinity, or the approximation overflows; every number must be finite", len(scores.Errors))
	}
	if found != nil && math.Abs(scores.Max-found.MaxError) > 0.01*scores.Max+samples.Noise() {
		return Ruling{}, fmt.Errorf("at dimension %d the search saw an error of %.3g, but a fresh build has %.3g: %w",
			found.Dimension, found.MaxError, scores.Max, errNotNested)
	}
	if len(scores.Diverged) > 0 {
		first := scores.Diverged[0]
		message := fmt.Sprintf(
			"the model has no answer at %d of %d samples, such as sample %d, y = %s; the errors are those of the rest",
			len(scores.Diverged), len(scores.Errors), first, PointText(samples.Points[first]))
		return Ruling{record.NotReached, message}, nil
	}
	note := noteOn(job, outline)
	if job.Tolerance == 0 || scores.Max <= job.Tolerance {
		return Ruling{record.OK, note}, nil
	}
	return Ruling{record.NotReached, cmp.Or(note, whyMissed(job, found))}, nil
}

// noteOn returns what the strategy said of its model, if that bears on the row.
// Why a nested strategy stopped matters only if it has fewer vectors than the study asks for.
func noteOn(job *Job, outline *model.Outline) string {
	switch {
	case !job.Nested:
		return outline.Note
	case outline.Dimension() < job.FixedDimension:
		return cmp.Or(outline.Note, fmt.Sprintf("the strategy has no more than %d vectors", outline.Dimension()))
	}
	return ""
}

// whyMissed says what kept a model from the tolerance.
func whyMissed(job *Job, found *score.Found) string {
	switch {
	case found == nil && job.FixedDimension > 0:
		return fmt.Sprintf("the error at dimension = %d is above the tolerance", job.FixedDimension)
	case found == nil:
		return "the strategy stopped by itself above the tolerance"
	case found.Built == job.Cap:
		return fmt.Sprintf("the least error up to max_dimension = %d", job.Cap)
	}
	return cmp.Or(found.Note, fmt.Sprintf("the strategy has no more than %d vectors", found.Built))
}

// PointText writes a point for a message. Of a long one it gives the start.
func PointText(y []float64) string {
	const most = 12
	var words []string
	for _, v := range y[:min(len(y), most)] {
		words = append(words, strconv.FormatFloat(v, 'g', 6, 64))
	}
	if len(y) > most {
		words = append(words, "...")
	}
	return "(" + strings.Join(words, ", ") + ")"
}

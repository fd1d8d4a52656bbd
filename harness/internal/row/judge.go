package row

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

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
	note := noteOn(job, outline)
	switch {
	case len(scores.Diverged) > 0:
		return Ruling{record.NotReached, whereUnanswered(scores, samples) + quote(note)}, nil
	case job.Tolerance == 0 || scores.Max <= job.Tolerance:
		return Ruling{record.OK, note}, nil
	}
	return Ruling{record.NotReached, howFarAbove(scores, job.Tolerance) + ". " + whyMissed(job, found, note)}, nil
}

// noteOn returns what the strategy said of its model, if that bears on the row.
// Why a nested strategy stopped matters only if it has fewer vectors than the study asks for.
func noteOn(job *Job, outline *model.Outline) string {
	switch {
	case !job.Nested:
		return outline.Note
	case outline.Dimension() < job.FixedDimension:
		return cmp.Or(outline.Note, "it could build no more than "+english.Plural(outline.Dimension(), "vector", ""))
	}
	return ""
}

// quote returns a further sentence with a strategy's note, if there is one.
func quote(note string) string {
	if note == "" {
		return ""
	}
	return ". The strategy says: " + note
}

func whereUnanswered(scores score.Scores, samples *score.Samples) string {
	first := scores.Diverged[0]
	return fmt.Sprintf("the model diverged: it has no answer at %d of %d samples, such as sample %d, y = %s. "+
		"The errors shown are those of the other samples",
		len(scores.Diverged), len(scores.Errors), first, PointText(samples.Points[first]))
}

func howFarAbove(scores score.Scores, tolerance float64) string {
	above := 0
	for _, e := range scores.Errors {
		if e > tolerance {
			above++
		}
	}
	return fmt.Sprintf("the error is above the tolerance at %d of %s", above, english.Plural(len(scores.Errors), "sample", ""))
}

// whyMissed says why the row has no better model. The note is that of the row's own model.
func whyMissed(job *Job, found *score.Found, note string) string {
	switch {
	case found == nil && job.FixedDimension > 0:
		return "The dimension was given, so no other was tried" + quote(note)
	case found == nil:
		return "The strategy chose the size of the model itself" + quote(note)
	case found.MaxError <= job.Tolerance:
		return "The search for the dimension saw it just within, but the model that was then built differs slightly"
	case found.Built == job.Cap:
		return fmt.Sprintf("No dimension up to max_dimension = %d meets it, and the row shows the most accurate", job.Cap)
	}
	cause := fmt.Sprintf("No dimension meets it, up to the %s that the strategy could build, and the row shows the most accurate",
		english.Plural(found.Built, "vector", ""))
	if found.Note == "" || found.Built == found.Dimension {
		return cause + quote(found.Note)
	}
	// The note is of the search's last build, which is not the row's model.
	return fmt.Sprintf("%s. Of its largest model, with %d vectors, the strategy says: %s", cause, found.Built, found.Note)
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

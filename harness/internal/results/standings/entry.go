package standings

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// An Entry is the rows that differ only in their training seed.
type Entry struct {
	Problem, Method string
	Goal            record.Goal // of its first row
	Rows            []*record.Row
	settings        []string
	idle            []baseline
	apart           bool
	clocks          []clock // of its rows
	unit            Unit
	timed           string
}

// Label tells the entry from all others of its problem.
func (e *Entry) Label() string { return e.name(Tolerance, Dimension, Budget) }

func (e *Entry) name(keys ...Key) string {
	name := e.Method
	for _, setting := range e.settings {
		if slices.Contains(keys, keyOf(setting)) {
			name += " " + setting
		}
	}
	return name
}

// Count returns the number of seeds that ended so.
func (e *Entry) Count(status record.Status) (n int) {
	for _, row := range e.Rows {
		if row.Status == status {
			n++
		}
	}
	return n
}

// Status returns how the worst seed ended.
func (e *Entry) Status() record.Status {
	return slices.MaxFunc(e.Rows, func(a, b *record.Row) int { return a.Status.Rank() - b.Status.Rank() }).Status
}

// Scored returns the rows that have a model.
func (e *Entry) Scored() []*record.Row {
	return slices.DeleteFunc(slices.Clone(e.Rows), func(row *record.Row) bool { return !row.Scored() })
}

// Typical returns the model with the median error, the worse of two, or nil if there is none.
func (e *Entry) Typical() *record.Row {
	rows := e.Scored()
	if len(rows) == 0 {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b *record.Row) int { return cmp.Compare(a.MaxError, b.MaxError) })
	return rows[len(rows)/2]
}

// Latent reports whether the entry's dimension counts the coordinates of a decoder.
func (e *Entry) Latent() bool {
	return slices.ContainsFunc(e.Rows, func(row *record.Row) bool { return row.Latent })
}

// Warned reports whether any seed has a warning.
func (e *Entry) Warned() bool {
	return slices.ContainsFunc(e.Rows, func(row *record.Row) bool { return len(row.Warnings) > 0 })
}

// Given reports whether the entry's dimension was an input, and not something that a search or the strategy found.
func (e *Entry) Given() bool {
	return slices.ContainsFunc(e.Rows, func(row *record.Row) bool { return row.DimensionGiven != "" })
}

// Apart reports whether the entry has a dimension of its own in place of those that the study gives the others.
func (e *Entry) Apart() bool { return e.apart }

// Diverged reports whether the model of any seed gave no answer at some test sample.
func (e *Entry) Diverged() bool {
	return slices.ContainsFunc(e.Rows, func(row *record.Row) bool { return row.Diverged > 0 })
}

// MissesFresh reports whether the model of any seed is above its tolerance, or gives no answer, at some fresh point.
func (e *Entry) MissesFresh() bool {
	return slices.ContainsFunc(e.Scored(), func(row *record.Row) bool {
		if row.Fresh == nil {
			return false
		}
		meets := row.Tolerance == 0 || float64(row.Fresh.MaxError) <= row.Tolerance
		return row.Fresh.Diverged > 0 || !meets
	})
}

// MissesForecast reports whether the model of any seed is above its tolerance after the end of training.
func (e *Entry) MissesForecast() bool {
	return e.Goal.Tolerance > 0 && e.Spread(ForecastError).Hi > e.Goal.Tolerance
}

// A Figure is something that is measured of a row.
type Figure struct {
	readings func(*record.Row) []float64
	kind     kind
}

type kind int

const (
	exact kind = iota
	timing
	accuracy
)

// Exact returns a figure that is the same in every repeat. The function gives NaN for a row that lacks it.
func Exact[T ~int | ~uint64 | ~float64](of func(*record.Row) T) Figure {
	return Figure{func(row *record.Row) []float64 { return []float64{float64(of(row))} }, exact}
}

// Time returns a figure that has a reading for each repeat.
func Time(of func(*record.Row) []float64) Figure { return Figure{of, timing} }

// Error returns a figure in whose median a seed that failed counts as the worst.
func Error(of func(*record.Row) number.Value) Figure { return Figure{Exact(of).readings, accuracy} }

// The figures that strategies are ranked by.
var (
	MaxError  = Error(func(r *record.Row) number.Value { return r.MaxError })
	Size      = Exact(func(r *record.Row) int { return r.Dimension })
	Stored    = Exact(func(r *record.Row) int { return r.Stored })
	Snapshots = Exact(func(r *record.Row) number.Value { return r.Snapshots })
	Offline   = Time(func(r *record.Row) []float64 { return r.OfflineSeconds })
	Online    = Time(func(r *record.Row) []float64 { return r.OnlineSeconds })
	State     = Time(func(r *record.Row) []float64 { return r.StateSeconds })
	// Query is the online time of a library, and the state time of a decoder.
	Query = Time((*record.Row).QuerySeconds)
	// BreakEven is the number of queries after which a model has paid for itself. Without a solver there is none.
	BreakEven = Exact(func(r *record.Row) float64 {
		return rank.BreakEven(Offline.Of(r), Query.Of(r), r.TruthSeconds())
	})
)

// ForecastError is the largest error after the end of training. A row lacks it unless its problem has such times.
var ForecastError = Error(func(r *record.Row) number.Value {
	if r.ForecastError == nil {
		return number.Missing()
	}
	return *r.ForecastError
})

// Of returns the row's figure, or NaN if it has none.
func (f Figure) Of(row *record.Row) float64 {
	if !row.Scored() {
		return math.NaN()
	}
	return number.Median(f.readings(row))
}

func (e *Entry) values(f Figure) (values []float64) {
	for _, row := range e.Rows {
		if v := f.Of(row); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	return values
}

// Spread returns the figure's median and range over the seeds that have it.
func (e *Entry) Spread(f Figure) rank.Spread { return e.spread(e.values(f), f.kind) }

func (e *Entry) spread(values []float64, k kind) rank.Spread {
	s := rank.Range(values)
	if k == accuracy && values != nil {
		// To leave out the seeds that failed would reward a strategy for failing when it does badly.
		failed := slices.Repeat([]float64{math.Inf(1)}, e.Count(record.Failed))
		s.Median = rank.Range(append(values, failed...)).Median
	}
	return s
}

// However well their readings agree, two figures that differ by less than these factors are a tie.
const (
	errorNoise    = 1.01
	timeNoise     = 1.15 // the default threshold of compare
	loneTimeNoise = 3    // with too few readings to show how they scatter
	fewReadings   = 3
)

// unsteady reports whether the figure is a time with too few readings, over all seeds and repeats, to show how they scatter.
func (e *Entry) unsteady(f Figure) bool {
	count := 0
	for _, row := range e.Scored() {
		count += len(f.readings(row))
	}
	return f.kind == timing && count < fewReadings
}

// estimate returns the figure with its noise, which shows in the seeds or else in the repeats.
func (e *Entry) estimate(f Figure) rank.Spread {
	readings := e.values(f)
	if len(e.Rows) == 1 && readings != nil {
		readings = f.readings(e.Rows[0])
	}
	switch {
	case f.kind == exact:
		return rank.Estimate(readings, 1)
	case f.kind == accuracy:
		return rank.Estimate(readings, errorNoise)
	case e.unsteady(f):
		return rank.Estimate(readings, loneTimeNoise)
	}
	return rank.Estimate(readings, timeNoise)
}

// Curve returns the largest error at each dimension that the searches of all seeds with a model went through.
func (e *Entry) Curve() map[int]rank.Spread {
	errors := map[int][]float64{}
	rows := e.Scored()
	for _, row := range rows {
		for _, p := range row.Curve {
			errors[p.Dimension] = append(errors[p.Dimension], p.MaxError)
		}
	}
	curve := map[int]rank.Spread{}
	for dimension, values := range errors {
		if len(values) == len(rows) {
			curve[dimension] = e.spread(values, accuracy)
		}
	}
	return curve
}

package record

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// Status is how a row ended.
type Status string

// The statuses, from best to worst.
const (
	OK            Status = "ok"
	NotReached    Status = "not-reached"
	NotApplicable Status = "not-applicable"
	Failed        Status = "failed"
)

// Name returns what a person reads for the status. Files that programs read have the status itself.
func (s Status) Name() string {
	switch s {
	case NotReached:
		return "missed"
	case NotApplicable:
		return "not applicable"
	}
	return string(s)
}

// Rank is larger for a worse status, and negative for an unknown one.
func (s Status) Rank() int { return slices.Index([]Status{OK, NotReached, NotApplicable, Failed}, s) }

// Rules numbers the rules by which times are taken; docs/measurement.md has them. Times under different rules do not compare.
const Rules = 3

// Row is one strategy on one problem.
type Row struct {
	Problem string `json:"problem"`
	// Strategy tells the row from all others of its problem: it is Method, and then the settings that the study sweeps.
	Strategy string          `json:"strategy"`
	Method   string          `json:"method"`
	Plugin   string          `json:"plugin"`
	Language string          `json:"language,omitempty"`
	Options  json.RawMessage `json:"options,omitempty"`
	Goal
	// Key is a hash of everything that the errors and dimensions depend on.
	Key     string          `json:"key"`
	Machine machine.Machine `json:"machine"`
	Commit  machine.Commit  `json:"commit,omitzero"`
	// Source numbers, from 1, the one of a joined run's Sources that the row is from.
	Source int `json:"source,omitempty"`
	// Folder is where the row's log and saved model are, while runs are being joined or pooled.
	Folder string `json:"-"`

	Status  Status `json:"status"`
	Message string `json:"message"`
	// Warnings name the shortcuts that were seen, by which the row's figures may flatter it.
	Warnings []string `json:"warnings"`
	Log      string   `json:"log,omitempty"` // relative to the run's folder
	// Saved is nil unless the model offered to save itself.
	Saved *Saved `json:"saved_model,omitempty"`

	Dimension int `json:"dimension"`
	// DimensionGiven names the study key or option that the dimension was taken from. It is empty if the dimension was found.
	DimensionGiven string `json:"dimension_given,omitempty"`
	// Latent says that the model is a decoder, and that Dimension counts its latent coordinates.
	Latent bool `json:"latent,omitempty"`
	Cells  int  `json:"cells"`
	// Stored counts a library's vectors. For a decoder it is the numbers that it declares, in vectors' worth.
	Stored int `json:"stored_vectors"`
	// Points is the most points at which the model of a cell evaluates the pointwise terms. It is 0 if it evaluates none.
	Points      int          `json:"points"`
	MaxError    number.Value `json:"max_error"`
	RMSError    number.Value `json:"rms_error"`
	OutputError number.Value `json:"output_error"` // the largest over the samples and the outputs
	WorstSample int          `json:"worst_sample"`
	// Errors has the error at each test sample, or NaN where the model gave no answer. It is empty before Rules 3.
	Errors []float64 `json:"errors,omitempty"`
	// FieldErrors has the error of each field, if the problem has named fields.
	FieldErrors []score.FieldError `json:"field_errors,omitempty"`
	// Diverged counts the test samples at which the model gave no answer. The row's errors are those of the rest.
	Diverged int `json:"diverged"`
	// Fresh is how the model does at points that had no part in choosing it. It is nil where there are none.
	Fresh *Fresh `json:"fresh,omitempty"`

	// The next five are for a problem with time.
	// ErrorOverTime has the largest error at each stored time, over the trajectory's norm if errors are relative.
	ErrorOverTime []float64 `json:"error_over_time,omitempty"`
	// ForecastError is MaxError for the times after train_until alone. It is nil without such times.
	ForecastError *number.Value `json:"forecast_error,omitempty"`
	// Best is how the best approximation in the model's own spaces does. It is nil for a decoder.
	Best *Best `json:"best_approximation,omitempty"`
	// Series has the outputs at the worst sample, if there are any.
	Series *Series `json:"worst_series,omitempty"`
	// Frames pictures the worst sample at a few times, if the problem has a geometry.
	Frames []Frame `json:"worst_frames,omitempty"`

	TruthSolves int `json:"truth_solves"`
	// Snapshots counts the points at which the strategy had u(y). It is missing under Rules 1.
	Snapshots number.Value `json:"snapshots"`

	Costs
	SpeedUp number.Value `json:"speedup"`

	Diagnostics *Diagnostics     `json:"diagnostics,omitempty"`
	Curve       []score.Point    `json:"curve,omitempty"`
	Partition   *score.Partition `json:"partition,omitempty"`
	Fields      *raster.Fields   `json:"worst_fields,omitempty"`
	Landscape   *score.Landscape `json:"landscape,omitempty"`
}

// Fresh sums up a model's errors at points that neither the strategy nor the search for its dimension saw:
// some random ones and, with diagnostics, all those of the stress test.
type Fresh struct {
	Points   int          `json:"points"`
	Diverged int          `json:"diverged"`
	MaxError number.Value `json:"max_error"` // where the model answered
}

// Goal is what a study asks of a row. A study may sweep each of these.
// A zero means that it asks for no such thing, except in the seed, where 0 is a seed like any other.
type Goal struct {
	Tolerance      float64 `json:"tolerance"`
	FixedDimension int     `json:"fixed_dimension,omitempty"`
	MaxSnapshots   int     `json:"max_snapshots,omitempty"`
	TrainingSeed   uint64  `json:"training_seed"`
}

// GoalKeys are the study's keys for a goal, in the order that labels have them.
var GoalKeys = [...]string{"tolerance", DimensionKey, "max_snapshots", "training_seed"}

// Values returns the value of each of the GoalKeys.
func (g Goal) Values() [len(GoalKeys)]float64 {
	return [...]float64{g.Tolerance, float64(g.FixedDimension), float64(g.MaxSnapshots), float64(g.TrainingSeed)}
}

// Costs has a time for each repeat in each list, or none where the row has no such time.
type Costs struct {
	Rules          int       `json:"timing_rules"`
	OfflineSeconds []float64 `json:"offline_seconds"`
	// OnlineSeconds is for one query, StateSeconds for a query and the way to the full
	// vector, and BatchSeconds for a query among many that are answered at once.
	OnlineSeconds []float64 `json:"online_seconds"`
	StateSeconds  []float64 `json:"state_seconds,omitempty"`
	BatchSeconds  []float64 `json:"batch_seconds,omitempty"`
	// CPUSeconds is the processor time of the offline stage, in the plugin and the truth solver.
	CPUSeconds     []float64 `json:"cpu_seconds,omitempty"`
	StartupSeconds []float64 `json:"startup_seconds,omitempty"`
	PeakMemory     uint64    `json:"peak_memory_bytes"`
}

// Add appends the repeats of more.
func (c *Costs) Add(more Costs) {
	c.Rules = more.Rules
	c.PeakMemory = max(c.PeakMemory, more.PeakMemory)
	c.OfflineSeconds = append(c.OfflineSeconds, more.OfflineSeconds...)
	c.OnlineSeconds = append(c.OnlineSeconds, more.OnlineSeconds...)
	c.StateSeconds = append(c.StateSeconds, more.StateSeconds...)
	c.BatchSeconds = append(c.BatchSeconds, more.BatchSeconds...)
	c.CPUSeconds = append(c.CPUSeconds, more.CPUSeconds...)
	c.StartupSeconds = append(c.StartupSeconds, more.StartupSeconds...)
}

// Scored reports whether the row has a model, and so errors and times.
func (r *Row) Scored() bool { return r.Status == OK || r.Status == NotReached }

// QuerySeconds returns the time of a query in each repeat. A decoder's query ends at its state,
// since all its work may lie in the decoding.
func (r *Row) QuerySeconds() []float64 {
	if r.Latent {
		return r.StateSeconds
	}
	return r.OnlineSeconds
}

// SetSpeedUp sets the speed-up from the times of a truth solve. Without any it is missing.
func (r *Row) SetSpeedUp(truthSeconds []float64) {
	r.SpeedUp = number.Value(number.Median(truthSeconds) / number.Median(r.QuerySeconds()))
}

// Reprice charges the row's snapshots at another time of a user's solver.
func (r *Row) Reprice(truthSeconds []float64) {
	const rounding = 1e-12
	change := number.Median(truthSeconds) - r.TruthSeconds()
	if !r.Scored() || math.IsNaN(change) || math.Abs(change) <= rounding*r.TruthSeconds() {
		return
	}
	rise := change * float64(r.TruthSolves)
	floats.AddConst(rise, r.OfflineSeconds)
	floats.AddConst(rise, r.CPUSeconds)
	r.SetSpeedUp(truthSeconds)
}

// TruthSeconds returns the time of a truth solve as it was measured beside the row, on its machine. Without a solver it is NaN.
func (r *Row) TruthSeconds() float64 { return float64(r.SpeedUp) * number.Median(r.QuerySeconds()) }

// AddRepeats takes in the times and the warnings of another run of the same row.
func (r *Row) AddRepeats(more *Row) {
	r.Add(more.Costs)
	if len(more.Warnings) > len(r.Warnings) {
		r.Warnings = more.Warnings
	}
}

// EmptyRow returns a row that has a cause and no figures.
func EmptyRow(status Status, message string) Row {
	return Row{
		Status: status, Message: message, MaxError: number.Missing(), RMSError: number.Missing(), OutputError: number.Missing(),
		SpeedUp: number.Missing(), Snapshots: number.Missing(),
		Warnings: []string{}, Costs: Costs{Rules: Rules, OfflineSeconds: []float64{}, OnlineSeconds: []float64{}},
	}
}

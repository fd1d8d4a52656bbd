package record

import "github.com/rombench/rombench/harness/internal/number"

// EstimateFile is the name of the record of "rombench estimate".
const EstimateFile = "estimate.json"

// Estimation is that record. Its Rows take the place of the Run's.
type Estimation struct {
	*Run
	Seed  uint32     `json:"sensor_seed"`
	Noise float64    `json:"noise"`
	Rows  []Estimate `json:"rows"`
}

// Estimate is state estimation with one library at one dimension.
type Estimate struct {
	Problem   string `json:"problem"`
	Strategy  string `json:"strategy"`
	Status    Status `json:"status"`
	Message   string `json:"message"`
	Dimension int    `json:"dimension"`
	Cells     int    `json:"cells"`
	Sensors   int    `json:"sensors"`

	// These have one entry for each cell. Mu is missing where it is infinite;
	// Epsilon and TrueCellError are where the cell has no sample.
	Mu            []number.Value `json:"mu"`
	Epsilon       []number.Value `json:"epsilon"`            // the model's largest error on the cell's samples
	Bound         []number.Value `json:"bound"`              // their product
	TrueCellError []number.Value `json:"true_cell_error"`    // the largest recovery error on the cell's samples
	FirstError    []number.Value `json:"first_sample_error"` // the recovery error of the first sample, wherever it lies

	// These are over all samples, with the cell chosen from the measurements.
	MaxError       number.Value `json:"max_error"`
	RMSError       number.Value `json:"rms_error"`
	RightCell      float64      `json:"right_cell"`          // the share of samples
	ParameterError []float64    `json:"parameter_rms_error"` // for each parameter
	First          *FirstSample `json:"first_sample,omitempty"`
}

// FirstSample is the estimate of the paper's y*.
type FirstSample struct {
	TrueCell   int          `json:"true_cell"`
	ChosenCell int          `json:"chosen_cell"`
	Error      number.Value `json:"error"`
	Residual   number.Value `json:"residual"`
	Parameters []float64    `json:"parameters"`
	Estimate   []float64    `json:"estimate"`
}

package record

import (
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// Best is the error of the true states' projections onto the spaces of the cells that answered for them.
type Best struct {
	MaxError      number.Value `json:"max_error"`
	ErrorOverTime []float64    `json:"error_over_time"`
}

// Series has the outputs of one sample: a row for each stored time.
type Series struct {
	Truth [][]float64 `json:"truth"`
	Model [][]float64 `json:"model"`
}

// Frame pictures one state of a trajectory.
type Frame struct {
	Time   float64        `json:"time"`
	Fields *raster.Fields `json:"fields"`
}

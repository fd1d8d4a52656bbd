package points

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// ReadTimes returns the times in a file, which must increase. It has them as a row or as a column, or as one for each trajectory.
func ReadTimes(source arrays.Source) (times []float64, notices []string, err error) {
	s, err := ReadFree(source)
	if err != nil {
		return nil, nil, err
	}
	place := input.Place{File: source.String()}
	where := func(int) input.Place { return place }
	columns := dense.Transpose(s.Rows)
	switch {
	case len(columns) > 1 && allEqual(s.Rows):
		times = s.Rows[0]
	case allEqual(columns):
		times = columns[0]
		if s.lines != nil {
			where = func(k int) input.Place { return input.Place{File: place.File, Line: s.lines[k]} }
		}
	default:
		return nil, nil, source.Errorf("there are %d × %d numbers, which are not one list of times; "+
			"save a single row or column, and if the trajectories have different times, interpolate them to the same ones",
			len(s.Rows), len(columns))
	}
	return times, s.Notices, CheckTimes(times, where)
}

func allEqual(rows [][]float64) bool {
	return !slices.ContainsFunc(rows, func(row []float64) bool { return !slices.Equal(row, rows[0]) })
}

// CheckTimes refuses times that cannot be those of a trajectory. The function where returns the place of one.
func CheckTimes(times []float64, where func(k int) input.Place) error {
	if len(times) < 2 {
		return where(0).Errorf("a trajectory needs at least 2 times, and there is only one; give the time of each state")
	}
	for k := 1; k < len(times); k++ {
		if times[k] <= times[k-1] {
			return where(k).Errorf("the times do not increase: time %d is %v, and the one before it is %v; "+
				"give each once and in order, as the states are, and with enough digits to tell them apart",
				k+1, times[k], times[k-1])
		}
	}
	return nil
}

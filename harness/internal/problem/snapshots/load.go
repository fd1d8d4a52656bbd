package snapshots

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A dataset has a solution for each point.
type dataset struct {
	points, solutions [][]float64
	names             []string   // nil if the parameters have none
	domain            fem.Domain // empty if the data are to give it
	times             []float64  // nil if it is steady. Otherwise a solution has a state for each, one after the other.
	notices           []string
}

func (s *dataset) notice(format string, args ...any) {
	s.notices = append(s.notices, fmt.Sprintf(format, args...))
}

// load reads the files.
func (d *definition) load(spec problem.Spec) (*dataset, error) {
	s := &dataset{names: d.names, domain: d.domain}
	switch {
	case d.times != nil:
		return s, d.loadTrajectories(s, spec)
	case d.timeColumn != nil:
		return s, d.loadFrames(s, spec)
	}
	readings, err := d.readPoints(s)
	if err != nil {
		return nil, err
	}
	return s, d.loadStates(s, spec, readings)
}

// loadStates reads a state for each point. It finds from the sizes which way they lie, and which reading of the points holds.
func (d *definition) loadStates(s *dataset, spec problem.Spec, readings [][][]float64) error {
	blocks, err := d.readSolutions()
	if err != nil {
		return err
	}
	// counts has the number of solutions for each length that all files allow.
	counts := map[int]int{}
	for _, n := range []int{blocks[0].Cols, blocks[0].Rows} {
		if count, misfit := d.count(blocks, n); misfit < 0 {
			counts[n] = count
		}
	}
	if len(counts) == 0 {
		_, byRows := d.count(blocks, blocks[0].Cols)
		_, byColumns := d.count(blocks, blocks[0].Rows)
		k := max(byRows, byColumns)
		return d.solutions[k].Errorf("the size is %s, which does not match the %s of %v; "+
			"all solutions must have one length", size(blocks[k]), size(blocks[0]), d.solutions[0])
	}
	for _, s.points = range readings {
		var lengths []int
		for n, count := range counts {
			if count == len(s.points) {
				lengths = append(lengths, n)
			}
		}
		if lengths != nil {
			s.solutions, err = d.orient(blocks, lengths)
			return err
		}
	}
	has := fmt.Sprintf("%v is %s", d.solutions[0], size(blocks[0]))
	if len(blocks) > 1 {
		has = fmt.Sprintf("the %d files of solutions hold %d", len(blocks), counts[slices.Max(slices.Collect(maps.Keys(counts)))])
	}
	return spec.Errorf("the counts do not match: there are %d points in %v, but %s; each point needs one solution",
		len(readings[0]), d.points[0], has)
}

func size(m *arrays.Dense) string { return fmt.Sprint(m.Rows, " × ", m.Cols) }

// readPoints returns the ways to read the points: as rows and, if they may lie so, as columns.
func (d *definition) readPoints(s *dataset) (readings [][][]float64, err error) {
	var rows, columns [][]float64
	declared := s.names != nil
	for k, source := range d.points {
		set := &points.Set{}
		if declared {
			set.Rows, set.Notices, err = points.Read(source, s.domain.Box, s.names)
		} else {
			set, err = points.ReadFree(source)
		}
		if err != nil {
			return nil, err
		}
		if k == 0 && !declared {
			s.names = set.Names
		} else if !declared && !slices.Equal(set.Names, s.names) {
			return nil, source.Errorf("the header differs from that of %v; give all files the same columns", d.points[0])
		}
		rows = append(rows, set.Rows...)
		columns = append(columns, dense.Transpose(set.Rows)...)
		s.notices = append(s.notices, set.Notices...)
	}
	fits := func(points [][]float64) bool {
		return len(points[0]) <= problem.MaxParameters && !slices.ContainsFunc(points, func(y []float64) bool {
			return len(y) != len(points[0])
		})
	}
	if fits(rows) {
		readings = append(readings, rows)
	}
	if s.names == nil && fits(columns) && len(columns) > len(columns[0]) {
		readings = append(readings, columns)
	}
	if readings == nil {
		return nil, d.points[0].Errorf("all points must have the same number of parameters, at most %d; "+
			"check that these are the right files", problem.MaxParameters)
	}
	return readings, nil
}

func (d *definition) readSolutions() (blocks []*arrays.Dense, err error) {
	var files arrays.Files
	defer files.Close()
	for _, source := range d.solutions {
		m, err := files.ReadDense(source)
		switch {
		case errors.Is(err, arrays.ErrComplex):
			return nil, errComplex(source)
		case errors.Is(err, arrays.ErrAxes) && d.timeColumn == nil:
			return nil, fmt.Errorf(`%w; or if these are trajectories, give times = "FILE"`, err)
		case err != nil:
			return nil, err
		case m.Rows == 0 || m.Cols == 0:
			return nil, source.Errorf("the array is empty; it needs a row or a column for each solution")
		}
		blocks = append(blocks, m)
	}
	return blocks, nil
}

func errComplex(source arrays.Source) error {
	return source.Errorf("the solutions are complex; save each as its real parts and then its imaginary parts")
}

// lies reports which ways a file can hold solutions of length n. A lone vector may lie either way.
func (d *definition) lies(m *arrays.Dense, n int) (rows, columns bool) {
	lone := len(d.solutions) > 1 && m.Rows*m.Cols == n
	return m.Cols == n && (lone || d.orientation != inColumns), m.Rows == n && (lone || d.orientation != inRows)
}

// count returns the number of solutions of length n, and the first file that has none, or -1.
func (d *definition) count(blocks []*arrays.Dense, n int) (count, misfit int) {
	for k, m := range blocks {
		if rows, columns := d.lies(m, n); !rows && !columns {
			return count, k
		}
		count += m.Rows * m.Cols / n
	}
	return count, -1
}

// orient returns the solutions, if only one length gives their count and each file can lie only one way.
func (d *definition) orient(blocks []*arrays.Dense, lengths []int) (solutions [][]float64, err error) {
	for k, m := range blocks {
		rows, columns := d.lies(m, lengths[0])
		if len(lengths) > 1 || rows && columns && m.Rows > 1 {
			return nil, d.solutions[k].Errorf(`the size is %s, so the orientation is ambiguous: `+
				`a solution may be a row or a column; set orientation = "rows" or "columns"`, size(m))
		}
		if !rows {
			m.Transpose()
		}
		solutions = append(solutions, m.Real()...)
		blocks[k] = nil
	}
	return solutions, nil
}

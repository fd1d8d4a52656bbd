package snapshots

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A dataset has a solution for each point.
type dataset struct {
	points, solutions [][]float64
	names             []string // nil if the parameters have none
	notices           []string
}

func (s *dataset) notice(format string, args ...any) {
	s.notices = append(s.notices, fmt.Sprintf(format, args...))
}

// load reads the files, and finds from their sizes which way they lie.
func (d *definition) load(spec problem.Spec) (*dataset, error) {
	s := &dataset{names: d.names}
	readings, err := d.readPoints(s)
	if err != nil {
		return nil, err
	}
	blocks, err := d.readSolutions()
	if err != nil {
		return nil, err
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
		return nil, d.solutions[k].Errorf("the size is %s, which does not match the %s of %v; "+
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
			return s, err
		}
	}
	has := fmt.Sprintf("%v is %s", d.solutions[0], size(blocks[0]))
	if len(blocks) > 1 {
		has = fmt.Sprintf("the %d files of solutions hold %d", len(blocks), counts[slices.Max(slices.Collect(maps.Keys(counts)))])
	}
	return nil, spec.Errorf("the counts do not match: there are %d points in %v, but %s; each point needs one solution",
		len(readings[0]), d.points[0], has)
}

func size(m *arrays.Dense) string { return fmt.Sprint(m.Rows, " × ", m.Cols) }

// readPoints returns the ways to read the points: as rows and, if they may lie so, as columns.
func (d *definition) readPoints(s *dataset) (readings [][][]float64, err error) {
	var rows, columns [][]float64
	for k, source := range d.points {
		set := &points.Set{}
		if d.names != nil {
			set.Rows, set.Notices, err = points.Read(source, d.domain.Box, d.names)
		} else {
			set, err = points.ReadFree(source)
		}
		if err != nil {
			return nil, err
		}
		if k == 0 && d.names == nil {
			s.names = set.Names
		} else if d.names == nil && !slices.Equal(set.Names, s.names) {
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
	if !problem.ValidNames(s.names) {
		s.names = nil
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
			return nil, source.Errorf("the solutions are complex; save each as its real parts and then its imaginary parts")
		case err != nil:
			return nil, err
		case m.Rows == 0 || m.Cols == 0:
			return nil, source.Errorf("the array is empty; it needs a row or a column for each solution")
		}
		blocks = append(blocks, m)
	}
	return blocks, nil
}

// lies reports which ways a file can hold solutions of length n. A lone vector may lie either way.
func (d *definition) lies(m *arrays.Dense, n int) (rows, columns bool) {
	lone := len(d.solutions) > 1 && m.Rows*m.Cols == n
	return m.Cols == n && (lone || d.orientation != "columns"), m.Rows == n && (lone || d.orientation != "rows")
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

package snapshots

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A dataset has a solution for each point.
type dataset struct {
	points     [][]float64
	solutions  solutions
	fields     []*field    // of which the states are made
	names      []string    // nil if the parameters have none
	domain     fem.Domain  // empty if the data are to give it
	times      []float64   // nil if it is steady. Otherwise a solution has a state for each, one after the other.
	labellings []labelling // of the points
	picture    *picture    // nil if there is no geometry
	notices    []string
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
	return s, d.loadSolutions(s, spec, readings)
}

// loadSolutions reads a solution for each point. It finds from the sizes how they lie, and which reading of the points holds.
func (d *definition) loadSolutions(s *dataset, spec problem.Spec, readings [][][]float64) error {
	shelf := newShelf()
	for _, sources := range d.solutions.sources {
		p := &puzzle{definition: d, orientation: d.orientation, spec: spec, frames: max(1, len(s.times)), readings: readings}
		f, err := p.load(s, sources, shelf)
		if errors.Is(err, arrays.ErrScratch) {
			return fmt.Errorf("%w; set %s to a folder on a disk with more room", err, truth.ScratchVariable)
		}
		if err != nil {
			return err
		}
		s.fields = append(s.fields, f)
		readings = [][][]float64{s.points}
	}
	s.solutions = sideBySide(s.fields)
	s.noticeMissing(d.missing)
	return shelf.Sync()
}

// load returns the field that is in the given files, and sets the points.
func (p *puzzle) load(s *dataset, sources []arrays.Source, shelf *arrays.Shelf) (*field, error) {
	files := arrays.Files{Complex: true}
	defer files.Close()
	for _, source := range sources {
		file, err := files.OpenStack(source, shelf)
		if err != nil {
			return nil, err
		}
		p.files = append(p.files, file)
	}
	p.divide()
	layouts, points, err := p.solve()
	if err != nil {
		return nil, err
	}
	s.points = points
	firstFastest := p.files[0].MATLAB
	if len(s.fields) > 0 {
		firstFastest = s.fields[0].firstFastest
	}
	f, err := newField(p.files, layouts, p.frames, firstFastest, shelf)
	if err != nil {
		return nil, err
	}
	s.noticeUnread(p.files)
	if err := s.pair(f, sources); err != nil {
		return nil, err
	}
	return f, f.scan(p.missing)
}

// newShelf returns where the solutions are kept. Only a small data set stays in memory, since a study may have many,
// and the system caches the files of the others. Any stays there if no disk has room for it and the memory has.
func newShelf() *arrays.Shelf {
	const mostInMemory = 256 << 20
	chosen := os.Getenv(truth.ScratchVariable) != ""
	shelf := &arrays.Shelf{Scratch: func(size int64) (*os.File, error) {
		folder, err := truth.ScratchFolder(uint64(size))
		switch {
		case err == nil:
			return truth.CreateScratch(folder)
		case chosen || uint64(size) > machine.Memory()/2:
			return nil, err
		}
		return nil, nil
	}}
	if !chosen {
		shelf.Room = int64(min(mostInMemory, machine.Memory()/16))
	}
	return shelf
}

// readPoints returns the ways to read the points: as rows and, if they may lie so, as columns.
func (d *definition) readPoints(s *dataset) (readings [][][]float64, err error) {
	var rows, columns [][]float64
	declared := s.names != nil
	for k, source := range d.points {
		var set *points.Set
		if declared {
			set, err = points.Read(source, s.domain.Box, s.names)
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
		s.labellings = addIndices(s.labellings, source, set.Columns)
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

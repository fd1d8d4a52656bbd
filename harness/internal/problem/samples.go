package problem

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/sampling"
)

// MaxSamples is the most test samples that a study may have.
const MaxSamples = points.MaxCount

// Samples says where the test samples come from.
type Samples struct {
	Count     int
	Seed      uint32
	Generator string
	File      *arrays.Source // if set, in place of the others
	Cache     *points.Cache  // lets problems share what is read from File; may be nil
}

// Record identifies the samples. The count of those in a file is left 0.
func (s Samples) Record() (record.Samples, error) {
	if s.File == nil {
		return record.Samples{Count: s.Count, Seed: s.Seed, Generator: s.Generator, Hash: record.Hash(s.Generator, fmt.Sprint(s.Count, s.Seed))}, nil
	}
	var files Digests
	hash := record.Hash(files.File(s.File.Path), s.File.Variable)
	return record.Samples{File: filepath.Base(s.File.String()), Hash: hash}, files.Err
}

// Count returns the number of samples.
func (in *Instance) Count() int { return in.samples.Count }

// Points returns the test samples.
func (in *Instance) Points() [][]float64 {
	if in.TestPoints != nil {
		return in.TestPoints
	}
	stream := sampling.LibStdCxx(in.samples.Seed)
	if in.samples.Generator == "numpy" {
		stream = sampling.NumPy(in.samples.Seed)
	}
	return stream.Draw(in.samples.Count, in.Domain.Box, in.Domain.Log)
}

// readPoints takes the samples from a file. They must lie in the box.
func (in *Instance) readPoints(source arrays.Source) error {
	rows, notices, err := in.samples.Cache.Read(source, in.Domain.Box, in.Names)
	if e, ok := errors.AsType[*input.Error](err); ok && errors.Is(err, points.ErrOutside) {
		e.Message += " of " + in.Name
	}
	in.TestPoints, in.Notices = rows, slices.Concat(in.Notices, notices)
	return err
}

// Hull returns the smallest box that holds the points.
func Hull(points [][]float64) fem.Box {
	box := fem.Box{Lo: slices.Clone(points[0]), Hi: slices.Clone(points[0])}
	for _, y := range points {
		for j, v := range y {
			box.Lo[j], box.Hi[j] = min(box.Lo[j], v), max(box.Hi[j], v)
		}
	}
	return box
}

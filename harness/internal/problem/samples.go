package problem

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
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

// Hash identifies the samples.
func (s Samples) Hash() (string, error) {
	if s.File == nil {
		return digest.Of(s.Generator, fmt.Sprint(s.Count, s.Seed)), nil
	}
	var files Digests
	hash := digest.Of(files.withCompanions(s.File.Path), s.File.Variable)
	return hash, files.Err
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
//
// A data set has solutions at its own points alone. It gets a notice and not an error,
// because the file may be meant for the study's other problems.
func (in *Instance) readPoints(source arrays.Source) error {
	if in.TestPoints != nil {
		notice := fmt.Sprintf("the samples in %s are not used here: "+
			"a data set is tested on its own held-out points, %d of them; "+
			"to choose those, put them last in the data and set held_out to their number",
			filepath.Base(source.String()), len(in.TestPoints))
		in.Notices = slices.Concat(in.Notices, []string{notice})
		return nil
	}
	rows, notices, err := in.samples.Cache.Read(source, in.Domain.Box, in.Names)
	if e, ok := errors.AsType[*input.Error](err); ok && errors.Is(err, points.ErrOutside) {
		e.Message += " of " + in.Name
	}
	in.TestPoints = rows
	in.Notices = slices.Concat(in.Notices, notices)
	return err
}

// Hull returns the smallest box that holds the points.
func Hull(points [][]float64) fem.Box {
	box := fem.Box{Lo: slices.Clone(points[0]), Hi: slices.Clone(points[0])}
	for _, y := range points {
		for j, v := range y {
			box.Lo[j] = min(box.Lo[j], v)
			box.Hi[j] = max(box.Hi[j], v)
		}
	}
	return box
}

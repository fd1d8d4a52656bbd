package instance

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// Hash identifies the problem's matrices: by what its files hold, not by where they are.
func Hash(p study.Problem) (string, error) {
	if p.Board != nil {
		return record.Hash("checkerboard", fmt.Sprint(p.Board.S, p.Board.AMin, p.Board.Mesh, p.Board.Degree, p.Board.LayoutSeed)), nil
	}
	var failure error
	files := map[string]string{}
	hash := func(s *arrays.Source) string {
		if s == nil {
			return ""
		}
		if files[s.Path] == "" {
			digest, err := record.HashFile(s.Path)
			files[s.Path], failure = digest, cmp.Or(failure, err)
		}
		return files[s.Path] + s.Variable
	}
	m := p.Matrices
	parts := []string{"matrices", fmt.Sprint(m.Scale, len(m.Terms)), hash(m.Constant), hash(&m.RHS), hash(m.Inner)}
	for _, t := range m.Terms {
		parts = append(parts, hash(&t.Matrix), fmt.Sprint(t.Lo, t.Hi, t.Log, t.Rho))
	}
	for _, output := range m.Outputs {
		parts = append(parts, hash(&output))
	}
	return record.Hash(parts...), failure
}

// Samples returns the record of a study's samples. The count of those in a file is left 0.
func Samples(s study.Samples) (record.Samples, error) {
	if s.File == nil {
		return record.Samples{Count: s.Count, Seed: s.Seed, Generator: s.Generator, Hash: record.Hash(s.Generator, fmt.Sprint(s.Count, s.Seed))}, nil
	}
	digest, err := record.HashFile(s.File.Path)
	return record.Samples{File: filepath.Base(s.File.String()), Hash: record.Hash(digest, s.File.Variable)}, err
}

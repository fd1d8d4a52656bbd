package matrices

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// An outputSum is one entry of the key outputs: items that are added up. It gives an output for each vector in a file.
type outputSum = []item

// readOutputSums reads the key outputs. An entry is a file, a pattern of files, a table, or a list of those.
func (k *keys) readOutputSums(r *document.Reader, t *document.Value) (sums []outputSum) {
	for _, entry := range r.Each(t, "outputs") {
		if entry.Kind == document.Text {
			for _, source := range r.Expand(entry) {
				sums = append(sums, outputSum{wholeFile(entry, source)})
			}
			continue
		}
		parts := []*document.Value{entry}
		if entry.Kind == document.List {
			parts = entry.Items
		}
		if len(parts) == 0 || len(parts) > maxTerms {
			r.Fail(entry, `a list within outputs is a sum of 1 to %d parts, as in outputs = [[{ vector = "C.mtx", `+
				`coefficient = "mu" }, { vector = "D.mtx" }]]`, maxTerms)
			return nil
		}
		var sum outputSum
		for _, part := range parts {
			sum = append(sum, k.readOutputPart(r, part))
		}
		sums = append(sums, sum)
	}
	return sums
}

// wholeFile returns the item for a file that has no coefficient.
func wholeFile(v *document.Value, source arrays.Source) item {
	return item{Place: v.Place, source: &source, coefficient: expression.One, text: "1"}
}

func (k *keys) readOutputPart(r *document.Reader, v *document.Value) item {
	switch v.Kind {
	case document.Text:
		return wholeFile(v, r.Locate(v))
	case document.Table:
		r.Only(v, "vector", "coefficient", "constant")
		if constant := v.Field("constant"); constant != nil {
			r.Excludes(v, "constant", "vector")
			r.Excludes(v, "constant", "coefficient")
			return k.readFormula(r, constant, nil)
		}
		return k.readCoefficient(r, v, new(r.Required(v, "vector")))
	}
	r.Fail(v, `an output is a file or a table, as in outputs = ["C.mtx", { vector = "D.mtx", coefficient = "mu" }]`)
	return item{}
}

// outputFiles returns the files of all outputs, in order.
func (k *keys) outputFiles() (sources []arrays.Source) {
	for _, it := range slices.Concat(k.outputs...) {
		if it.source != nil {
			sources = append(sources, *it.source)
		}
	}
	return sources
}

// readOutputs reads the files of the outputs. It returns the place of something complex in them, if there is any.
func (s *system) readOutputs(files *arrays.Files) (complexAt input.Place, err error) {
	read, err := problem.ReadFunctionals(files, s.outputFiles(), s.N)
	if err != nil {
		return complexAt, err
	}
	if read.Im != nil {
		complexAt.File = read.Complex.String()
	}
	next := 0 // the first vector that is not yet used
	counts := read.Counts
	for _, sum := range s.outputs {
		var terms [][]affine.Term // of each output that the sum gives
		constant := expression.Zero
		for _, it := range sum {
			if _, im := expression.Split(it.coefficient); !expression.Is(im, 0) {
				complexAt = it.Place
			}
			if it.source == nil {
				constant = expression.Apply(constant, formula.Add, it.coefficient)
				continue
			}
			if terms == nil {
				terms = make([][]affine.Term, counts[0])
			}
			if counts[0] != len(terms) {
				return complexAt, it.source.Errorf("this file has %s, and the one that it is added to has %d; "+
					"give all files of a sum the same number", count(counts[0], "vector"), len(terms))
			}
			for k := range terms {
				re, im := read.Parts(next + k)
				terms[k] = append(terms[k], it.terms(affine.Column(re), affine.Column(im), 0)...)
			}
			next += len(terms)
			counts = counts[1:]
		}
		if terms == nil { // the constant stands alone
			terms = make([][]affine.Term, 1)
		}
		for _, output := range terms {
			s.Outputs = append(s.Outputs, affine.Output{Vector: affine.Gather(output...), Constant: constant})
		}
	}
	return complexAt, nil
}

// outputTerms returns the terms of all outputs, the real ones first.
func (s *system) outputTerms() affine.Sum {
	var re, im affine.Sum
	for _, o := range s.Outputs {
		for _, t := range o.Vector {
			if t.Imaginary {
				im = append(im, t)
			} else {
				re = append(re, t)
			}
		}
	}
	return slices.Concat(re, im)
}

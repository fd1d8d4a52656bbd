package hyper

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared/subspace"
)

// oversampling is the number of points for each mode. With only one, a model is often unstable.
const oversampling = 2

// Interpolation returns the discrete empirical interpolation of a term (DEIM; Chaturantabut and Sorensen, SIAM J.
// Sci. Comput. 32, 2010). The snapshots are as for Quadrature, and their POD modes hold them to the relative
// accuracy. A query fits the modes, by least squares, to the values at twice as many points.
func Interpolation(term *equation.Pointwise, snapshots [][]float64, unknowns int, accuracy float64) (equation.Sample, error) {
	scales := valueScales(term, snapshots)
	scaled := dense.Clone(snapshots)
	for _, snapshot := range scaled {
		floats.Mul(snapshot, scales)
	}
	modes, err := leadingModes(scaled, accuracy)
	if err != nil || len(modes) == 0 {
		return equation.Sample{}, err
	}
	choice := newChoice(term.Points(), modes)
	for _, row := range interpolationRows(modes) {
		choice.take(row % term.Points())
	}
	if err := choice.oversample(min(oversampling*len(modes), term.Points())); err != nil {
		return equation.Sample{}, err
	}
	sample := equation.Sample{Points: choice.points}
	for _, row := range choice.rows() {
		fit := choice.solve(choice.entries[row])
		dense.Scale(fit, scales[row])
		sample.Fit = append(sample.Fit, fit)
	}
	sample.Vectors = dense.New(len(modes), unknowns)
	for j, mode := range modes {
		for i, scale := range scales {
			if scale > 0 {
				mode[i] /= scale
			}
		}
		addTerm(sample.Vectors[j], term, mode)
	}
	return sample, nil
}

// valueScales returns the factor of each entry of a snapshot. With them the Euclidean norm is
// that of the term's own rule, and each of its values has the same size, whatever its unit.
func valueScales(term *equation.Pointwise, snapshots [][]float64) []float64 {
	points := term.Points()
	scales := make([]float64, len(term.Values)*points)
	for k := range term.Values {
		square := 0.0
		for _, snapshot := range snapshots {
			for p, value := range snapshot[k*points:][:points] {
				square += term.Weights[p] * value * value
			}
		}
		if square == 0 {
			continue
		}
		for p, weight := range term.Weights {
			scales[k*points+p] = math.Sqrt(weight / square)
		}
	}
	return scales
}

// addTerm adds to r what a term makes of its values, which are in the order of a snapshot. It overwrites them.
func addTerm(r []float64, term *equation.Pointwise, values []float64) {
	for k, into := range term.Into {
		value := values[k*term.Points():][:term.Points()]
		floats.Mul(value, term.Weights)
		term.Maps[into].AddTransposed(r, value)
	}
}

// leadingModes returns the fewest Euclidean POD modes that hold the vectors to a relative accuracy, in the mean square.
func leadingModes(vectors [][]float64, accuracy float64) ([][]float64, error) {
	total := 0.0
	for _, v := range vectors {
		total += dense.Dot(v, v)
	}
	if total == 0 {
		return nil, nil
	}
	ones := make([]fem.Entry, len(vectors[0]))
	for i := range int32(len(ones)) {
		ones[i] = fem.Entry{Row: i, Col: i, Value: 1}
	}
	stream := subspace.Stream{
		Inner:      fem.NewSparse(len(ones), ones),
		Resolution: accuracy / 2 * math.Sqrt(total/float64(len(vectors))),
	}
	if err := stream.Add(vectors, 1); err != nil {
		return nil, err
	}
	modes, singular, err := stream.Modes(math.MaxInt)
	lost := 0.0
	for _, value := range slices.Backward(singular) {
		lost += value * value
		if lost > accuracy*accuracy*total {
			break
		}
		modes = modes[:len(modes)-1]
	}
	return modes, err
}

// interpolationRows returns DEIM's index for each mode: where it differs most from its interpolant by the earlier ones.
func interpolationRows(modes [][]float64) (rows []int) {
	remainders := dense.Clone(modes)
	for j, remainder := range remainders {
		row := 0
		for i, entry := range remainder {
			if math.Abs(entry) > math.Abs(remainder[row]) {
				row = i
			}
		}
		rows = append(rows, row)
		for _, later := range remainders[j+1:] {
			dense.AddScaled(later, -later[row]/remainder[row], remainder)
		}
	}
	return rows
}

// A choice is a set of points at which some modes are to be fitted. A point brings one row for each value of the term.
type choice struct {
	modes   [][]float64
	entries [][]float64 // the modes, transposed
	points  []int
	taken   []bool
	// inverse is that of the normal matrix of the fit, once oversample has run.
	inverse [][]float64
}

func newChoice(points int, modes [][]float64) *choice {
	return &choice{modes: modes, entries: dense.Transpose(modes), taken: make([]bool, points)}
}

func (c *choice) take(point int) {
	if !c.taken[point] {
		c.taken[point] = true
		c.points = append(c.points, point)
	}
}

// rows returns those of the first value at the points, then those of the second, and so on.
func (c *choice) rows() (rows []int) {
	for first := 0; first < len(c.entries); first += len(c.taken) {
		for _, point := range c.points {
			rows = append(rows, first+point)
		}
	}
	return rows
}

// solve returns the inverse of the normal matrix times v.
func (c *choice) solve(v []float64) []float64 {
	x := make([]float64, len(v))
	for i, row := range c.inverse {
		x[i] = dense.Dot(row, v)
	}
	return x
}

// oversample adds points until there are so many. Each is the one at which noise in the data would disturb the fit most.
func (c *choice) oversample(count int) error {
	if err := c.invert(); err != nil {
		return err
	}
	variances := make([]float64, len(c.taken))
	for row, solved := range dense.Mul(c.entries, c.inverse) {
		variances[row%len(c.taken)] += dense.Dot(solved, c.entries[row])
	}
	for len(c.points) < count {
		for _, point := range c.points {
			variances[point] = math.Inf(-1)
		}
		point := floats.MaxIdx(variances)
		c.take(point)
		for row := point; row < len(c.entries); row += len(c.taken) {
			// This is the update of Sherman and Morrison.
			z := c.solve(c.entries[row])
			dense.Scale(z, 1/math.Sqrt(1+dense.Dot(z, c.entries[row])))
			for i, entry := range z {
				dense.AddScaled(c.inverse[i], -entry, z)
			}
			for other, entries := range c.entries {
				gain := dense.Dot(z, entries)
				variances[other%len(c.taken)] -= gain * gain
			}
		}
	}
	// The updates have gathered rounding errors.
	return c.invert()
}

// invert sets the inverse of the normal matrix.
func (c *choice) invert() error {
	var sampled [][]float64
	for _, row := range c.rows() {
		sampled = append(sampled, c.entries[row])
	}
	normal := dense.Mul(dense.Transpose(sampled), sampled)
	var lu dense.LU
	if !lu.Factorize(len(normal), func(i int, row []float64) { copy(row, normal[i]) }) {
		return errors.New("the modes of a pointwise term cannot be told apart at their interpolation points")
	}
	c.inverse = dense.New(len(normal), len(normal))
	for i, row := range c.inverse {
		row[i] = 1
	}
	lu.Solve(c.inverse...)
	return nil
}

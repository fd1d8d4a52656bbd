package radial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared/subspace"
)

// A kernel is a function of the distance, with the degree of the polynomials that are added to it.
type kernel struct {
	name   string
	degree int
	phi    func(square float64) float64 // of the squared distance
	// stretch multiplies each coordinate before a distance is taken. It is nil if all count alike.
	stretch []float64
	// nugget is added to the value at a kernel's own site.
	nugget float64
}

// splines are the polyharmonic kernels φ(r) = r, r² log r, r³ and r⁵, which have no shape to tune.
var splines = []kernel{
	{name: "linear", degree: 0, phi: math.Sqrt},
	{name: "thin-plate", degree: 1, phi: func(s float64) float64 { return s * math.Log(max(s, 0x1p-1000)) / 2 }},
	{name: "cubic", degree: 1, phi: func(s float64) float64 { return s * math.Sqrt(s) }},
	{name: "quintic", degree: 2, phi: func(s float64) float64 { return s * s * math.Sqrt(s) }},
}

// stretched returns a position in the coordinates in which distances are taken. It may use the memory of into.
func (k kernel) stretched(into, x []float64) []float64 {
	if k.stretch == nil {
		return x
	}
	return floats.MulTo(into, k.stretch, x)
}

// polynomials returns the dimension of the kernel's polynomials in d variables.
func (k kernel) polynomials(d int) int { return combin.Binomial(d+k.degree, k.degree) }

// A Monomial lists the coordinates that it multiplies, which are taken from the middle of the unit box.
type Monomial []int

// At returns the value at a position.
func (m Monomial) At(x []float64) float64 {
	product := 1.0
	for _, j := range m {
		product *= 2*x[j] - 1
	}
	return product
}

// multiples returns m times each of d coordinates. It leaves out those
// before m's last, so that every monomial arises in only one way.
func (m Monomial) multiples(d int) []Monomial {
	first := 0
	if len(m) > 0 {
		first = m[len(m)-1]
	}
	var multiples []Monomial
	for j := first; j < d; j++ {
		multiples = append(multiples, append(slices.Clip(m), j))
	}
	return multiples
}

// Monomials returns those up to a degree that are linearly independent on the sites, the lowest degree first. Not all
// need be: data may have a constant parameter, lie on a line, or have too few points.
func Monomials(sites [][]float64, degree int) (kept []Monomial) {
	basis := subspace.Basis{Inner: reducedbasis.Euclidean(len(sites))}
	for candidates := []Monomial{{}}; len(candidates) > 0; {
		var next []Monomial
		for _, m := range candidates {
			if len(kept) == len(sites) {
				break
			}
			column := make([]float64, len(sites))
			for i, x := range sites {
				column[i] = m.At(x)
			}
			// The multiples of a dependent monomial depend on earlier ones too.
			if basis.Extend([][]float64{column}, 1e-7) == 0 {
				continue
			}
			kept = append(kept, m)
			if len(m) < degree {
				next = append(next, m.multiples(len(sites[0]))...)
			}
		}
		candidates = next
	}
	return kept
}

// A space is spanned by φ(|x - xᵢ|) for the sites xᵢ, and by a tail of monomials.
// It is not safe for concurrent use.
type space struct {
	kernel
	centres [][]float64 // the sites, stretched
	tail    []Monomial
	x       []float64 // memory for functions
}

func newSpace(k kernel, sites [][]float64, tail []Monomial) *space {
	s := &space{kernel: k, tail: tail, x: make([]float64, len(k.stretch))}
	for _, site := range sites {
		s.centres = append(s.centres, k.stretched(make([]float64, len(k.stretch)), site))
	}
	return s
}

func (s *space) size() int { return len(s.centres) + len(s.tail) }

// functions sets row to the values at x of the functions that span the space.
func (s *space) functions(x, row []float64) {
	stretched := s.stretched(s.x, x)
	for i, centre := range s.centres {
		row[i] = s.phi(partition.SquaredDistance(stretched, centre))
	}
	for k, m := range s.tail {
		row[len(s.centres)+k] = m.At(x)
	}
}

// atSites returns [Φ P], the values of the functions at each of the space's own sites.
func (s *space) atSites(sites [][]float64) [][]float64 {
	rows := dense.New(len(sites), s.size())
	for i, x := range sites {
		s.functions(x, rows[i])
		rows[i][i] += s.nugget
	}
	return rows
}

// An Interpolant is several functions of a space. It is not safe for concurrent use.
type Interpolant struct {
	*space
	coefficients [][]float64 // a row for each function
	row          []float64
}

// At sets the values to those of the leading functions at x.
func (f *Interpolant) At(x, values []float64) {
	f.functions(x, f.row)
	for k := range values {
		values[k] = dense.Dot(f.row, f.coefficients[k])
	}
}

// Kernel returns the name of the kernel.
func (f *Interpolant) Kernel() string { return f.name }

// A system is M = [Φ P; Pᵀ 0], factorised: the conditions of interpolation, and of orthogonality to the tail.
type system struct {
	*space
	rows [][]float64 // [Φ P]
	lu   dense.LU
}

// newSystem returns nil if M is singular.
func newSystem(k kernel, sites [][]float64) *system {
	s := &system{space: newSpace(k, sites, Monomials(sites, k.degree))}
	s.rows = s.atSites(sites)
	regular := s.lu.Factorize(s.size(), func(i int, row []float64) {
		if i < len(sites) {
			copy(row, s.rows[i])
			return
		}
		clear(row)
		for j, above := range s.rows {
			row[j] = above[i]
		}
	})
	if !regular {
		return nil
	}
	return s
}

// interpolate returns the functions of which the k-th takes values[k] at the sites.
func (s *system) interpolate(values [][]float64) *Interpolant {
	f := &Interpolant{space: s.space, coefficients: dense.New(len(values), s.size()), row: make([]float64, s.size())}
	for k, v := range values {
		copy(f.coefficients[k], v)
	}
	s.lu.Solve(f.coefficients...)
	return f
}

// leaveOneOut returns, for each site, the norm of the error that f would have there without it. That
// is cᵢ/(M⁻¹)ᵢᵢ (Rippa, 1999). The formula is blind to rounding, so what f misses the values by is added.
func (s *system) leaveOneOut(f *Interpolant, values [][]float64) []float64 {
	errors := make([]float64, len(s.centres))
	fitted := dense.MulTrans(f.coefficients, s.rows)
	for i, diagonal := range s.lu.InverseDiagonal()[:len(errors)] {
		for k, c := range f.coefficients {
			rippa := math.Abs(c[i] / diagonal)
			rounding := math.Abs(fitted[k][i] - values[k][i])
			errors[i] = math.Hypot(errors[i], rippa+rounding)
		}
	}
	return errors
}

package quadratic

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/shared"
)

// A decoder solves the projected problem for the coordinates c on a manifold.
// It is a shared.Decoder, a shared.Noter and shared.HyperReduced.
type decoder struct {
	manifold
	task   *shared.Task
	modes  [][]float64
	system system
	// Each snapshot's position in the unit box, and its latent coordinates.
	sites, starts [][]float64
	steps         int
	note          string

	// The rest is memory for Evaluate.
	linearisation
	tangent, image [][]float64 // T, with a row for each latent coordinate, and TM
	site, z, step  []float64
	c, previous    []float64 // in the modes
	lu             dense.LU
}

// decoder fits the manifold with so many latent coordinates.
func (t *training) decoder(latent int) (*decoder, error) {
	fitted, err := fitManifold(t.coordinates, t.weights, latent, t.Options.Float("ridge"))
	if err != nil {
		return nil, err
	}
	n := len(t.modes)
	d := &decoder{
		manifold: fitted,
		task:     t.Task,
		modes:    t.modes,
		system:   t.system,
		sites:    t.sites,
		starts:   dense.New(len(t.sites), latent),
		steps:    t.Options.Int("steps"),

		linearisation: linearisation{m: dense.New(n, n), defect: make([]float64, n)},
		tangent:       dense.New(latent, n),
		image:         dense.New(latent, n),
		site:          make([]float64, t.Problem.Dim()),
		z:             make([]float64, latent),
		step:          make([]float64, latent),
		c:             make([]float64, n),
		previous:      make([]float64, n),
	}
	for i, z := range d.starts {
		copy(z, t.coordinates[i])
	}
	return d, nil
}

// Latent is never 0, which the protocol does not allow. Where every solution is zero, the one coordinate is idle.
func (d *decoder) Latent() int { return max(d.latent, 1) }

func (d *decoder) Note() string { return d.note }

func (d *decoder) Points() int { return d.system.Points() }

func (d *decoder) Stored() int {
	quadratic := len(d.w) * (len(d.modes) - d.latent)
	starts := len(d.sites) * (len(d.site) + d.latent)
	return d.system.Stored() + quadratic + starts
}

func (d *decoder) Decode(latent, state []float64) error {
	d.point(d.c, latent[:d.latent])
	for k, v := range d.modes {
		dense.AddScaled(state, d.c[k], v)
	}
	return nil
}

// Evaluate is the Gauss-Newton iteration from the nearest snapshot. Each step solves the problem on the tangent space.
//
// The steps are not damped: the manifold is sharply curved, so a good step in z often raises
// the objective, and the next one mends that. The iterate with the least objective is kept.
func (d *decoder) Evaluate(y, latent []float64) error {
	if !d.system.pose(y, &d.linearisation) {
		return nil // without a load the solution is zero
	}
	copy(d.z, d.starts[d.nearest(y)])
	least := math.Inf(1)
	for k := 0; ; k++ {
		d.c, d.previous = d.previous, d.c
		d.point(d.c, d.z)
		objective := d.system.linearise(y, d.c, &d.linearisation)
		if objective < least {
			least = objective
			copy(latent, d.z)
		}
		if k == d.steps || math.IsNaN(objective) {
			return nil
		}
		if k > 0 && d.hasSettled() {
			return nil
		}
		if !d.findStep() {
			return nil
		}
		dense.AddScaled(d.z, 1, d.step)
	}
}

// hasSettled reports whether the last step moved the state by so little of the tolerance that more would not pay.
func (d *decoder) hasSettled() bool {
	const share = 0.05
	tolerance := cmp.Or(d.task.RelativeTolerance*floats.Norm(d.c, 2), d.task.Tolerance)
	return floats.Distance(d.c, d.previous, 2) <= share*tolerance
}

// nearest returns the snapshot whose position in the unit box is nearest to that of y.
func (d *decoder) nearest(y []float64) (best int) {
	x := partition.Position(d.site, &d.task.Problem.Domain, y)
	least := math.Inf(1)
	for i, site := range d.sites {
		if square := partition.SquaredDistance(x, site); square < least {
			best, least = i, square
		}
	}
	return best
}

// findStep solves TMTᵀ step = T·defect for the tangents T, and reports whether it could.
func (d *decoder) findStep() bool {
	d.tangents(d.tangent, d.z)
	for i, t := range d.tangent {
		clear(d.image[i])
		d.step[i] = dense.Dot(t, d.defect)
	}
	dense.AddMul(d.image, 1, d.tangent, d.m)
	if d.leastSquares {
		return d.findLeastSquaresStep()
	}
	regular := d.lu.Factorize(d.latent, func(i int, row []float64) {
		for j, t := range d.tangent {
			row[j] = dense.Dot(d.image[i], t)
		}
	})
	if regular {
		d.lu.Solve(d.step)
	}
	return regular
}

// findLeastSquaresStep finds the combination of the images that is nearest to the defect, and reports whether it could.
// It uses the modified Gram-Schmidt method, since the normal equations would lose too many digits.
func (d *decoder) findLeastSquaresStep() bool {
	triangle := d.tangent // which has served its purpose
	for i, q := range d.image {
		length := floats.Norm(q, 2)
		if !(length > 0) {
			return false
		}
		dense.Scale(q, 1/length)
		triangle[i][i] = length
		for j := i + 1; j < d.latent; j++ {
			triangle[i][j] = dense.Dot(q, d.image[j])
			dense.AddScaled(d.image[j], -triangle[i][j], q)
		}
		d.step[i] = dense.Dot(q, d.defect)
		dense.AddScaled(d.defect, -d.step[i], q)
	}
	for i := d.latent - 1; i >= 0; i-- {
		d.step[i] = (d.step[i] - dense.Dot(d.step[i+1:], triangle[i][i+1:])) / triangle[i][i]
	}
	return true
}

package pde

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A compiler turns a definition into a system.
type compiler struct {
	*definition
	variables
	coefficients symbolic.Coefficients
	complex      bool
	notices      []string

	body     *body
	identity geometry
	zones    []*zone
	zoneOf   []*zone // for each cell

	space  *assembly.Space
	pinned []int32 // the unknowns whose values are fixed, and not always zero
	// These have an entry for each field.
	heldAtZero, hasPinned []bool
	data                  []datum

	// These are of the pointwise terms so far: the keys of their formulas, and the memory that they take.
	pointwiseKeys  []string
	pointwiseBytes uint64
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	c, err := d.newCompiler()
	if err != nil {
		return nil, err
	}
	s, err := c.system()
	if err != nil {
		return nil, err
	}
	painter, err := c.painter()
	if err != nil {
		return nil, err
	}
	derived, err := s.Prepare(request)
	if err != nil {
		return nil, c.explain(err)
	}
	outline := derived.Outline()
	outline.Notices = slices.Concat([]string{c.summary(s, outline)}, c.notices, outline.Notices)
	return c.prepared(derived, painter, outline), nil
}

func (d *definition) newCompiler() (*compiler, error) {
	m, notices, err := d.loadMesh()
	if err != nil {
		return nil, err
	}
	if err := d.checkDimension(m.Dimension); err != nil {
		return nil, err
	}
	c := &compiler{definition: d, variables: newVariables(d), complex: d.isComplex(), notices: notices, body: &body{Mesh: m}}
	c.heldAtZero = make([]bool, len(d.fields))
	c.hasPinned = make([]bool, len(d.fields))
	c.data = make([]datum, len(d.fields))
	var degrees []int
	for _, f := range d.fields {
		degrees = append(degrees, f.degree)
	}
	if c.space, err = assembly.NewSpace(m, degrees...); err != nil {
		return nil, d.mesh.Errorf("%v; use a coarser mesh", err)
	}
	return c, c.findZones()
}

// isComplex reports whether the state is complex, which it is if any formula names i.
func (d *definition) isComplex() bool {
	return slices.ContainsFunc(d.allFormulas(), func(t typed) bool {
		return formula.Fold(t.Expr, func(e formula.Expr, args []bool) bool {
			return e.Op == formula.Imaginary || slices.Contains(args, true)
		})
	})
}

// system finds the faults of the formulas first, and assembles the matrices last.
func (c *compiler) system() (*affine.System, error) {
	inner, err := c.innerProduct()
	if err != nil {
		return nil, err
	}
	fixed, err := c.fix()
	if err != nil {
		return nil, err
	}
	if fixed, err = c.chooseData(inner, fixed); err != nil {
		return nil, err
	}
	form, err := c.weakForm()
	if err != nil {
		return nil, err
	}
	if c.space.Unknowns() == 0 {
		return nil, c.mesh.Errorf("every node is fixed at zero, so there are no unknowns; use a finer mesh")
	}
	s := &affine.System{Parameters: c.box, N: c.space.Unknowns(), Complex: c.complex, Outputs: []affine.Output{}}
	s.Undetermined = c.undeterminedInSolve
	for _, o := range c.outputs {
		compiled, err := c.output(o)
		if err != nil {
			return nil, err
		}
		s.Outputs = append(s.Outputs, compiled)
	}
	if err := c.addEquation(s, form, fixed); err != nil {
		return nil, err
	}
	if err := c.addInitial(s, fixed); err != nil {
		return nil, err
	}
	given := func(p affine.Pointwise) bool { return len(p.Inputs) == 0 }
	if len(s.F)+len(s.Initial)+len(s.InitialRate) == 0 && !slices.ContainsFunc(s.Pointwise, given) && !form.drives(c) {
		return nil, c.refuseZero()
	}
	if s.Inner, err = c.matrices(inner); err != nil {
		return nil, err
	}
	s.Inner = c.grounded(s.Inner)
	if field := c.freeField(s.Inner, func(int) bool { return false }); field >= 0 {
		return nil, c.refuseNorm(field)
	}
	return s, c.fault(c.fields[0].source)
}

// addEquation gives a system its left and its right side, given the fixed values.
func (c *compiler) addEquation(s *affine.System, form *weakForm, fixed nodalValues) (err error) {
	if s.Pointwise, err = c.pointwiseTerms(form); err != nil {
		return err
	}
	for derivative, integrals := range form.linear {
		matrices, err := c.matrices(integrals)
		if err != nil {
			return err
		}
		if err := c.checkCount(len(matrices) * max(len(fixed.sum), 1)); err != nil {
			return err
		}
		s.A = append(s.A, c.merged(matrices).On(derivative)...)
	}
	if s.F, err = c.vectors(form.load); err != nil {
		return err
	}
	if err := c.checkCount(len(s.F)); err != nil {
		return err
	}
	if err := c.lift(s, fixed); err != nil {
		return err
	}
	s.F = c.merged(s.F)
	if !c.box.Time.Steady() && s.Order() == 0 {
		return c.box.Time.Place.Errorf("time is given, but the rate and the acceleration are zero wherever " +
			"a field is not fixed; mend them, or remove time")
	}
	held := func(field int) bool { return form.mayPin(c, field) }
	if free := c.freeField(s.A.Step(c.box.Time.Time), held); free >= 0 {
		return c.fields[free].Errorf("nothing pins field %s: any constant can be added to it; "+
			`fix it on a boundary or at a point, as in fixed = { origin = "0" }`, c.fields[free].name)
	}
	return nil
}

// addInitial gives a system with time its initial state and rate, and a steady one its first guess, if it has a use for one.
func (c *compiler) addInitial(s *affine.System, fixed nodalValues) error {
	if c.box.Time.Steady() {
		guessed := slices.IndexFunc(c.fields, field.hasInitial)
		if guessed < 0 {
			return nil
		}
		if s.MatricesSuffice() {
			return c.fields[guessed].initial[0].Errorf("initial needs a problem with time, or one that Newton's method solves " +
				"from a first guess; give the problem time = { end = 1, steps = 100 }, or remove initial")
		}
	}
	for derivative, target := range []*affine.Sum{&s.Initial, &s.InitialRate} {
		sum, pointwise, err := c.initial(derivative, fixed)
		if err != nil {
			return err
		}
		*target = sum
		s.Pointwise = append(s.Pointwise, pointwise...)
	}
	return nil
}

func (c *compiler) refuseZero() error {
	if c.box.Time.Steady() {
		return c.fields[0].Errorf("the load is zero, and so is every solution; " +
			"give a field a source, an inflow or a fixed value that is not zero")
	}
	return c.fields[0].Errorf("the load and the initial state are zero, and so is every solution; " +
		"give a field an initial value, a source, an inflow or a fixed value that is not zero")
}

func (c *compiler) checkCount(terms int) error {
	if terms <= symbolic.MaxTerms {
		return nil
	}
	return c.place.Errorf("the problem has %d terms, and the limit is %d; use fewer distinct coefficients, "+
		"and under deform stretch a curved boundary equally in all directions", terms, symbolic.MaxTerms)
}

func (c *compiler) notef(format string, args ...any) {
	c.notices = append(c.notices, fmt.Sprintf(format, args...))
}

// fault returns the error that the algebra has met, if any, as one of the formula that it was working on.
func (c *compiler) fault(t typed) error {
	if c.Err == nil {
		return nil
	}
	return t.errorf("%v", c.Err)
}

// together returns the components of a vector as one formula, for messages.
func together(components []typed) typed {
	whole := components[0]
	var texts []string
	for _, t := range components {
		texts = append(texts, t.text)
	}
	whole.text = strings.Join(texts, ", ")
	return whole
}

// explain gives a line and a cure to the errors of package affine that lack them.
func (c *compiler) explain(err error) error {
	if errors.Is(err, fem.ErrInner) {
		return c.refuseNorm(-1)
	}
	point, located := errors.AsType[*fem.PointError](err)
	singular, isSingular := errors.AsType[*fem.SingularError](err)
	if !located || !isSingular {
		return err
	}
	step := ""
	if !c.box.Time.Steady() {
		step = "the matrix of a step is singular: "
	}
	f, cause := c.undetermined(singular.Unknown)
	return f.Errorf("at %s, %s%s", c.box.Describe(point.Point), step, cause)
}

// undetermined returns the field of an entry of the state, and words that the equations leave that entry open.
func (c *compiler) undetermined(entry int) (f field, cause string) {
	unknown := int32(entry % c.space.Unknowns())
	k := int(c.fieldOfUnknowns()[unknown])
	node := int32(0)
	for c.space.Unknown(k, node) != unknown {
		node++
	}
	return c.fields[k], fmt.Sprintf("the equations do not determine %s near %s; fix it in each part of the body, "+
		"look for a coefficient that vanishes, and give a pressure a lower degree than its velocity",
		c.fields[k].name, c.body.describe(c.space.Nodes()[node]))
}

// undeterminedInSolve is undetermined for the solver, whose Jacobian may be singular at one state alone.
func (c *compiler) undeterminedInSolve(entry int) string {
	f, cause := c.undetermined(entry)
	return fmt.Sprintf("%v: %s; if a coefficient vanishes with a field, give that field another initial value", f.Place, cause)
}

// summary says what the compiler found.
func (c *compiler) summary(s *affine.System, outline problem.Outline) string {
	found := fmt.Sprintf("found %s in the matrix and %d in the load", english.Plural(len(s.A), "term", ""), len(s.F))
	if !s.Time.Steady() {
		found = fmt.Sprintf("found %s in the acceleration, %d in the rate, %d in the matrix and %d in the load",
			english.Plural(len(s.A.Of(2)), "term", ""), len(s.A.Of(1)), len(s.A.Of(0)), len(s.F))
	}
	switch {
	case len(s.Pointwise) > 0:
		return found + c.summaryOfPointwise(s.Pointwise)
	case !s.Time.Steady():
		return found
	case outline.Offers.Has(capability.Elliptic):
		return found + "; the problem is elliptic"
	}
	return found + "; the problem is linear and affine in the parameters, but not elliptic"
}

// summaryOfPointwise counts the points as a report does: without those of an initial state, which are visited only once.
func (c *compiler) summaryOfPointwise(terms []affine.Pointwise) (text string) {
	var count, points int
	for _, p := range terms {
		if p.Part < affine.InInitial {
			count++
			points += p.Points()
		}
	}
	if count > 0 {
		text = fmt.Sprintf(", and %s at %s, for %s", english.Plural(count, "pointwise term", ""),
			english.Plural(points, "point", ""), english.WordSeries(c.pointwiseKeys, "and"))
	}
	if count < len(terms) {
		text += "; the initial state is pointwise"
	}
	return text
}

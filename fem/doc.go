// Package fem defines affine parametric problems and solves them.
//
// A Problem is a linear system A(y)u = f(y) for each point y of a box of
// parameters, with an inner product in which errors are measured. It is affine
// in that y enters only through scalar coefficients of fixed matrices and loads:
//
//	A(y) = Σ θ_q(y) A_q,    f(y) = Σ φ_r(y) f_r.
//
// The matrices need not be symmetric or definite, so convection and waves fit,
// and a complex system is held in its real form. An elliptic problem is the
// special case A(y) = A₀ + Σ yⱼAⱼ, symmetric and positive definite, with a fixed
// load; only it has proved bounds. A problem of which only solutions are known
// has the box and the inner product, and no system.
//
// To make a problem, write a struct literal and call Problem.Derive.
//
// A Solver is the truth solver. It analyses a problem once, and then returns
// snapshots u(y) for batches of parameters and solves with A(y) for batches of
// right-hand sides:
//
//	solver, err := fem.NewSolver(problem)
//	...
//	u := dense.New(len(points), problem.Unknowns())
//	residuals, err := solver.Snapshots(ctx, u, points)
//
// A strategy does not make a Solver of its own. It uses the one that the
// harness serves, through package shared, so that its solves are counted.
//
// Throughout, a batch of vectors is a [][]float64 with one vector a row.
package fem

// Package fem defines affine parametric problems and solves them.
//
// A Problem is the system A(y)u = f with A(y) = A₀ + Σ yⱼAⱼ, for y in a box.
// Package checkerboard assembles the paper's; any other is a struct literal
// followed by Problem.Derive.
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

package fem_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
)

func ExampleSolver_Snapshots() {
	problem, err := checkerboard.Board{S: 2, AMin: 0.1, Mesh: 64, Degree: 1, LayoutSeed: 515}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	solver, err := fem.NewSolver(problem)
	if err != nil {
		log.Fatal(err)
	}
	u := dense.New(1, problem.Unknowns())
	if _, err := solver.Snapshots(context.Background(), u, [][]float64{problem.Centre()}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the integral of u is %.4f\n", dense.Dot(problem.Outputs[0], u[0]))
	// Output: the integral of u is 0.0351
}

package study

import (
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/harness/internal/input"
)

// Problem is one problem of a study.
type Problem struct {
	input.Place
	Name string
	// One of these two is set.
	Board    *checkerboard.Board
	Matrices *Matrices
}

// maxMesh keeps the number of matrix entries within an int32, even for degree 2.
const maxMesh = 4096

func (r *reader) problems(t *Value) []Problem {
	switch kind := r.choice(t, "kind", "checkerboard", "matrices"); {
	case r.err != nil:
		return nil
	case kind == "matrices" || t.field("kind") == nil && t.field("terms") != nil:
		return []Problem{r.matrices(t)}
	}
	return r.boards(t)
}

func meshRule(x float64) string {
	const side = checkerboard.Side
	if x > maxMesh {
		return fmt.Sprintf("needs too much memory; the most is %d", maxMesh)
	}
	if nearest := max(side, side*math.Round(x/side)); x != nearest {
		return fmt.Sprintf("must be a positive multiple of %d; the nearest is %g", side, nearest)
	}
	return ""
}

func aMinRule(x float64) string {
	if x < 1e-12 || x >= 1 {
		return "must be above 0 (at least 1e-12) and below 1; the paper has 0.1, 0.05 and 0.01"
	}
	return ""
}

func (r *reader) boards(t *Value) []Problem {
	r.only(t, "kind", "name", "s", "a_min", "mesh", "degree", "layout_seed")
	name := r.name(t, "name")
	sweep := product(r, t, [][]float64{
		r.sweep(t, "s", Between(0, 50), 2),
		r.sweep(t, "a_min", aMinRule, 0.1),
		r.sweep(t, "mesh", meshRule, 128),
		r.sweep(t, "degree", Whole(1, 2), 1),
		r.sweep(t, "layout_seed", seedRule, 515),
	})
	var problems []Problem
	for _, v := range sweep {
		b := &checkerboard.Board{S: v[0], AMin: v[1], Mesh: int(v[2]), Degree: int(v[3]), LayoutSeed: uint32(v[4])}
		label := fmt.Sprintf("s=%s a_min=%s mesh=%d", FormatNumber(b.S), FormatNumber(b.AMin), b.Mesh)
		if b.Degree != 1 {
			label += fmt.Sprint(" degree=", b.Degree)
		}
		if b.LayoutSeed != 515 {
			label += fmt.Sprint(" layout_seed=", b.LayoutSeed)
		}
		switch {
		case name == "":
			label = "checkerboard " + label
		case len(sweep) > 1:
			label = name + " " + label
		default:
			label = name
		}
		problems = append(problems, Problem{Place: t.Place, Name: label, Board: b})
	}
	return problems
}

package plan

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/solve"
	"github.com/rombench/rombench/harness/internal/study"
)

// noting is a problem that notes whether it was told that it is the next to be opened.
type noting struct {
	problem.Definition
	next *[]bool
}

func (n noting) Prepare(request problem.Request) (problem.Prepared, error) {
	*n.next = append(*n.next, request.Next)
	return n.Definition.Prepare(request)
}

func TestOnlyTheFirstProblemMayKeepTheSolverOfItsCheck(t *testing.T) {
	for command, check := range map[string]func(*study.Study) error{
		"run": func(s *study.Study) error {
			_, err := New(t.Context(), s, Scope{})
			return err
		},
		"truth": func(s *study.Study) error {
			_, err := solve.Instances(s, true)
			return err
		},
	} {
		s, err := study.Parse("three.toml", "[[problem]]\ns = [2, 3, 4]\nmesh = 16\n[[strategy]]\ncommand = ['true']\n")
		if err != nil {
			t.Fatal(err)
		}
		var next []bool
		for i := range s.Problems {
			s.Problems[i].Definition = noting{s.Problems[i].Definition, &next}
		}
		if err := check(s); err != nil || !slices.Equal(next, []bool{true, false, false}) {
			t.Errorf("%s told the problems %v: %v", command, next, err)
		}
	}
}

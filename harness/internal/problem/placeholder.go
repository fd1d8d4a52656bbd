package problem

import "github.com/rombench/rombench/harness/internal/problem/truth"

// Parameterless reports whether the problem is a single trajectory.
func (o Outline) Parameterless() bool { return !o.Times.Steady() && truth.IsPlaceholder(o.Domain.Box) }

package fem

import "fmt"

// SingularError says that a system has no unique solution, as far as double
// precision can tell.
type SingularError struct {
	// Unknown, counted from 0, is one that the system leaves undetermined.
	Unknown int
}

func (e *SingularError) Error() string {
	return fmt.Sprintf("the system is singular: nothing determines unknown %d (counted from 1); is a boundary condition missing there, or a part loose?", e.Unknown+1)
}

// PointError is a failure at one point of the parameter box.
type PointError struct {
	Point []float64
	Cause error
}

func (e *PointError) Error() string { return fmt.Sprintf("at y = %v: %v", e.Point, e.Cause) }

// Unwrap returns the cause.
func (e *PointError) Unwrap() error { return e.Cause }

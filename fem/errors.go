package fem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/internal/method"
)

// IndefiniteError reports that a matrix is not positive definite.
type IndefiniteError struct {
	// Unknown is where the elimination broke down, counted from 0.
	Unknown int
}

func (e *IndefiniteError) Error() string {
	return fmt.Sprintf("the matrix is not positive definite (elimination breaks down at unknown %d)", e.Unknown+1)
}

// SingularError says that a system has no unique solution, as far as double
// precision can tell.
type SingularError struct {
	// Unknown, counted from 0, is one that the system leaves undetermined.
	Unknown int
}

func (e *SingularError) Error() string {
	return fmt.Sprintf("the system is singular: nothing determines unknown %d (counted from 1); "+
		"is a boundary condition missing there, or a part loose?", e.Unknown+1)
}

// PointError is a failure at one point of the parameter box.
type PointError struct {
	Point []float64
	Cause error
}

func (e *PointError) Error() string { return fmt.Sprintf("at y = %v: %v", e.Point, e.Cause) }

// Unwrap returns the cause.
func (e *PointError) Unwrap() error { return e.Cause }

// failedAt returns err, unless it is nil, as a *PointError.
func failedAt(y []float64, err error) error {
	if err == nil {
		return nil
	}
	return &PointError{Point: slices.Clone(y), Cause: public(err)}
}

// public returns a method's error as the type that this package exports for it.
func public(err error) error {
	if e, ok := errors.AsType[*method.IndefiniteError](err); ok {
		return (*IndefiniteError)(e)
	}
	if e, ok := errors.AsType[*method.SingularError](err); ok {
		return (*SingularError)(e)
	}
	return err
}

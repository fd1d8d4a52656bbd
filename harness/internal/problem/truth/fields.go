package truth

import "math"

// Fields part a state into quantities, such as pressure and velocity, of which each has its own error.
// The zero Fields is that of a state that is measured only as a whole.
type Fields struct {
	Names []string
	// Of has, for each entry of a state, the position of its field among the names.
	Of []uint8
}

// FieldNorms returns the norm of each field of a state: that of the state with all other fields set to zero.
func (s *Space) FieldNorms(state []float64) []float64 {
	if s.Fields.Names == nil {
		return nil
	}
	norms := make([]float64, len(s.Fields.Names))
	x := s.Inner.Compressed()
	for r, row := range x.Rows {
		field := s.Fields.Of[row]
		for k := x.Start[r]; k < x.Start[r+1]; k++ {
			if col := x.Col[k]; s.Fields.Of[col] == field {
				norms[field] += state[row] * x.Val[k] * state[col]
			}
		}
	}
	for field, square := range norms {
		norms[field] = math.Sqrt(max(square, 0))
	}
	return norms
}

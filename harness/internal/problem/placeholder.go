package problem

// Parameterless reports whether the problem is a single trajectory. Its
// one parameter is then a placeholder with a single value, which users never see.
func (o Outline) Parameterless() bool {
	return !o.Times.Steady() && o.Domain.Dim() == 1 && o.Domain.Lo[0] == o.Domain.Hi[0]
}

package truth

import "github.com/rombench/rombench/fem"

// IsPlaceholder reports whether the parameters of a problem with time stand for none.
// Every problem has a parameter, so a single trajectory gets one with a single value, which users never see.
func IsPlaceholder(parameters fem.Box) bool {
	return parameters.Dim() == 1 && parameters.Lo[0] == parameters.Hi[0]
}

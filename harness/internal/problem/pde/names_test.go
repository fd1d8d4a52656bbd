package pde

import (
	"strings"
	"testing"
)

func TestADerivativeThatFormulasLackGetsItsOwnCure(t *testing.T) {
	for name, want := range map[string]string{
		"u_t":  `the factor of u_t as a key, as in rate = "1"`,
		"u_tt": `as in acceleration = "1"`,
		"u_n":  "with the key inflow",
		"u_xx": "write the equation as div(flux) = source",
		"u_xy": "write the equation as div(flux) = source",
		"u_X":  `did you mean "u_x"?`,
		"mu_t": "did you mean",
	} {
		expectRefusal(t, strings.Replace(sound, `source = "1"`, `source = "1 + `+name+`"`, 1), 9, want)
	}
}

package pde

import (
	"fmt"
	"strings"
	"testing"
)

// rod returns a problem on so many cells, with some more keys for its field.
func rod(cells int, keys string) string {
	return fmt.Sprintf(`mesh = { box = [0, 1], cells = %d }
parameters = [{ name = "a", range = [1, 2] }]
[[field]]
name = "u"
%s`, cells, keys)
}

// series returns the sum of a formula over the numbers from 1 to n.
func series(n int, format string) string {
	var terms []string
	for k := range n {
		terms = append(terms, fmt.Sprintf(format, k+1))
	}
	return strings.Join(terms, " + ")
}

// Each term of the matrix moves each term of a fixed value to the load.
func TestTheTermsOfAProblemHaveALimit(t *testing.T) {
	keys := func(values int) string {
		return rod(2, fmt.Sprintf("flux = '-(100 + %s)*u_x'\nfixed = { left = '%s' }",
			series(49, "sin(%d*a)*x^(1/%[1]d)"), series(values, "cos(%d*a)*cos(%[1]d*x)")))
	}
	instance(t, keys(2), "")
	expectRefusal(t, keys(41), 1, "the problem has 2050 terms, and the limit is 2000")
}

func TestAFormulaWithTooManyTermsIsSolvedPointwise(t *testing.T) {
	// Each of these factors is 1.
	source := strings.ReplaceAll(series(12, "(sin(%[1]d*a)^2 + cos(%[1]d*a)^2 + sin(%[1]d*x)^2 + cos(%[1]d*x)^2 - 1)"), ") + (",
		")*(")
	in := instance(t, "outputs = [{ value = 'u', at = [1] }]\n"+rod(2, "flux = '-u_x'\nfixed = { left = '0' }\nsource = '"+source+
		"'"), "")
	expectNotice(t, in, "1 pointwise term at 4 points")
	outputs, _ := solve(t, in, 1.5)
	expect(t, outputs, 1e-12, 0.5)
}

// The signs of these waves count the cells in binary, so that each cell is a part of its own.
func TestThePartsOfAMeshHaveALimit(t *testing.T) {
	keys := "flux = '-u_x'\nfixed = { left = '0' }\nsource = '" + series(14, "%d*step(sin(2^%[1]d*pi*x))") + "'"
	instance(t, rod(1<<4, strings.Replace(keys, "'-u_x'", "'-a*u_x'", 1)), "")
	expectRefusal(t, rod(1<<14, keys), 3, "more than the limit of 10000 parts")
}

// Command rombench-quadratic serves the strategy quadratic to the rombench harness.
package main

import (
	"github.com/rombench/rombench/plugins/quadratic"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(quadratic.Strategy{}) }

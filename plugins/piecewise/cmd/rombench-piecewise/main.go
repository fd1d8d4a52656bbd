// Command rombench-piecewise serves the strategy piecewise to the rombench harness.
package main

import (
	"github.com/rombench/rombench/plugins/piecewise"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(piecewise.Strategy{}) }

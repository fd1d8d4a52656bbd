// Command rombench-greedy serves the strategy greedy to the rombench harness.
package main

import (
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(greedy.Strategy{}) }

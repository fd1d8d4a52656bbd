// Command rombench-opinf serves the strategy opinf to the rombench harness.
package main

import (
	"github.com/rombench/rombench/plugins/opinf"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(opinf.Strategy{}) }

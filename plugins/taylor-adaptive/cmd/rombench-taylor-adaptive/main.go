// Command rombench-taylor-adaptive serves the strategy taylor-adaptive to the rombench harness.
package main

import (
	adaptive "github.com/rombench/rombench/plugins/taylor-adaptive"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(adaptive.Strategy{}) }

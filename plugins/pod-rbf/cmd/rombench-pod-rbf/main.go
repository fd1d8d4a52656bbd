// Command rombench-pod-rbf serves the strategy pod-rbf to the rombench harness.
package main

import (
	rbf "github.com/rombench/rombench/plugins/pod-rbf"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(rbf.Strategy{}) }

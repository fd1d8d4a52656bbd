// Command rombench-pod serves the strategy pod to the rombench harness.
package main

import (
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(pod.Strategy{}) }

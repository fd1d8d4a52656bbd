// Command rombench-taylor-apriori serves the strategy taylor-apriori to the rombench harness.
package main

import (
	apriori "github.com/rombench/rombench/plugins/taylor-apriori"
	"github.com/rombench/rombench/shared"
)

func main() { shared.Serve(apriori.Strategy{}) }

// Command rombench compares methods of model reduction: it runs strategies, each
// a plugin in a process of its own, against one truth solver on the same samples.
package main

import (
	"os"

	"github.com/rombench/rombench/harness/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }

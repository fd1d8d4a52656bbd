package host

import "github.com/rombench/rombench/harness/internal/machine/process"

// Log collects what a plugin prints.
type Log = process.Log

// Printable makes a plugin's words safe to show.
func Printable(s string) string { return process.Printable(s) }

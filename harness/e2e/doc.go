// Package e2e holds the tests that use rombench as its users do: they build the
// real commands and run them, with real plugin processes.
package e2e

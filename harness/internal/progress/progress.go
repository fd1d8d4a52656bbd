// Package progress is how long work tells the user how far it has come.
package progress

// A Display is safe for concurrent use.
type Display interface {
	// Printf prints one line.
	Printf(format string, args ...any)
	// Logf prints one line, unless there are bars to say the same.
	Logf(format string, args ...any)
	// Bar adds a bar for a task of so many steps.
	Bar(label string, steps int) Bar
}

// A Bar counts the steps of one task.
type Bar interface {
	Add(steps int)
	// Done removes the bar, finished or not.
	Done()
}

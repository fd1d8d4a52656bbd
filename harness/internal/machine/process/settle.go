package process

import (
	"context"
	"time"
)

// Settle waits until the group has stopped working, but no longer than patience. It returns for how long
// the group went on, the processor time that it used meanwhile, and whether it came to rest.
func (g *Group) Settle(ctx context.Context, patience time.Duration) (wall, cpu time.Duration, rested bool) {
	const glance = 5 * time.Millisecond
	start := time.Now()
	first := g.ProcessorTime()
	for ctx.Err() == nil && wall < patience {
		time.Sleep(glance)
		used := g.ProcessorTime() - first
		// On a crowded machine a thread that has work may get no processor, so its state counts too.
		idle := used-cpu < glance/5
		if idle && !g.hasWork() {
			return wall, cpu, true
		}
		wall = time.Since(start)
		cpu = used
	}
	return wall, cpu, false
}

// hasWork reports whether any thread of the group is running, or waiting for a processor or a disk.
func (g *Group) hasWork() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return !g.killed && runnable(g.members())
}

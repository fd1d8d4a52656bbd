package process

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestTheGuardEndsThoseThatLeftItsGroup(t *testing.T) {
	// With job control, bash gives each job a group of its own.
	for name, words := range map[string][]string{
		"a child":            {"bash", "-c", "set -m; sleep 600 & echo; wait"},
		"a child's orphan":   {"bash", "-c", "set -m; sh -c '(sleep 600 &); echo; sleep 600' & wait"},
		"the program itself": {"timeout", "1h", "sh", "-c", "(sleep 600 &); echo; sleep 600"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := exec.LookPath(words[0]); err != nil {
				t.Skipf("this test needs %s", words[0])
			}
			g := newGroup(t)
			r, w, _ := os.Pipe()
			defer r.Close()
			cmd := exec.Command(words[0], words[1:]...)
			cmd.Stdout = w
			if err := errors.Join(g.Start(cmd), w.Close(), r.SetReadDeadline(time.Now().Add(30*time.Second))); err != nil {
				t.Fatal(err)
			}
			_, _ = r.Read(make([]byte, 1))
			_ = g.lifeline.Close() // as the kernel does when the harness is killed
			if _, err := io.ReadAll(r); err != nil {
				t.Errorf("a process still holds the pipe: %v", err)
			}
		})
	}
}

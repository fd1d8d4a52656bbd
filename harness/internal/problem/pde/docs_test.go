package pde

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestTheExampleOfTimeCompiles(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/time.md")
	if err != nil {
		t.Fatal(err)
	}
	_, keys, _ := strings.Cut(string(page), "[[problem]]")
	keys, _, _ = strings.Cut(keys, "[[strategy]]")
	if in := instance(t, strings.ReplaceAll(keys, "problem.field", "field"), ""); in.Times.Frames() != 20 {
		t.Errorf("the page speaks of 20 states, and there are %d", in.Times.Frames())
	}
}

func TestTheProblemsOfTheManualCompile(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/pde.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```toml\n\\[\\[problem]]\n(.*?)(```|\\[\\[strategy]])").FindAllStringSubmatch(string(page),
		-1)
	if len(blocks) < 2 {
		t.Fatalf("the page has %d problems", len(blocks))
	}
	for k, block := range blocks {
		in := instance(t, strings.ReplaceAll(block[1], "problem.field", "field"), "")
		if k == 0 && !strings.Contains(string(page), in.Notices[0]) {
			t.Errorf("the page does not show the notice %q", in.Notices[0])
		}
	}
}

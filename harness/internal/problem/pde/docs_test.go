package pde

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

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

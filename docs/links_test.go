// Package docs_test checks that the links of the manual lead somewhere.
package docs_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fencedCode = regexp.MustCompile("(?ms)^```.*?^```")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	link       = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.+)$`)
	// GitHub leaves these characters out when it makes an anchor from a heading.
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestEveryLinkOfTheManualResolves(t *testing.T) {
	checkout := os.DirFS("..")
	for _, pattern := range []string{"README.md", "docs/*.md", "examples/*/README.md"} {
		pages, err := fs.Glob(checkout, pattern)
		if err != nil || len(pages) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		for _, page := range pages {
			for _, target := range brokenLinks(t, checkout, page) {
				t.Errorf("%s links to %s, which does not exist", page, target)
			}
		}
	}
}

func TestMissingFilesAndAnchorsAreFound(t *testing.T) {
	const page = "# Top\n" +
		"[a](#top) [b](../b.md#resultsjson-again) [c](https://example.org) `[d](code.md)`\n" +
		"[e](gone.md) [f](#gone) [g](../b.md#comment)\n"
	files := fstest.MapFS{
		"docs/a.md": {Data: []byte(page)},
		"b.md":      {Data: []byte("## `results.json`, again\n```sh\n# comment\n```\n")},
	}
	got := brokenLinks(t, files, "docs/a.md")
	want := []string{"gone.md", "#gone", "../b.md#comment"}
	if !slices.Equal(got, want) {
		t.Errorf("the broken links are %q, want %q", got, want)
	}
}

// brokenLinks returns the relative links of a page that lead to no file, or to no heading in it.
func brokenLinks(t *testing.T, files fs.FS, page string) []string {
	t.Helper()
	text, err := prose(files, page)
	if err != nil {
		t.Fatal(err)
	}
	var broken []string
	for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(text, ""), -1) {
		target := match[1]
		if !strings.Contains(target, "://") && !resolves(files, page, target) {
			broken = append(broken, target)
		}
	}
	return broken
}

func resolves(files fs.FS, page, target string) bool {
	name, anchor, hasAnchor := strings.Cut(target, "#")
	file := page
	if name != "" {
		file = path.Join(path.Dir(page), name)
	}
	if !hasAnchor {
		_, err := fs.Stat(files, file)
		return err == nil
	}
	text, err := prose(files, file)
	return err == nil && slices.Contains(anchors(text), anchor)
}

// prose returns a page without its blocks of code, in which a comment would look like a heading.
func prose(files fs.FS, page string) (string, error) {
	text, err := fs.ReadFile(files, page)
	if err != nil {
		return "", fmt.Errorf("reading a page: %w", err)
	}
	return fencedCode.ReplaceAllString(string(text), ""), nil
}

func anchors(text string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

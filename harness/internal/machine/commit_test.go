package machine

import (
	"runtime/debug"
	"testing"
)

func TestEachWayOfBuildingTellsItsCommit(t *testing.T) {
	const hash, other, placeholder = "0123456789abcdef0123456789abcdef01234567", "fedcba", "$Format"
	inCheckout := func(revision, modified string) debug.BuildInfo {
		return debug.BuildInfo{Settings: []debug.BuildSetting{
			{Key: "vcs.revision", Value: revision}, {Key: "vcs.modified", Value: modified},
		}}
	}
	installed := debug.BuildInfo{Main: debug.Module{Version: "v0.0.0-20260101120000-0123456789ab"}}
	for _, c := range []struct {
		name, stamp, archived string
		info                  debug.BuildInfo
		want                  Commit
	}{
		{"bench.sh", hash, placeholder, debug.BuildInfo{}, Commit{hash, Unchanged}},
		{"bench.sh after an edit", hash + "+changed", placeholder, debug.BuildInfo{}, Commit{hash, Changed}},
		{"go install", "", placeholder, inCheckout(hash, "false"), Commit{hash, Unchanged}},
		{"go install after an edit", "", placeholder, inCheckout(hash, "true"), Commit{hash, Changed}},
		{"go install at a commit", "", placeholder, installed, Commit{hash[:12], Unchanged}},
		{"an archive within another repository", "", hash, inCheckout(other, "true"), Commit{hash, Archive}},
		{"a bare copy", "", placeholder, debug.BuildInfo{}, Commit{}},
	} {
		if got := findCommit(c.stamp, c.archived, &c.info); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

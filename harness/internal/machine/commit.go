package machine

import (
	"regexp"
	"runtime/debug"
	"strings"
)

// A Commit names the sources that rombench was built from. The zero Commit says that they are not known.
type Commit struct {
	Hash string `json:"hash"`
	Tree Tree   `json:"tree"`
}

// Tree says whether the files were those of the commit.
type Tree string

// The states of a tree. An archive tells its commit, but not what became of its files after it was unpacked.
const (
	Unchanged Tree = "unchanged"
	Changed   Tree = "changed"
	Archive   Tree = "archive"
)

// archived is replaced with the hash by git archive, as .gitattributes asks.
const archived = "$Format:%H$"

// stamp is set by bench.sh, through the linker: the hash, and then "+changed" if the tree was changed.
// The Go tool's own stamp would go into the plugins too, and make each commit outdate their stored rows.
var stamp string

// ThisCommit returns the commit of the running rombench.
func ThisCommit() Commit { return findCommit(stamp, archived, buildInfo()) }

// Version returns the version of rombench as the Go tool recorded it, or else its commit.
func Version() string {
	commit := ThisCommit()
	switch version := buildInfo().Main.Version; {
	case version != "" && version != "(devel)" && commit.Tree != Archive:
		return version
	case commit.Hash == "":
		return "(devel)"
	case commit.Tree == Changed:
		return commit.short() + "+changed"
	}
	return commit.short()
}

func buildInfo() *debug.BuildInfo {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info
	}
	return &debug.BuildInfo{}
}

// pseudoVersion matches the end of the version that a module has when it is installed at a commit.
var pseudoVersion = regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)

// findCommit trusts an archive before the Go tool, which would name any repository that the archive was unpacked in.
func findCommit(stamp, archived string, info *debug.BuildInfo) Commit {
	if !strings.HasPrefix(archived, "$") {
		return Commit{archived, Archive}
	}
	hash, changed := strings.CutSuffix(stamp, "+changed")
	if match := pseudoVersion.FindStringSubmatch(info.Main.Version); match != nil {
		hash = match[1]
	}
	for _, setting := range info.Settings {
		switch setting.Key {
		case "vcs.revision":
			hash = setting.Value
		case "vcs.modified":
			changed = setting.Value == "true"
		}
	}
	switch {
	case hash == "":
		return Commit{}
	case changed:
		return Commit{hash, Changed}
	}
	return Commit{hash, Unchanged}
}

func (c Commit) short() string { return c.Hash[:min(len(c.Hash), 12)] }

// String describes the commit for a reader.
func (c Commit) String() string {
	switch {
	case c.Hash == "":
		return "not recorded"
	case c.Tree == Changed:
		return c.short() + ", with changes that were not committed"
	case c.Tree == Archive:
		return c.short() + ", from an archive"
	}
	return c.short()
}

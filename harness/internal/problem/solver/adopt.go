package solver

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/harness/internal/problem/signature"
)

// A solver whose files have changed gets a new folder, though it may well give the same solutions. It adopts those of a
// former folder once it has given some of them again. If only the interpreter has changed, a few will do. An edited program
// may differ in a small part of the box alone, so it must give the solution at every test sample.

// A predecessor is the folder of a solver that this one may be a new version of.
type predecessor struct {
	*cache
	sameScript bool
	lastUse    time.Time
}

// witnessCount is how many points a script must solve again under another interpreter.
const witnessCount = 3

// adopt takes over the solutions of a predecessor, if the cache lacks test samples and the solver agrees with one.
func (s *source) adopt(ctx context.Context) error {
	if s.cache.err != nil || len(s.unsettled(s.work.Points)) == 0 {
		return nil
	}
	for _, former := range s.predecessors() {
		agreed, err := s.agrees(ctx, former)
		if err != nil {
			return err
		}
		if agreed > 0 {
			s.work.Logf("%s: the solver has changed, but gives the same solutions at %d test samples, so those in %s are kept",
				s.name, agreed, former.dir)
			return s.inherit(former)
		}
	}
	return nil
}

// predecessors lists those of the same script first, and otherwise the latest first.
func (s *source) predecessors() (all []predecessor) {
	root := filepath.Dir(s.cache.dir)
	entries, _ := os.ReadDir(root) // a folder that cannot be read has none
	for _, e := range entries {
		former := predecessor{cache: &cache{dir: filepath.Join(root, e.Name())}}
		about, unread := os.ReadFile(filepath.Join(former.dir, aboutFile))
		info, absent := os.Stat(filepath.Join(former.dir, aboutFile))
		if unread != nil || absent != nil || former.dir == s.cache.dir {
			continue
		}
		former.lastUse = info.ModTime()
		sameCommand := string(about) == s.about()
		if script, err := os.ReadFile(filepath.Join(former.dir, scriptFile)); err == nil {
			former.sameScript = s.folder.script != "" && string(script) == s.folder.script
		} else {
			// An earlier rombench noted neither the times nor the script, but dates tell whether that has been edited.
			sameCommand = strings.HasPrefix(string(about), s.heading())
			former.sameScript = sameCommand && s.folder.script != "" && s.command.scriptIsOlder(former.lastUse)
		}
		if sameCommand || former.sameScript {
			all = append(all, former)
		}
	}
	slices.SortFunc(all, func(a, b predecessor) int {
		if a.sameScript == b.sameScript {
			return b.lastUse.Compare(a.lastUse)
		}
		if a.sameScript {
			return -1
		}
		return 1
	})
	return all
}

// scriptIsOlder reports whether all the command's files but the program itself were last changed before a time.
func (c *command) scriptIsOlder(than time.Time) bool {
	files := maps.Clone(c.fingerprint.Files)
	delete(files, c.Path)
	isNewer := func(info os.FileInfo) bool { return info.ModTime().After(than) }
	return !slices.ContainsFunc(slices.Collect(maps.Values(files)), isNewer)
}

// agrees returns at how many test samples the solver has given a predecessor's solutions again, or 0 if those do not hold.
// It solves nothing that the run would not need anyway.
func (s *source) agrees(ctx context.Context, former predecessor) (int, error) {
	witnesses := slices.DeleteFunc(slices.Clone(s.work.Points), func(y []float64) bool { return former.load(y) == nil })
	enough := len(witnesses) >= min(witnessCount, len(s.work.Points))
	if !enough || !former.sameScript && slices.ContainsFunc(s.work.Points, former.untried) {
		return 0, nil
	}
	needed := s.work.Points
	if former.sameScript {
		witnesses = witnesses[:min(witnessCount, len(witnesses))]
		needed = witnesses
	} else {
		s.planTimings()
	}
	if err := s.ensure(ctx, needed); errors.Is(err, errHopeless) {
		return 0, nil // Opening the problem meets that again, and explains it.
	} else if err != nil {
		return 0, err
	}
	// Whatever else the new solver has solved already is a witness too, at no cost.
	for _, path := range entryPaths(s.cache.dir) {
		was := loadEntry(filepath.Join(former.dir, filepath.Base(path)))
		if now := loadEntry(path); was != nil && now != nil && !sameSolution(was, now) {
			return 0, nil
		}
	}
	if len(s.cache.missing(witnesses)) > 0 {
		return 0, nil
	}
	return len(witnesses), nil
}

// untried reports whether the cache has neither a solution nor a failure at y.
func (c *cache) untried(y []float64) bool {
	_, noFailure := os.Stat(c.failurePath(y))
	return noFailure != nil && c.load(y) == nil
}

func sameSolution(a, b []float64) bool {
	return len(a) == len(b) && floats.Distance(a, b, 2) <= signature.Tolerance*floats.Norm(a, 2)
}

// inherit gives the cache those of a predecessor's solutions that it lacks. The same script keeps its times and its price too.
// An edited program does not, since the edit may have been for speed.
func (s *source) inherit(former predecessor) error {
	entries, err := os.ReadDir(former.dir)
	for _, e := range entries {
		from := filepath.Join(former.dir, e.Name())
		to := filepath.Join(s.cache.dir, e.Name())
		isSolution := filepath.Ext(from) == entrySuffix
		isTime := filepath.Ext(from) == statedSuffix || strings.HasPrefix(e.Name(), pricePrefix)
		if _, absent := os.Stat(to); absent == nil {
			continue
		}
		switch {
		case former.sameScript && (isSolution || isTime):
			err = cmp.Or(err, linkOrCopy(from, to))
		case isSolution:
			if u := loadEntry(from); u != nil {
				err = cmp.Or(err, storeEntry(to, u, 0))
			}
		}
	}
	return s.cache.explain(err)
}

func linkOrCopy(from, to string) error {
	if os.Link(from, to) == nil {
		return nil
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return writeWhole(to, data, os.Rename)
}

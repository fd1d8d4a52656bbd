package snapshots

import (
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// This file checks, by their headers and names, that the files of a field hold what they are taken for.

// noticeUnread names the columns of tables that were left out, and are no labels. Many files mostly have the same ones.
func (s *dataset) noticeUnread(files []*arrays.Stack) {
	said := map[string]bool{"": true}
	for _, file := range files {
		if unread := file.Columns.Unread(); !said[unread] {
			said[unread] = true
			s.notice("%s: left out of the solutions, since %s", filepath.Base(file.Source.Path), unread)
		}
	}
}

// checkEntries refuses tables that have the entries of a solution in different orders, by their headers or their indices.
func (f *field) checkEntries() error {
	first := f.pieces[0]
	wanted := first.entryLabels()
	for _, p := range f.pieces[1:] {
		if p.index > 0 {
			continue
		}
		for k, labels := range p.entryLabels() {
			if k >= len(wanted) || len(labels) != len(wanted[k]) || slices.Equal(labels, wanted[k]) || match(wanted[k], labels) == nil {
				continue
			}
			at := 0
			for labels[at] == wanted[k][at] {
				at++
			}
			return p.Source.Errorf("the table has the entries of %v in another order, with %q in the place of %q; "+
				"save all in one order, or choose columns by their names",
				first.Source, input.Shorten(labels[at]), input.Shorten(wanted[k][at]))
		}
	}
	return nil
}

// entryLabels returns those of a table's header and indices that name the entries of a state, and not runs or times.
func (b *block) entryLabels() (labels [][]string) {
	if b.points != 1 && b.times != 1 && b.Shape[1] > 1 {
		labels = append(labels, b.Columns.Names())
	}
	for _, c := range b.Columns {
		if c.Role == tabular.Index && b.points != 0 && b.times != 0 {
			labels = append(labels, c.Labels)
		}
	}
	return labels
}

// checkFrames refuses files of single frames whose names show that they are not listed run by run.
func (f *field) checkFrames() error {
	var sources []arrays.Source
	for _, p := range f.pieces {
		sources = append(sources, p.Source)
	}
	each := f.piecesEach()
	if each == 1 || f.count() == 1 {
		return nil
	}
	numbers := arrays.Numbers(sources)
	if numbers == nil || len(numbers[0]) == 1 {
		return nil
	}
	// Either some number stays the same throughout each run, or none stays the same from one file to the next.
	var misfit arrays.Source
	for k := range numbers[0] {
		values := column(numbers, k)
		changes := 0
		for i := 1; i < len(values); i++ {
			if i%each > 0 && values[i] != values[i-1] {
				changes++
				misfit = sources[i]
			}
		}
		if changes == 0 {
			return nil
		}
	}
	return misfit.Errorf("by its name this file is of another run than the one before it, and each %d files such as %s "+
		"are taken as one trajectory; list all frames of the first run, then those of the second, and so on",
		each, filepath.Base(sources[0].Path))
}

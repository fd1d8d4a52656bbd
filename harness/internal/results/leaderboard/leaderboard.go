// Package leaderboard shows published runs: each problem's ranking, an overview of all in one picture
// and one table, and the places that a new strategy takes among them.
package leaderboard

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// The files that Write makes.
const (
	File        = "leaderboard.md"
	PictureFile = "overview.svg"
)

// Write puts the leaderboard and its picture in a folder.
func Write(folder *output.Folder, runs []*record.Run) error {
	if err := folder.WriteBytes(PictureFile, []byte(Picture(runs).Whole().SVG())); err != nil {
		return err
	}
	return folder.Write(File, func(w io.Writer) error { return Markdown(w, runs) })
}

const introduction = "# Leaderboard\n\n" +
	"`rombench leaderboard` writes this page from the published runs. To see where your method stands, and to add it, " +
	"read [entering the benchmark](../docs/entering.md).\n\n" +
	"Each problem is ranked by itself, among the methods that apply to it. " + Rules + "\n\n" +
	"A method with cells has a space of that dimension on each, so see also what it stores. " +
	"Snapshots are not all of a build's work: solves counts every use of the truth solver, also for derivatives and error bounds. " +
	"The fresh error is at points that had no part in choosing the model. " +
	"The speed-up is the time of a truth solve, in the row's own run, over that of a query and the way to its full state. " +
	"It is as its author measured it, and differs between machines.\n\n" +
	"![Error against speed-up](" + PictureFile + ")\n"

// Markdown writes the ranking on each problem of each run. The writer must keep its first error.
func Markdown(w io.Writer, runs []*record.Run) error {
	escape := table.EscapeMarkdown
	fmt.Fprint(w, introduction)
	for _, run := range runs {
		fmt.Fprintf(w, "\n## %s\n\n%s\n", escape(run.Study.Name), escape(terms(run)))
		for _, contest := range standings.New(run).Contests() {
			fmt.Fprintf(w, "\n### %s\n\n", escape(contest.Problem+contest.Settings))
			if err := ranking(contest).Markdown(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// terms says what a run's rows were asked, and where they were measured.
func terms(run *record.Run) string {
	s := run.Study
	kind := "absolute"
	if s.Relative {
		kind = "relative"
	}
	// The runs that were published before studies had versions are of the first.
	return fmt.Sprintf("Version %d. The %s error must be at most %g on each of %v. Measured on %s.",
		cmp.Or(s.Version, 1), kind, s.Tolerance, s.Samples, strings.Join(run.Machines(), "; "))
}

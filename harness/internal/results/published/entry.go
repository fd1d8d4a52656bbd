package published

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// An entry is the run of one command on a published study, which someone has submitted.

var (
	// plainName keeps the name of a method from being anything but that of one folder.
	plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)
	// outside matches a path that leads out of the checkout, also within a word such as --weights=/home/me/w.npy.
	outside = regexp.MustCompile(`(^|[\s'"=])(/|~|\.\./)`)
)

// Entry makes an entry of the run in a folder, and returns it with the folder where it belongs.
func (dir Results) Entry(from string) (entry *record.Run, folder string, err error) {
	run, err := record.Load(from)
	if err != nil {
		return nil, "", err
	}
	entry = run.Own()
	slim(entry)
	if _, err := dir.StudyOf(from, entry); err != nil {
		return nil, "", err
	}
	return entry, filepath.Join(string(dir), "entries", entry.Rows[0].Method, entry.Study.Name), nil
}

// StudyOf returns the published study that an entry is of, with the entry's command. It refuses one that does not belong there.
func (dir Results) StudyOf(folder string, entry *record.Run) (record.Study, error) {
	runs, err := dir.Runs()
	if err != nil {
		return record.Study{}, err
	}
	i, err := admit(runs, folder, entry)
	if err != nil {
		return record.Study{}, err
	}
	s := runs[i].Study
	s.Path = ""
	s.With = entry.Study.With
	return s, nil
}

// admit returns which of the published runs an entry belongs to, or why it may stand beside none.
func admit(runs []*record.Run, folder string, entry *record.Run) (int, error) {
	place := input.Place{File: folder}
	i := slices.IndexFunc(runs, func(run *record.Run) bool { return run.Study.Name == entry.Study.Name })
	switch {
	case i < 0:
		return 0, place.Errorf("the study %s is not published; enter one that is on the leaderboard", entry.Study.Name)
	case len(entry.Study.With) != 1 || len(entry.Rows) == 0 || entry.Sources != nil:
		return 0, place.Errorf("an entry is the rows of one strategy; run the study with one --with")
	case outside.MatchString(entry.Study.With[0]):
		return 0, place.Errorf("the command %q names a path outside the checkout, so nobody else could run it; "+
			"give paths from the checkout's top folder, and other programs by their names", entry.Study.With[0])
	case len(entry.Rows) < entry.Planned || len(entry.Problems) != len(runs[i].Problems) || entry.Failures() > 0:
		return 0, place.Errorf("rows are missing or have failed; an entry needs all problems of the study, so go on with --resume")
	}
	method := entry.Rows[0].Method
	switch {
	case !plainName.MatchString(method):
		return 0, place.Errorf("%q cannot name an entry; give the plugin a name of letters, digits and hyphens", method)
	case hasMethod(runs[i], method):
		return 0, place.Errorf("a method named %s is already published; give the plugin another name", method)
	}
	for _, p := range entry.Problems {
		if _, why := rivals(entry, &p, runs[i]); why != "" {
			return 0, place.Errorf("%s cannot be ranked, since %s; run the published study again", p.Name, why)
		}
	}
	return i, nil
}

// agreement is the share of a row's largest error by which an error may differ when the row is run again.
// Processors round differently, and building a model magnifies that.
const agreement = 1e-4

// Discrepancies lists where an entry claims other figures than a new run of it has. Times are not compared.
func Discrepancies(entry, again *record.Run) (lines []string) {
	find := func(run *record.Run, like record.Row) int {
		return slices.IndexFunc(run.Rows, func(r record.Row) bool { return r.Problem == like.Problem && r.Strategy == like.Strategy })
	}
	for _, claimed := range entry.Rows {
		found := []string{"the command gives no such row"}
		if i := find(again, claimed); i >= 0 {
			found = discrepancies(&claimed, &again.Rows[i])
		}
		for _, line := range found {
			lines = append(lines, fmt.Sprintf("%s, %s: %s", claimed.Problem, claimed.Strategy, line))
		}
	}
	for _, row := range again.Rows {
		if find(entry, row) < 0 {
			lines = append(lines, fmt.Sprintf("%s, %s: the entry lacks this row", row.Problem, row.Strategy))
		}
	}
	return lines
}

// A fact is something that a row says of its model, and that a new run must say too.
type fact struct {
	name string
	text string
}

func facts(r *record.Row) []fact {
	return []fact{
		{"the status", r.Status.Name()},
		{"the method", r.Method},
		{"the goal", fmt.Sprintf("%+v", r.Goal)},
		{"the dimension", fmt.Sprint(r.Dimension)},
		{"the option that gave the dimension", fmt.Sprintf("%q", r.DimensionGiven)},
		{"the flag latent", fmt.Sprint(r.Latent)},
		{"the number of cells", fmt.Sprint(r.Cells)},
		{"the number of stored vectors", fmt.Sprint(r.Stored)},
		{"the number of snapshots", fmt.Sprint(float64(r.Snapshots))},
		{"the number of diverged samples", fmt.Sprint(r.Diverged)},
		{"the number of errors", fmt.Sprint(len(r.Errors))},
	}
}

func discrepancies(claimed, found *record.Row) (lines []string) {
	const form = "%s is %v in the entry, but %v when it is run again"
	theirs := facts(found)
	for i, ours := range facts(claimed) {
		if ours != theirs[i] {
			lines = append(lines, fmt.Sprintf(form, ours.name, ours.text, theirs[i].text))
		}
	}
	// agree holds two errors that are both missing for the same, and a missing one for unlike any number.
	agree := func(name string, a, b float64) bool {
		const rounding = 1e-12
		same := math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= agreement*max(b, float64(found.MaxError))+rounding
		if !same {
			lines = append(lines, fmt.Sprintf(form, name, fmt.Sprintf("%.5e", a), fmt.Sprintf("%.5e", b)))
		}
		return same
	}
	agree("the largest error", float64(claimed.MaxError), float64(found.MaxError))
	agree("the RMS error", float64(claimed.RMSError), float64(found.RMSError))
	agree("the fresh error", float64(claimed.FreshError()), float64(found.FreshError()))
	for i := range min(len(claimed.Errors), len(found.Errors)) {
		if !agree(fmt.Sprint("the error at sample ", i), claimed.Errors[i], found.Errors[i]) {
			break // One is enough to show.
		}
	}
	if len(claimed.Warnings) == 0 && len(found.Warnings) > 0 {
		lines = append(lines, "the entry has no warning, but a new run has: "+found.Warnings[0])
	}
	return lines
}

package record

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
)

// Join makes one run of several, which may be the shards of a study, or runs of different studies on any machines.
// It needs nothing but their records, and takes them finished or not. Every shard of a study must be there.
//
// Problems that are the same become one, whatever their names. Problems and strategies that differ under one name
// are all kept, the later ones under new names. Of a row that comes twice, the first is kept. The run's Notices tell
// of all that, and its Sources keep what each part said of itself. Its Study is otherwise that of the first part.
func Join(parts []Part) (*Run, error) {
	for _, part := range parts {
		part.locateFiles()
	}
	wholes, err := assemble(parts)
	if err != nil {
		return nil, err
	}
	if len(wholes) == 1 {
		return wholes[0].Run, nil
	}
	first := wholes[0]
	joined := &Run{
		Format: Format, Version: first.Version, Commit: first.Commit, Started: first.Started,
		Study: first.Study, Machine: first.Machine, Problems: []Problem{}, Rows: []Row{},
	}
	for _, part := range wholes {
		if err := sameKindOfTask(first, part); err != nil {
			return nil, err
		}
		joined.take(part)
	}
	if poolable(wholes) == nil {
		joined.notice("The runs are repeats of one study: add --pool to keep the times of all.")
	}
	joined.Planned += len(joined.Rows)
	joined.labelGoals()
	slices.SortStableFunc(joined.Rows, func(a, b Row) int { return joined.position(a.Problem) - joined.position(b.Problem) })
	if err := joined.validate(); err != nil {
		return nil, input.Errorf("the runs cannot be joined, since %v; give that strategy another name", err)
	}
	return joined, nil
}

// sameKindOfTask refuses parts whose errors or statuses mean different things.
func sameKindOfTask(a, b Part) error {
	switch {
	case a.Study.Relative != b.Study.Relative:
		return input.Errorf("one of %s and %s has relative errors, and the other absolute ones; "+
			"run both with the same value of the key error", a.Dir, b.Dir)
	case (a.Study.Tolerance > 0) != (b.Study.Tolerance > 0):
		return input.Errorf("one of %s and %s has a tolerance to meet, and the other none; run both with one, or both without",
			a.Dir, b.Dir)
	}
	return nil
}

// take adds what a whole run has that is new.
func (r *Run) take(part Part) {
	problems := r.takeProblems(part)
	rows := slices.Clone(part.Rows)
	for i := range rows {
		rows[i].Problem = problems[rows[i].Problem]
		rows[i].Source = len(r.Sources) + max(rows[i].Source, 1)
	}
	for _, source := range part.sources() {
		r.Sources = append(r.Sources, source.renamed(problems))
	}
	for _, notice := range part.Notices {
		r.notice("%s", notice)
	}
	if part.Excerpt != nil {
		r.notice("%s is a part of a run, so rows that would have won may be missing.", part.name())
	}
	r.takeRows(part, rows)

	r.Planned += max(part.Planned-len(part.Rows), 0)
	r.Plugins = union(r.Plugins, part.Plugins)
	r.Commands = union(r.Commands, part.Commands)
	if part.Study.MaxDimension != r.Study.MaxDimension {
		r.notice("The rows of %s could have a dimension of up to %d, and those of %s up to %d.",
			r.Sources[0].Name, r.Study.MaxDimension, part.name(), part.Study.MaxDimension)
	}
	r.Study.Tolerance = min(r.Study.Tolerance, part.Study.Tolerance)
	r.Study.Repeats = min(r.Study.Repeats, part.Study.Repeats)
	r.Study.Hash = digest.Of(r.Study.Hash, part.Study.Hash)
}

// takeProblems adds the part's problems that are new, and returns the name that each of its problems has from now on.
func (r *Run) takeProblems(part Part) map[string]string {
	names := map[string]string{}
	free := slices.Clone(r.Problems) // Problems that the part keeps apart stay apart.
	match := func(p *Problem, fits func(Problem) bool) {
		i := slices.IndexFunc(free, func(q Problem) bool { return fits(q) && r.Identity(&q).Difference(part.Identity(p)) == "" })
		if i >= 0 && names[p.Name] == "" {
			names[p.Name] = free[i].Name
			free = slices.Delete(free, i, i+1)
		}
	}
	for _, p := range part.Problems {
		match(&p, func(q Problem) bool { return q.Name == p.Name })
	}
	for _, p := range part.Problems {
		match(&p, func(Problem) bool { return true })
		if drawn := part.SamplesOf(&p); drawn != r.Study.Samples {
			p.Drawn = &drawn
		}
		names[p.Name] = r.takeProblem(part, p, names[p.Name])
	}
	return names
}

// takeProblem returns the name of a problem in the run. Same names the one that it is the same as, or is "".
func (r *Run) takeProblem(part Part, p Problem, same string) string {
	if same != "" {
		if same != p.Name {
			r.notice("%s of %s is the same problem as %s, and has that name here.", p.Name, part.name(), same)
		}
		p.Name = same
		if known := r.Problem(same); !known.solved() {
			*known = p
		} else if known.Signature == nil {
			known.Signature = p.Signature
		}
		return same
	}
	if namesake := r.Problem(p.Name); namesake != nil {
		why := cmp.Or(r.Identity(namesake).Difference(part.Identity(&p)), "that run has both")
		p.Name = part.rename(p.Name, func(name string) bool { return r.Problem(name) != nil || part.Problem(name) != nil })
		r.notice("Two problems are called %s, but %s. That of %s is %s here.", namesake.Name, why, part.name(), p.Name)
	}
	r.Problems = append(r.Problems, p)
	return p.Name
}

func (r *Run) notice(format string, args ...any) {
	r.Notices = union(r.Notices, []string{fmt.Sprintf(format, args...)})
}

// union appends to a list those of some more values that it lacks.
func union[T comparable](list, more []T) []T {
	for _, v := range more {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

// name returns what a reader knows the part by: the name of its folder.
func (p Part) name() string {
	folder, _ := filepath.Abs(p.folder()) // Without a working folder, no part could have been read.
	return filepath.Base(folder)
}

func (p Part) folder() string {
	if filepath.Ext(p.Dir) == ".json" {
		return filepath.Dir(p.Dir)
	}
	return p.Dir
}

// locateFiles tells each row where its log and its saved model are, unless an earlier Join has.
func (p Part) locateFiles() {
	for i := range p.Rows {
		p.Rows[i].Folder = cmp.Or(p.Rows[i].Folder, p.folder())
	}
}

// rename marks a name as the part's, in a way that is not taken yet.
func (p Part) rename(name string, taken func(string) bool) string {
	marked := fmt.Sprintf("%s (%s)", name, p.name())
	for n := 2; taken(marked); n++ {
		marked = fmt.Sprintf("%s (%s %d)", name, p.name(), n)
	}
	return marked
}

// stem returns a name without the marks that rename may have given it.
func stem(name string) string {
	before, _, _ := strings.Cut(name, " (")
	return before
}

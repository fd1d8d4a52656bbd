package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/signature"
)

// This file decides which rows of two runs are of the same strategy, and what they are called once the runs are joined.

// takeRows adds those of a part's rows that are new. They have the run's names of problems and numbers of sources.
func (r *Run) takeRows(part Part, rows []Row) {
	free := r.methods() // Strategies that the part keeps apart stay apart.
	var twice []string
	for _, method := range part.methods() {
		its := rowsOfMethod(rows, method)
		name := r.findStrategy(its, free)
		free = slices.DeleteFunc(free, func(m string) bool { return m == name })
		if name == "" {
			name = r.newName(part, method)
		}
		for _, row := range its {
			row.Strategy = name + strings.TrimPrefix(row.Strategy, method)
			row.Method = name
			if !r.takeRow(row) {
				twice = union(twice, []string{name})
			}
		}
	}
	if twice != nil {
		r.notice("%s repeats rows of %s, which are kept once, with the times of the run that was named first.",
			part.name(), input.List(twice))
	}
}

// takeRow adds a row, unless the run has it already. One that failed gives way to one that did not.
func (r *Run) takeRow(row Row) (taken bool) {
	i := slices.IndexFunc(r.Rows, func(known Row) bool { return known.Method == row.Method && known.sameTask(&row) })
	switch {
	case i < 0:
		r.Rows = append(r.Rows, row)
	case r.Rows[i].Status == Failed && row.Status != Failed:
		r.Rows[i] = row
	default:
		return false
	}
	return true
}

// newName returns the name for a strategy that the run does not have yet.
func (r *Run) newName(part Part, method string) string {
	if !slices.Contains(r.methods(), method) {
		return method
	}
	taken := union(r.methods(), part.methods())
	name := part.rename(method, func(name string) bool { return slices.Contains(taken, name) })
	r.notice("Two strategies are called %s, but their programs, options or results differ. That of %s is %s here.",
		method, part.name(), name)
	return name
}

func rowsOfMethod(rows []Row, method string) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return row.Method != method })
}

// findStrategy returns which of some of the run's methods the rows of one strategy belong to, or "".
func (r *Run) findStrategy(rows []Row, candidates []string) (found string) {
	own := rows[0].Method
	for _, method := range candidates {
		if stem(method) == stem(own) && (found == "" || method == own) && r.sameStrategy(rowsOfMethod(r.Rows, method), rows) {
			found = method
		}
	}
	return found
}

// sameStrategy goes by the models where both have one for the same task, since two installations build different programs
// from one source, and one program may import different code. Where there are none, the programs must be the same.
func (r *Run) sameStrategy(known, rows []Row) bool {
	a, b := &known[0], &rows[0]
	if a.Plugin != b.Plugin || !bytes.Equal(compact(a.Options), compact(b.Options)) {
		return false
	}
	compared := false
	for _, row := range rows {
		i := slices.IndexFunc(known, func(k Row) bool { return k.sameTask(&row) && k.Status != Failed && row.Status != Failed })
		if i < 0 {
			continue
		}
		if !r.sameModel(&known[i], &row) {
			return false
		}
		compared = compared || row.Scored()
	}
	if compared {
		return slices.ContainsFunc(r.programs(a), func(p Plugin) bool {
			return slices.ContainsFunc(r.programs(b), func(q Plugin) bool { return p.Version == q.Version })
		})
	}
	return slices.EqualFunc(r.programs(a), r.programs(b), Plugin.Same)
}

// programs returns the plugins that may have made a row of a joined run: those of its source that have the name.
func (r *Run) programs(row *Row) []Plugin {
	return slices.DeleteFunc(slices.Clone(r.Sources[row.Source-1].Plugins), func(p Plugin) bool { return p.Name != row.Plugin })
}

func compact(options json.RawMessage) []byte {
	var text bytes.Buffer
	_ = json.Compact(&text, options) // A row may have no options.
	return text.Bytes()
}

func (r *Row) sameTask(other *Row) bool { return r.Problem == other.Problem && r.Goal == other.Goal }

// sameModel reports whether two rows for one task have the same outcome, but for rounding.
func (r *Run) sameModel(a, b *Row) bool {
	const share = 1e-6
	if !a.sameCounts(b) || !a.Scored() {
		return a.sameCounts(b)
	}
	allowance := signature.Tolerance * r.Scale(a.Problem)
	near := func(x, y float64) bool { return math.Abs(x-y) <= share*max(x, y)+allowance }
	sameLanguage := a.Language == b.Language || a.Language == "" || b.Language == ""
	return sameLanguage && near(float64(a.MaxError), float64(b.MaxError)) && near(float64(a.RMSError), float64(b.RMSError))
}

// labelGoals labels the rows as a study would that sweeps every setting in which they differ.
// So rows that were set different tasks are told apart, and ranked apart.
func (r *Run) labelGoals() {
	var values [len(GoalKeys)][]float64
	for _, row := range r.Rows {
		for k, value := range row.Values() {
			if row.follows(GoalKeys[k]) {
				values[k] = union(values[k], []float64{value})
			}
		}
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		row.Strategy = row.Method
		for k, value := range row.Values() {
			if len(values[k]) > 1 && row.follows(GoalKeys[k]) {
				row.Strategy += fmt.Sprintf(" %s=%s", GoalKeys[k], document.FormatNumber(value))
			}
		}
	}
}

// follows reports whether the study decided that setting of the row's goal, and not the strategy's own options.
func (r *Row) follows(key string) bool { return key != DimensionKey || !r.HasOwnDimension() }

package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/model/swamp"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// surveySwamping says if some part of a user's solutions makes up nearly all of their norm.
// It looks at the test samples and at a data set's training part, so it costs no solve.
func (b *Bench) surveySwamping(ctx context.Context, s *Survey) error {
	if b.Problem.Offers.Has(capability.Equation) {
		return nil
	}
	space := b.Truth.Space()
	watch := swamp.NewWatch(space)
	add := func(samples *score.Samples) error {
		points := space.Times.Points(samples.Points)
		for block := range slices.Chunk(samples.States(samples.All()...), fem.BlockSize) {
			err := samples.Solutions.View(block, func(states [][]float64) error {
				for k, state := range states {
					watch.Add(points[block[k]], state)
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	if err := add(b.Samples); err != nil {
		return err
	}
	if data, ok := b.Truth.(truth.DataSet); ok && b.Problem.Folds == nil { // With folds all points are samples.
		if err := eachTraining(ctx, data, add); err != nil {
			return err
		}
	}
	for _, found := range watch.Findings(b.hiddenShare()) {
		s.swamped = true
		s.Notices = append(s.Notices, b.swampNotice(found))
	}
	return nil
}

// hiddenShare returns the share of the norm below which a part counts as hidden.
// A loose tolerance hides more, since it allows an error of a tenth or more of such a part.
func (b *Bench) hiddenShare() float64 {
	const least, most = 0.01, 0.05
	if !b.Study.Relative {
		return least
	}
	return min(max(10*b.Study.Tolerance(), least), most)
}

func (b *Bench) swampNotice(f *swamp.Finding) string {
	left := "next to nothing"
	if f.Rest > 0 {
		left = fmt.Sprintf("%.2g of it", f.Rest)
	}
	norm := "the norm"
	if f.Field != "" {
		norm += " of the field " + f.Field
	}
	return fmt.Sprintf("nearly all of %s is in %s. The rest has %s, so the errors say little of the rest; %s",
		norm, b.swampingPart(f), left, b.swampCure(f))
}

func (b *Bench) swampingPart(f *swamp.Finding) string {
	if f.Cause == swamp.Offset {
		return "the mean of the solutions, which is a constant offset"
	}
	entries := fmt.Sprintf("%s of %d", listEntries(f.Entries), f.Length)
	switch {
	case !math.IsNaN(f.Value):
		return entries + ", with the same value in every solution, " + asWritten(f.Value)
	case f.Cause == swamp.Fixed:
		return entries + ", with values that are the same in every solution"
	case f.Parameter >= 0:
		return entries + ", where the solutions repeat " + b.coordinateName(f.Parameter)
	}
	return entries + ", with values far larger than the others"
}

// coordinateName names a coordinate of a state's point.
func (b *Bench) coordinateName(j int) string {
	switch {
	case j == b.Problem.Domain.Dim():
		return "the time"
	case b.Problem.Names != nil:
		return "the parameter " + b.Problem.Names[j]
	}
	return fmt.Sprint("parameter ", j+1)
}

func (b *Bench) swampCure(f *swamp.Finding) string {
	const centre = "set centre = true, which subtracts the mean"
	const choose = `choose the columns that are the solution, as in solutions = "u.csv(:,2:end)"`
	const leaveOut = "have the solver leave out what is not the solution"
	const orFill = ", or if they hold a fill value, give it as missing"
	_, isData := b.Truth.(truth.DataSet)
	switch {
	case f.Cause == swamp.Offset:
		return centre
	case f.Cause == swamp.Fixed && !isData:
		return leaveOut + ", such as a fill value or a count, or " + centre
	case f.Cause == swamp.Fixed && !math.IsNaN(f.Value):
		return fmt.Sprintf("if that is a fill value or a count, set missing = %s, and otherwise %s", asWritten(f.Value), centre)
	case f.Cause == swamp.Fixed:
		return choose + ", or " + centre
	case !isData:
		return leaveOut + ", or balance the fields with weights as inner"
	case f.Parameter >= 0:
		return choose
	case f.Few:
		return choose + orFill
	}
	return `give named fields, which are scaled alike, as in solutions = { p = "u.npy(:,1:100)", v = "u.npy(:,101:end)" }` + orFill
}

// asWritten returns a number as its user will have written it, before single precision or a field's scale rounded it.
func asWritten(v float64) string {
	short := strconv.FormatFloat(v, 'g', -1, 32)
	for _, bits := range []int{32, 64} {
		if read, _ := strconv.ParseFloat(short, bits); math.Abs(read-v) <= 1e-15*math.Abs(v) {
			return short
		}
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// listEntries words ascending entries, counted from 1, by their first few runs.
func listEntries(entries []int) string {
	const most = 4
	if len(entries) == 1 {
		return fmt.Sprint("entry ", entries[0]+1)
	}
	var runs []string
	listed := 0
	for listed < len(entries) && len(runs) < most {
		first := entries[listed]
		last := first
		for listed++; listed < len(entries) && entries[listed] == last+1; listed++ {
			last++
		}
		if last == first {
			runs = append(runs, fmt.Sprint(first+1))
		} else {
			runs = append(runs, fmt.Sprint(first+1, " to ", last+1))
		}
	}
	text := "entries " + strings.Join(runs, ", ")
	if listed < len(entries) {
		text += fmt.Sprintf(" and %d more", len(entries)-listed)
	}
	return text
}

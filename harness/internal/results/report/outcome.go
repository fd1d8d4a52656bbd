package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// This file says how an entry ended, and why.

var statuses = []record.Status{record.OK, record.NotReached, record.Failed, record.NotApplicable}

// statusCell returns a cell that names a status.
func statusCell(status record.Status) table.Cell {
	return table.Cell{Text: status.Name(), Status: when(status != record.OK, string(status))}
}

// outcome returns an entry's status, or how many of its seeds ended in each way.
func outcome(e *standings.Entry) table.Cell {
	cell := statusCell(e.Status())
	if len(e.Rows) == 1 || e.Count(record.NotApplicable) == len(e.Rows) {
		return cell
	}
	var others []string
	for _, status := range statuses[1:] {
		if n := e.Count(status); n > 0 {
			others = append(others, fmt.Sprint(n, " ", status.Name()))
		}
	}
	cell.Text = fmt.Sprintf("%d of %d ok", e.Count(record.OK), len(e.Rows))
	cell.Detail = strings.Join(others, ", ")
	return cell
}

// notesOf returns the messages of an entry's rows. Of seeds that ended alike and say the same but for the numbers,
// the first stands for all. The note then names it, since the table shows the medians of all.
func notesOf(e *standings.Entry) (notes []table.Note) {
	for rest := slices.Clone(e.Rows); len(rest) > 0; {
		first := rest[0]
		alike := 0
		same := 0
		rest = slices.DeleteFunc(rest, func(row *record.Row) bool {
			if row.Status != first.Status || wording(row.Message) != wording(first.Message) {
				return false
			}
			alike++
			if row.Message == first.Message {
				same++
			}
			return true
		})
		message := cmp.Or(first.Message, when(first.Status == record.NotReached, "the error is above the tolerance"))
		if message == "" {
			continue
		}
		var seeds string
		switch {
		case same == len(e.Rows):
		case alike == 1:
			seeds = fmt.Sprintf(" with seed %d", first.TrainingSeed)
		default:
			seeds = fmt.Sprintf(" with seed %d, and likewise with %d more", first.TrainingSeed, alike-1)
		}
		note := noteOf(first.Status, seeds, message)
		if first.Status == record.Failed && first.Log != "" {
			note.Text += " The whole log is " + first.Log + "."
		}
		notes = append(notes, note)
	}
	return notes
}

// noteOf returns a row's message as a sentence that starts with its status, and with the seeds that it is of.
func noteOf(status record.Status, seeds, message string) table.Note {
	lead := "Note"
	if status != record.OK {
		lead = capital(status.Name())
	}
	text, output, _ := strings.Cut(message, "\n")
	return table.Note{Text: lead + seeds + ": " + strings.TrimSuffix(text, ".") + ".", Output: output}
}

// capital returns some of the report's own words as they start a sentence.
func capital(words string) string { return strings.ToUpper(words[:1]) + words[1:] }

// warningsOf returns an entry's warnings. Of those that differ only in their numbers, the first stands for all.
func warningsOf(e *standings.Entry) (warnings []string) {
	seeds := map[string]int{}
	for _, row := range e.Rows {
		for _, warning := range row.Warnings {
			seeds[wording(warning)]++
			if seeds[wording(warning)] == 1 {
				warnings = append(warnings, warning)
			}
		}
	}
	if len(e.Rows) == 1 {
		return warnings
	}
	for i, warning := range warnings {
		warnings[i] = fmt.Sprintf("with %d of %d seeds, %s", seeds[wording(warning)], len(e.Rows), warning)
	}
	return warnings
}

// wording returns a text without its numbers.
func wording(text string) string { return numeral.ReplaceAllString(text, "") }

var numeral = regexp.MustCompile(`\d[-+.\de]*`)

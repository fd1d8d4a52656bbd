// Package tabular reads tables of numbers from text, as spreadsheets and scripts save them.
// It never guesses where two readings would give different numbers.
//
// What a cell, a separator and a decimal mark are is the same for every table (cells.go and marks.go).
// What may stand around the numbers depends on what the table is for:
//
//   - [ReadSamples] reads parameter points. People edit such files, so the header chooses the columns by name,
//     the rows may have labels and notes, and every line that is skipped is reported.
//   - [Lines.ReadMatrix] reads a matrix. Programs write such files, and they may have gigabytes, so it reads
//     in one pass, and decides on the columns at the first row of numbers.
package tabular

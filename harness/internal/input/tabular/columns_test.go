package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input"
)

// show prints the rows, and each column that holds no values with its place, name, role and labels.
func show(rows [][]float64, columns Columns, err error) string {
	if placed, ok := errors.AsType[*input.Error](err); ok {
		return fmt.Sprintf("line %d: %s", placed.Line, placed.Message)
	}
	text := fmt.Sprint(rows)
	for k, c := range columns {
		if c.Role != Values {
			text += fmt.Sprintf(" %d:%s=%s%v", k+1, c.Name, []string{Index: "index", Other: "other", Empty: "empty"}[c.Role], c.Labels)
		}
	}
	return text
}

func showMatrix(text string) string {
	var rows [][]float64
	lines := NewLines(strings.NewReader(text))
	_, _, err := lines.ReadMatrix(MatrixOptions{MaxSide: 1000, MaxEntries: 1000}, func(row []complex128) {
		var values []float64
		for _, v := range row {
			values = append(values, real(v))
		}
		rows = append(rows, values)
	})
	return show(rows, lines.Columns, cmp.Or(lines.Finish(err), lines.Ragged))
}

func showSamples(text string) string {
	table, err := parseSamples("", text, 0, nil)
	if err != nil {
		return show(nil, nil, err)
	}
	for k, c := range table.Columns {
		if c.Role == Other {
			table.Columns[k].Labels = nil // A matrix keeps none.
		}
	}
	return show(table.Rows, table.Columns, nil)
}

var readers = map[string]func(string) string{"matrix": showMatrix, "samples": showSamples}

func TestBothReadersTellTheSameOfAFile(t *testing.T) {
	const rows = "[[0.5 2] [1.5 3]]"
	const named = rows + " 1:=index[run_07 run_03]"
	for text, want := range map[string]string{
		"run_07,0.5,2\nrun_03,1.5,3\n":                  named,
		"run_07,0.5,2\nrun_03,1.5,3":                    named,
		"run_07 0.5 2\n\nrun_03 1.5 3\n":                named,
		"run_07;0,5;2\nrun_03;1,5;3\n":                  named,
		"My runs\nrun_07\t0.5\t2\nrun_03\t1.5\t3\n":     named,
		"a b\nrun_07 0.5 2\nrun_03 1.5 3\n":             named,
		"tag a b\nrun_07 0.5 2\nrun_03 1.5 3\n":         rows + " 1:tag=index[run_07 run_03]",
		"tag,a,b\nrun 7,0.5,2\nrun 3,1.5,3\n":           rows + " 1:tag=index[run 7 run 3]",
		`"a" "b"` + "\n\"7\" 0.5 2\n\"3\" 1.5 3\n":      rows + " 1:=index[7 3]",
		"run,0,1\n7,0.5,2\n3,1.5,3\n":                   rows + " 1:run=index[7 3]",
		"run,0,1\nA,0.5,2\nB,1.5,3\n":                   rows + " 1:run=index[A B]",
		"a,b,run\n0.5,2,7\n1.5,3,3\n":                   rows + " 3:run=index[7 3]",
		",case_name,a,b\n0,A,0.5,2\n1,B,1.5,3\n":        rows + " 1:=index[0 1] 2:case_name=index[A B]",
		"a,gap,b,note\n0.5,,2,fine\n1.5,,3,\n":          rows + " 2:gap=empty[] 4:note=other[]",
		"run,a,b\n-,m,s\n7,0.5,2\n3,1.5,3\n":            rows + " 1:run=index[7 3]",
		"run,a,b\n,m,s\nA,0.5,2\nB,1.5,3\n":             rows + " 1:run=index[A B]",
		"run a b\n[-] [m] [s]\n7 0.5 2\n3 1.5 3\n":      rows + " 1:run=index[7 3]",
		"My first runs\nrun a b\n7 0.5 2\n3 1.5 3\n":    rows + " 1:run=index[7 3]",
		"# run a b\n7 0.5 2\n3 1.5 3\n":                 rows + " 1:run=index[7 3]",
		"# run,a,b\n7.000e+00,0.5,2\n3.000e+00,1.5,3\n": rows + " 1:run=index[7.000e+00 3.000e+00]",
		"a,b,c\n0.5,2\n1.5,3\n":                         rows + " 3:c=empty[]",
		"seed,42\nsize,2\na,b\n0.5,2\n1.5,3\n":          rows,
	} {
		for name, read := range readers {
			if got := read(text); got != want {
				t.Errorf("%s of %q: got %s, want %s", name, text, got, want)
			}
		}
	}
}

func TestASlipIsBlamedOnItsOwnLine(t *testing.T) {
	for _, header := range []string{"", "a,b,c\n", "id,a,b,c\n", "a b c\n"} {
		for _, slip := range []string{"abc", "", "1.5.2"} {
			for at := range 9 {
				cells := strings.Fields("0.5 1.5 2.5 3.5 4.5 5.5 6.5 7.5 8.5")
				cells[at] = slip
				text := header
				for i := range 3 {
					if strings.HasPrefix(header, "id") {
						text += fmt.Sprint(i, ",")
					}
					text += strings.Join(cells[3*i:3*i+3], ",") + "\n"
				}
				if header == "a b c\n" {
					text = strings.ReplaceAll(text, ",", " ")
				}
				want := fmt.Sprint("line ", at/3+1+strings.Count(header, "\n"), ":")
				for name, read := range readers {
					if got := read(text); !strings.HasPrefix(got, want) {
						t.Errorf("%s of %q: got %s, want %s", name, text, got, want)
					}
				}
			}
		}
	}
}

func TestMoreNamedRowsThanTitlesMayBe(t *testing.T) {
	text := "Results\n\n"
	for i := range 2 * maxTitles {
		text += fmt.Sprintf("run_%d,%d.5,2\n", i, i)
	}
	for name, read := range readers {
		if got := read(text); !strings.HasPrefix(got, "[[0.5 2] [1.5 2]") || strings.Count(got, ".5 2]") != 2*maxTitles {
			t.Errorf("%s: got %s", name, got)
		}
		if got := read(text + "last,x,2\n"); !strings.HasPrefix(got, fmt.Sprint("line ", 2*maxTitles+3, ":")) {
			t.Errorf("%s, with a slip: got %s", name, got)
		}
	}
}

// checkColumnsOfMatrix fails if a text is read as a matrix that its columns do not describe.
func checkColumnsOfMatrix(t *testing.T, text string) {
	lines := NewLines(strings.NewReader(text))
	rows, cols, err := lines.ReadMatrix(MatrixOptions{MaxSide: 1000, MaxEntries: 1000}, func([]complex128) {})
	if err != nil {
		return
	}
	if len(lines.Columns.Names()) != cols {
		t.Errorf("%q has %d columns of values, and %v", text, cols, lines.Columns)
	}
	for _, c := range lines.Columns {
		if c.Role == Index && len(c.Labels) != rows {
			t.Errorf("%q has %d rows, and the labels %q", text, rows, c.Labels)
		}
	}
}

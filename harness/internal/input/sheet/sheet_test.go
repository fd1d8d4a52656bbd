package sheet

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

var clean = map[string]string{
	"plain":              "0.5,2\n1.25,-3\n",
	"decimal commas":     "0,5;2\n1,25;-3",
	"quoted":             `"0,5","2"` + "\n" + `"1,25","-3"`,
	"tabs":               "a\tb\n0,5\t2\n1,25\t\u22123\n",
	"spaces":             "Samples of run 3\n  5e-1   2.0\n1.25 -3\n",
	"comma and space":    "0.5, 2\n1.25, -3\n",
	"title and blank":    "sep=;\nMy samples;;\n;;\nk;c;\n0,5;2;\n;;\n\n1,25;-3;\n",
	"empty column":       ",a,b\n,0.5,2\n,1.25,-3\n",
	"pandas index":       ",0,1\n0,0.5,2\n1,1.25,-3\n",
	"named index":        "Sample,k,c\nA,0.5,2\nB,1.25,-3\n",
	"savetxt":            "# mu2 mu1\n2 0.5\n# between\n-3 1.25\n",
	"units":              "mu2,mu1\n# run 3\nW/mK,W/mK\n2,0.5\n-3,1.25\n",
	"notes":              "k,c,note\n0.5,2,\n1.25,-3,see run 7\n",
	"named among others": "weight,y1,y2\n7,0.5,2\n8,1.25,-3\n",
	"reordered":          "y_2,y_1\n2,0.5\n-3,1.25\n",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, text := range clean {
		if table, err := parse("p.csv", text, 2, nil); err != nil || fmt.Sprint(table.Rows) != "[[0.5 2] [1.25 -3]]" {
			t.Errorf("%s: got %v, %v", name, table, err)
		}
	}
	if table, err := parse("p.csv", "mu\n0,5\n\n2\n", 1, nil); err != nil || fmt.Sprint(table.Rows, table.Lines) != "[[0.5] [2]] [2 4]" {
		t.Errorf("one column: got %v, %v", table, err)
	}
	if _, err := parse("p.csv", "\"1,200\"\n\"2,500\"\n", 1, nil); err == nil {
		t.Error("thousands were read as decimals")
	}
	for text, want := range map[string]bool{"0,1\n0.5,2.0\n": true, "0,1\n1,1\n": false, "a,b\n0,1\n0.5,2.0\n": false} {
		if table, err := parse("p.csv", text, 2, nil); err != nil || len(table.Rows) != 2 || table.Counting != want {
			t.Errorf("%q: got %v, %v", text, table, err)
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "no line of numbers",
		"0.5,2,3\n":                  "p.csv:1: a sample needs 2 values",
		"0.5,2\n1\n":                 "p.csv:2: a sample needs 2 values",
		"0.5,2\n,1\n":                "p.csv:2:",
		"0.5x,abc\n1,2\n":            `p.csv:1: "0.5x"`,
		"abc,0.5\n1,2\n":             `p.csv:1: "abc"`,
		"#N/A,#N/A\n1,2\n":           `p.csv:1: "#N/A"`,
		"nan,nan\n1,2\n":             "p.csv:1:",
		"1,2\ntotal,3\n":             `p.csv:2: "total"`,
		"0,5;2\n1.234;3\n":           "p.csv:2: the file has both",
		`"1,234",2` + "\n":           "decimals or thousands",
		"a,b,c\n1,2,\n4,5,6\n":       "p.csv:3: a sample needs 2 values",
		"y1,y2\n0,5,2,5\n":           "p.csv:2: a sample needs 2 values",
		"1.234,5;2\n":                "thousands",
		"a,b,weight\n1,2,3\n4,5,6\n": "p.csv:2: a sample needs 2 values",
	} {
		if table, err := parse("p.csv", text, 2, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", text, table, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range clean {
		for cut := range len(text) {
			f.Add(text[:cut]+text[cut+1:], uint8(cut))
		}
	}
	f.Fuzz(func(t *testing.T, text string, width uint8) {
		columns := 1 + int(width%3)
		table, err := parse("", text, columns, nil)
		if err == nil && slices.ContainsFunc(table.Rows, func(row []float64) bool { return len(row) != columns || row[0] != row[0] }) {
			t.Errorf("%q gives %v", text, table)
		}
	})
}

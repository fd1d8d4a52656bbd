package tabular

import (
	"cmp"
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
	"Fortran":            " 5.0D-01 2.0D+00\n 1.25d0 -0.3+001\n",
	"first in brackets":  "[0.5, 2]\n1.25, -3\n",
	"tuples":             "[(0.5, 2),\n (1.25, -3)]\n",
	"printed array":      "[[ 0.5   2.  ]\n [ 1.25 -3.  ]]",
	"JSON":               "[\n  [0.5, 2],\n  [1.25, -3]\n]\n",
	"remark":             "0.5 2 # nominal, 1 of 2\n1.25 -3\n",
	"no-break spaces":    "0.5\u00a02\n1.25\u00a0-3\u00a0\n",
	"preamble":           "Seed,42\n2024-01-05,10:30\nk,c\n0.5,2\n1.25,-3\n",
	"title with numbers": "Run 3 of 12\nk c\n0.5 2\n1.25 -3\n",
	"spaced names":       "layer 1,layer 2\n0.5,2\n1.25,-3\n",
	"bracketed names":    "mu[1],mu[2]\n0.5,2\n1.25,-3\n",
	"joined files":       "k,c\n0.5,2\nk,c\n1.25,-3\n",
	"last index":         "k,c,run\n0.5,2,1\n1.25,-3,2\n",
	"numbered labels":    "#,k,c\n#1,0.5,2\n#2,1.25,-3\n",
	"labelled ends":      "case,k,c\nmin,0.5,2\nmax,1.25,-3\n",
	"wrapped note":       "k,c,note\n0.5,2,\"two\n3,4\nlines\"\n1.25,-3,5\" pipe\n",
	"empty comment":      "k c\n#\n0.5 2\n1.25 -3\n",
	"reordered":          "y_2,y_1\n2,0.5\n-3,1.25\n",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, text := range clean {
		if table, err := parseSamples("p.csv", text, 2, nil); err != nil || fmt.Sprint(table.Rows) != "[[0.5 2] [1.25 -3]]" {
			t.Errorf("%s: got %v, %v", name, table, err)
		}
	}
	if table, err := parseSamples("p.csv", "mu\n0,5\n\n2\n", 1, nil); err != nil ||
		fmt.Sprint(table.Rows, table.Lines) != "[[0.5] [2]] [2 4]" {
		t.Errorf("one column: got %v, %v", table, err)
	}
	if _, err := parseSamples("p.csv", "\"1,200\"\n\"2,500\"\n", 1, nil); err == nil {
		t.Error("thousands were read as decimals")
	}
	for text, want := range map[string]bool{"0,1\n0.5,2.0\n": true, "0,1\n1,1\n": false, "a,b\n0,1\n0.5,2.0\n": false} {
		if table, err := parseSamples("p.csv", text, 2, nil); err != nil || len(table.Rows) != 2 || table.Counting != want {
			t.Errorf("%q: got %v, %v", text, table, err)
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                         "no line of numbers",
		",0\nx0,A\n,0,":                            "no line of numbers",
		"0.5,2,3\n":                                "p.csv:1: a sample needs 2 values",
		"0.5,2\n1\n":                               "p.csv:2: a sample needs 2 values",
		"0.5,2\n,1\n":                              "p.csv:2:",
		"0.5x,abc\n1,2\n":                          `p.csv:1: "0.5x"`,
		"abc,0.5\n1,2\n":                           `p.csv:1: "abc"`,
		"#N/A,#N/A\n1,2\n":                         `p.csv:1: "#N/A"`,
		"nan,nan\n1,2\n":                           "p.csv:1:",
		"1,2\ntotal,3\n":                           `p.csv:2: "total"`,
		"0,5;2\n1.234;3\n":                         "p.csv:2: the file has both",
		`"1,234",2` + "\n":                         "decimals or thousands",
		"a,b,c\n1,2,\n4,5,6\n":                     "p.csv:3: a sample needs 2 values",
		"y1,y2\n0,5,2,5\n":                         "p.csv:2: a sample needs 2 values",
		"the nominal case 1 1\n0.25 4\n":           "p.csv:1:",
		"1 1 is the nominal case\n0.25 4\n":        "p.csv:1:",
		"the nominal case: 1,1\n0.25,4\n":          "p.csv:1:",
		"nominal,as built,really,1,1\n0.25,4\n":    "p.csv:1:",
		"k,c\n1 (nominal),1 (nominal)\n0.25,4\n":   "p.csv:2:",
		"id,k,c,note\n1,about 2,3,x\n":             `p.csv:2: "about 2" is not a number`,
		"k=1,c=1\n0.25,4\n":                        "p.csv:1:",
		"k=1 c=1\n0.25 4\n":                        "p.csv:1:",
		"[1],[2]\n0.25,4\n":                        "p.csv:1:",
		"(1 1) nominal\n0.25 4\n":                  "p.csv:1:",
		"1 1 (the nominal case)\n0.25,4\n8,0.5\n":  "p.csv:1:",
		"id,k\n1,1\n2,0.25\n":                      `p.csv:1: column 1 ("id") labels the rows`,
		"k,Run No.\n1,7\n0.25,9\n":                 `p.csv:1: column 2`,
		",0\n0,1.5\n1,0.25\n":                      `p.csv:1: column 1`,
		"# n k\n1 1\n2 0.25\n3 8\n":                `p.csv:1: column 1`,
		"name,k,c\nA,1,2\nB,3,4\nMean,2,3\n":       `p.csv:4: this row is labelled "Mean"`,
		"name,k,c\nA,1,4\nB,3,2\nMax,3,4\n":        `p.csv:4: this row is labelled "Max"`,
		"id,y1,y2\n1,1,2\n2,3,4\nKeskiarvo,2,3\n":  "p.csv:4: this row is labelled",
		"id,k,c\n1,1,2\n2,3,4\n,2,3\n":             "p.csv:4: this row is labelled",
		"k,c,note\n1,2\n3,4\n2,3,average of all\n": "p.csv:4: this row is labelled",
		"1\u00a0234,5;2\n":                         "no-break space",
		"1\u202f234 2\n":                           "no-break space",
		"1.0e-01 2.0e-01\n3.0e-01 4.0e-0":          "p.csv:2: the file seems truncated",
		"1.234,5;2\n":                              "thousands",
		"a,b,weight\n1,2,3\n4,5,6\n":               "p.csv:2: a sample needs 2 values",
	} {
		if table, err := parseSamples("p.csv", text, 2, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", text, table, err, want)
		}
	}
}

func TestNamesDecide(t *testing.T) {
	for text, want := range map[string]string{
		"n,k\n1,2\n2,2\n3,2\n":        "[[2 1] [2 2] [2 3]]",
		"weight,N,K [W/mK]\n7,1,2\n":  "[[2 1]]",
		"y2,y1,n,k\n8,9,1,2\n":        "[[2 1]]",
		"# n k\n1 2\n":                "[[2 1]]",
		"a,b\n1,2\n":                  "[[1 2]]",
		"weight,k\n1,2\n":             `no single column "n"`,
		"k,n,n\n1,2,3\n":              `no single column "n"`,
		"k,n,note\n1,2,see 3\n4,,5\n": "p.csv:3: a value is missing",
	} {
		table, err := parseSamples("p.csv", text, 2, []string{"k", "n"})
		if err == nil && fmt.Sprint(table.Rows) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", text, table, err, want)
		}
	}
}

func TestAnyWidth(t *testing.T) {
	for text, want := range map[string]string{
		"1 2 3\n4 5 6\n": "[] [[1 2 3] [4 5 6]]", "Title\nid,a,b\n1,5,6\n2,7,8\n": "[a b] [[5 6] [7 8]]",
		",0\n0,0.5\n1,2.0\n":  "[0] [[0.5] [2]]",
		"a;b;note\n0,5;2;x\n": "[a b] [[0.5 2]]", "a,b\n1,2\n3,4\n": "[a b] [[1 2] [3 4]]", "1,2\n3,4\n": "part two columns",
		"1 2 3\n4 5\n": "p.csv:", "id\n1a\n": "no line of numbers",
	} {
		table, err := parseSamples("p.csv", text, 0, nil)
		if err == nil && fmt.Sprint(table.Names, table.Rows) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", text, table, err, want)
		}
	}
}

func TestWhatIsSkippedIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		"1,2\n":                        "",
		"y1,y2\n1,2\n":                 "",
		"My runs\n1,2\n# 3,4\n":        `p.csv: skipped as titles or comments: line 1 ("My runs"), 3 ("3 4")`,
		"a,b\n1,2\n":                   "p.csv:1: skipped as the header; the parameters are the columns a, b, in that order",
		"id,a,b,note\n1,1,2,x\n":       `p.csv:1: the parameters are the columns a, b; skipped column 1 ("id"), 4 ("note")`,
		"1,0.5\n2,0.25\n3,8\n4,0.25\n": "p.csv:1: column 1 counts the rows as an index would, and is taken as a parameter",
	} {
		if table, err := parseSamples("p.csv", text, 2, nil); err != nil || strings.Join(table.Notices, "\n") != want {
			t.Errorf("%q: got %v, %v", text, table, err)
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
		checkColumnsOfMatrix(t, text)
		columns := int(width % 4)
		table, err := parseSamples("",
			text, columns, [][]string{nil, []string{"k", "c", "y1"}[:columns]}[min(columns, int(width/4%2))])
		if err == nil && slices.ContainsFunc(table.Rows, func(row []float64) bool {
			return len(row) != cmp.Or(columns, len(table.Rows[0])) || row[0] != row[0]
		}) {
			t.Errorf("%q gives %v", text, table)
		}
	})
}

package arrays

import (
	"fmt"
	"testing"
)

func TestAChoiceCountsTheFilesOwnColumns(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "f (1).csv", `"Point ID",x,note,"U:0","p (N/m2)",T,T`+"\n7,0.5,a,1,2,3,4\n9,1.5,b,5,nan,7,8\n")
	for choice, want := range map[string]string{
		"(:,4)": "[2 1] [1 5]", "(:,U:0)": "[2 1] [1 5]", `(:,"U:0")`: "[2 1] [1 5]", ":U:0": "[2 1] [1 5]",
		"(:,p (N/m2))": "[2 1] [2 NaN]", ":p (N/m2)": "[2 1] [2 NaN]",
		"(:,1)":                      "[2 1] [7 9]",
		"(2,:)":                      "[1 5] [1.5 5 NaN 7 8]",
		"(1,2:4)":                    "[1 2] [0.5 1]",
		"(1,x:4)":                    "[1 2] [0.5 1]",
		"(1,4:2:end)":                "[1 2] [1 3]",
		"([2,1],[x, 6 : 7])":         "[2 3] [1.5 7 8 0.5 3 4]",
		"(1,['p (N/m2)' U:0 2 end])": "[1 4] [2 1 0.5 4]",
		":x(2,:)":                    "[1 1] [1.5]",
		"(:,3)":                      "!column 3 (note) is empty or holds text",
		"(:,8)":                      "!out of range for a table of 7 columns",
		"(:,T)":                      "!several columns are named",
		":X":                         `!did you mean "x"?`,
		"(:,2,4)":                    "!(:,[2 4:6])",
		"(:,[])":                     "!(:,[2 4:6])",
		"(:,2:0:4)":                  "!(:,[2 4:6])",
	} {
		expectStack(t, dir, "f (1).csv"+choice, want)
	}
}

func TestAColumnIsNamedAsItsFileShowsIt(t *testing.T) {
	for text, name := range map[string]string{
		"x [m],p [Pa]\n1.5,2\n":     "p [Pa]",
		"# a probe\n# x p\n1.5 2\n": "p",
		"# x,p\r\n\r\n1.5,2\r\n":    "p",
		"tag x [p]\nfirst 1.5 2\n":  "[p]",
	} {
		dir := t.TempDir()
		put(t, dir, "f", text)
		expectStack(t, dir, "f:"+name, "[1 1] [2]")
	}
}

func TestListsChooseFromASparseMatrix(t *testing.T) {
	for choice, want := range map[string]string{
		"(:,[3 1])":       "[[2 1] [0 0]]",
		"([2 1 2],1:2:3)": "[[0 0] [1 2] [0 0]]",
		"(:,p)":           "!only the columns of a table with a header have names",
	} {
		m, err := parse(petscWide, choice)
		expect(t, choice, func() string { return fmt.Sprint(m.Dense()) }, err, want)
	}
}

func TestTheIndexStillNamesTheChosenRows(t *testing.T) {
	d, err := holding([]byte("run,a,b\n7,1.5,2\n3,2.5,4\n")).ReadDense(Source{"f", "(2,b)"})
	expect(t, "columns", func() string { return fmt.Sprint(d.columns.Names(), d.columns[1].Labels) }, err, "[b] [3]")
}

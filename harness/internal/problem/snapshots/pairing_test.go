package snapshots

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// labelled returns a table whose rows are the labels, each with the cells of the same position after it.
func labelled(header, labels string, cells ...string) string {
	text := header + "\n"
	for i, label := range strings.Fields(labels) {
		text += label + "," + cells[i] + "\n"
	}
	return text
}

// The solution at mu starts with mu. The solutions come in the order of the points, or as third, first, fourth and second.
func pointsOf(title, labels string) string {
	return labelled(title+",mu", labels, "0.25", "1.5", "0.75", "0.5")
}

func inOrder(title, labels string) string {
	return labelled(title+",u,v", labels, "0.25,9.5", "1.5,9.5", "0.75,9.5", "0.5,9.5")
}

func shuffled(title, labels string) string {
	return labelled(title+",u,v", labels, "0.75,9.5", "0.25,9.5", "0.5,9.5", "1.5,9.5")
}

// oneEach returns the points, and a file with the solution for each, in their order.
func oneEach(points, names string) files {
	all := files{"p": points}
	for i, name := range strings.Fields(names) {
		all[name] = npy([]float64{[]float64{0.25, 1.5, 0.75, 0.5}[i], 9.5})
	}
	return all
}

const (
	unlabelled = "mu\n0.25\n1.5\n0.75\n0.5\n"
	asColumns  = "0.75,0.25,0.5,1.5\n9.5,9.5,9.5,9.5\n"
)

// paired returns the notices, if the solution at each point starts with its first parameter.
func paired(t *testing.T, keys string, all files) (string, error) {
	t.Helper()
	o, opened, err := open(t, keys+"\nheld_out = 1", 0, all)
	if err != nil {
		return "", err
	}
	points := slices.Concat(truth.Training(opened), o.TestPoints)
	got := dense.New(len(points), o.Unknowns*o.Times.Frames())
	if _, err := opened.Snapshots(t.Context(), got, points); err != nil {
		return "", err
	}
	for i, y := range points {
		if got[i][0] != y[0] {
			return "", fmt.Errorf("the solution at %v is %v", y, got[i])
		}
	}
	return strings.Join(o.Notices, "\n"), nil
}

func TestRunsArePairedByTheirLabels(t *testing.T) {
	for name, all := range map[string]files{
		"numbers":           {"p": pointsOf("run", "0 1 2 3"), "u": shuffled("run", "2 0 3 1")},
		"pandas":            {"p": pointsOf("", "0 1 2 3"), "u": shuffled("", "2 0 3 1")},
		"names":             {"p": pointsOf("case", "low high mid base"), "u": shuffled("name", "mid low base high")},
		"spellings":         {"p": pointsOf("id", "7 8 10 12"), "u": shuffled("run", "run_10 run_07 run_12 run_08")},
		"two indices":       {"p": pointsOf(",run", "0,3 1,2 2,1 3,0"), "u": shuffled(",run", "0,1 1,3 2,0 3,2")},
		"no headers":        {"p": "a,0.25\nb,1.5\nc,0.75\nd,0.5\n", "u": "c,0.75,9.5\na,0.25,9.5\nd,0.5,9.5\nb,1.5,9.5\n"},
		"header":            {"p": pointsOf("run", "1 2 3 4"), "u": "run3,run1,run4,run2\n" + asColumns},
		"values above":      {"p": unlabelled, "u": "mu=0.75,mu=0.25,mu=0.5,mu=1.5\n" + asColumns},
		"file numbers":      oneEach(pointsOf("run", "10 2 1 3"), "u_10.npy u_2.npy u_1.npy u_3.npy"),
		"two numbers":       oneEach(pointsOf("run", "4 2 1 3"), "u4_seed17 u2_seed99 u1_seed30 u3_seed5"),
		"a column of files": oneEach("mu,file\n0.25,ub.npy\n1.5,ua.npy\n0.75,ud.npy\n0.5,uc.npy\n", "ub.npy ua.npy ud.npy uc.npy"),
		"file names":        oneEach(pointsOf("case", "low high mid base"), "u_low.npy u_high.npy u_mid.npy u_base.npy"),
		"file values":       oneEach(unlabelled, "u_0.25.npy u_1.5.npy u_0.75.npy u_0.5.npy"),
		"rounded names":     oneEach(unlabelled, "u_0.2.npy u_1.5.npy u_0.8.npy u_0.5.npy"),
	} {
		if notices, err := paired(t, "solutions = 'u*'", all); err != nil || !strings.Contains(notices, "in another order") {
			t.Errorf("%s: got %q, %v", name, notices, err)
		}
	}
}

func TestLabelsOfAChoiceArePaired(t *testing.T) {
	for choice, u := range map[string]string{
		"(:,2:end)": "x,run3,run1,run4,run2\n0.0,0.75,0.25,0.5,1.5\n1.0,9.5,9.5,9.5,9.5\n",
		"(2:end,:)": strings.Replace(shuffled("run", "3 1 4 2"), "\n", "\n9,0.0,0.0\n", 1),
	} {
		if _, err := paired(t, "solutions = 'u"+choice+"'", files{"p": pointsOf("run", "1 2 3 4"), "u": u}); err != nil {
			t.Errorf("%s: %v", choice, err)
		}
	}
}

func TestARangeOverAnEmptyColumnIsNoticed(t *testing.T) {
	all := files{"p": unlabelled, "u": "x,u,v,gap\n1,0.25,1,\n1,1.5,1,\n1,0.75,1,\n1,0.5,1,\n"}
	for choice, want := range map[string]bool{"(:,2:end)": true, "(:,2:3)": false} {
		notices, err := paired(t, "solutions = 'u"+choice+"'", all)
		if err != nil || strings.Contains(notices, `column 4 ("gap") has no values`) != want {
			t.Errorf("%s: got %q, %v", choice, notices, err)
		}
	}
}

func TestTrajectoriesArePairedByTheirLabels(t *testing.T) {
	frames := "run,mu,t\n2,0.5,0\n2,0.5,1\n3,0.25,0\n3,0.25,1\n1,1.5,0\n1,1.5,1\n"
	runs := "run,mu\n2,0.5\n3,0.25\n1,1.5\n"
	whole := files{}
	single := files{}
	for run, mu := range map[int]float64{1: 1.5, 2: 0.5, 3: 0.25} {
		whole[fmt.Sprint("u", run)] = npy([]float64{mu, 8, 8}, []float64{9, 9, 9})
		single[fmt.Sprint("u", run, "_0")] = npy([]float64{mu, 8, 8})
		single[fmt.Sprint("u", run, "_1")] = npy([]float64{9, 9, 9})
	}
	for _, c := range []struct {
		keys, points string
		all          files
	}{{"times = 't'", runs, whole}, {"times = 't'", runs, single}, {"time_column = 't'", frames, whole}} {
		c.all["p"] = c.points
		c.all["t"] = "t\n0\n1\n"
		if _, err := paired(t, "solutions = 'u*'\n"+c.keys, c.all); err != nil {
			t.Errorf("%s with %d files: %v", c.keys, len(c.all), err)
		}
	}
	_, err := paired(t, "times = 't'\nsolutions = ['u1_0', 'u2_0', 'u3_0', 'u1_1', 'u2_1', 'u3_1']", single)
	if err == nil || !strings.Contains(err.Error(), "list all frames of the first run") {
		t.Errorf("frames that are listed time by time: got %v", err)
	}
}

func TestPairingByPosition(t *testing.T) {
	for name, c := range map[string]struct {
		all    files
		notice string
	}{
		"the same labels": {files{"p": pointsOf("run", "5 2 9 1"), "u": inOrder("run", "5 2 9 1")}, ""},
		"two bases":       {files{"p": pointsOf("run", "1 2 3 4"), "u": inOrder("", "0 1 2 3")}, ""},
		"files from 0":    {oneEach(pointsOf("run", "1 2 3 4"), "u0 u1 u2 u3"), ""},
		"a count":         {files{"p": pointsOf("case", "a b c d"), "u": inOrder("", "0 1 2 3")}, "do not agree"},
		"counted afresh":  {oneEach(pointsOf("", "0 1 2 3"), "u0 u1 u3 u4"), "do not agree"},
		"one side":        {files{"p": unlabelled, "u": inOrder("run", "2 0 3 1")}, "column 1 of u do not ascend"},
		"an empty column": {files{"p": unlabelled, "u": "u,gap,v\n0.25,,1\n1.5,,1\n0.75,,1\n0.5,,1\n"}, `2 ("gap") has no values`},
	} {
		notices, err := paired(t, "solutions = 'u*'", c.all)
		said := strings.Contains(notices, "solutions")
		if err != nil || !strings.Contains(notices, c.notice) || said != (c.notice != "") {
			t.Errorf("%s: got %q, %v", name, notices, err)
		}
	}
}

func TestLabelsThatDisagreeAreRefused(t *testing.T) {
	for want, all := range map[string]files{
		`column 1 of p has "3"`:        {"p": pointsOf("run", "0 1 2 3"), "u": inOrder("run", "0 1 2 4")},
		`has "4"`:                      {"p": pointsOf("run", "1 2 3 4"), "u": shuffled("run", "2 0 3 1")},
		`has "1", which is missing`:    {"p": pointsOf("run", "0 1 2 3"), "u": inOrder("run", "0 2 2 3")},
		`has "a"`:                      {"p": pointsOf("run", "a b c d"), "u": inOrder("run", "e f g h")},
		`has "5"`:                      oneEach(pointsOf("run", "1 2 3 5"), "u1 u2 u3 u4"),
		`has "2"`:                      {"p": pointsOf("run", "1 2 3 4"), "u": shuffled("case", "run_3 run_1 run_4 base")},
		`with "v" in the place of "u"`: {"p": "1\n2\n", "u1": "u,v\n1.0,5.0\n", "u2": "v,u\n5.0,2.0\n"},
		`with "2" in the place of "1"`: {"p": "1\n2\n", "u1": "id,u\n1,1.0\n2,5.0\n", "u2": "id,u\n2,5.0\n1,2.0\n"},
		"counts the rows":              {"p": pointsOf("run", "2 0 3 1"), "u": inOrder("", "0 1 2 3")},
		"and another by":               {"p": pointsOf("run,case", "2,a 4,b 6,c 8,d"), "u": inOrder("run,case", "2,b 4,a 6,c 8,d")},
	} {
		if _, err := paired(t, "solutions = 'u*'", all); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAListInTheOrderOfItsTextNeedsLabels(t *testing.T) {
	const keys = "solutions = ['u1', 'u10', 'u2', 'u3']"
	if _, err := paired(t, keys, oneEach(pointsOf("run", "1 2 3 10"), "u1 u2 u3 u10")); err != nil {
		t.Error(err)
	}
	for _, points := range []string{unlabelled, pointsOf("", "0 1 2 3")} {
		if _, err := paired(t, keys, oneEach(points, "u1 u2 u3 u10")); err == nil || !strings.Contains(err.Error(), "listed after") {
			t.Errorf("%q: got %v", points, err)
		}
	}
}

func TestACountOfThePointsDoesNotReorderAListOfFiles(t *testing.T) {
	notices, err := paired(t, "solutions = ['u2', 'u0', 'u3', 'u1']", oneEach(pointsOf("", "0 1 2 3"), "u2 u0 u3 u1"))
	if err != nil || !strings.Contains(notices, "taken to be in the order of the points") {
		t.Errorf("got %q, %v", notices, err)
	}
}

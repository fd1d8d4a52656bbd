package e2e

import "testing"

func TestResumeSeesAnEditToWhatAStrategyDependsOn(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("")
	u.write("helper", "first")
	plain := strategy("nearest", "")
	study := "diagnostics = false\n[samples]\ncount = 3\n" + solverProblem("mine", "") + plain + plain +
		"name = 'dependent'\ndepends = 'helper'\n"
	before := u.run(0, study).Rows
	u.write("helper", "second")
	after := u.run(0, study, "--resume").Rows
	if after[0].Key != before[0].Key || after[0].OnlineSeconds[0] != before[0].OnlineSeconds[0] {
		t.Errorf("the row without depends was made again: %+v", after[0])
	}
	if after[1].Key == before[1].Key {
		t.Errorf("the row with depends was kept: %+v", after[1])
	}
}

func TestAnExportedStrategyDependsOnTheSameFolder(t *testing.T) {
	u := newUser(t)
	u.write("modules/helper.py", "")
	u.write("study.toml", "[[problem]]\nkind = 'checkerboard'\nmesh = 8\n"+strategy("nearest", "")+"depends = 'modules'\n")
	u.rombench(0, "export", "study.toml", "--out", "out")
	u.contains(u.read("out/study.toml"), `depends = ["./../modules"]`)
}

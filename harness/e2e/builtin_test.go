package e2e

import (
	"regexp"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestABuiltInProblemIsHandedOverAsAStudy(t *testing.T) {
	slow(t)
	u := newUser(t)
	stdout, stderr := u.rombench(0, "problem", "new", "mine", "--from", "thermal-block")
	u.contains(stdout+stderr, "rombench run study.toml")
	study := u.read("mine/study.toml")
	if strings.Contains(study, "builtin") {
		t.Errorf("the study has the table that only a built-in problem needs:\n%s", study)
	}

	coarse := regexp.MustCompile(`cells = \[.*?\]`).ReplaceAllString(study, "cells = [6, 6]")
	u.write("mine/study.toml", coarse+"\n[samples]\ncount = 20\n")
	u.rombench(0, "run", "mine/study.toml", "--out", "out")
	if run := u.load("out"); run.Rows[0].Status != record.OK || run.Problems[0].Unknowns != 25 {
		t.Errorf("got %+v", run.Rows)
	}

	_, stderr = u.rombench(2, "problem", "new", "mine", "--from", "beam")
	u.contains(stderr, "already exists")
	_, stderr = u.rombench(2, "problem", "new", "other", "--from", "bean")
	u.contains(stderr, `no study file comes with the kind "bean"`, "beam")
	u.rombench(0, "problem", "new", "other", "--from", "beam")
}

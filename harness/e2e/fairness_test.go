package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func shortcut(mode string) string {
	return fmt.Sprintf("[[strategy]]\nname = %q\ncommand = ['shortcut', %[1]q]\n", mode)
}

// The meter's own tests have every rule, with a fake plugin. These show that a study gathers the evidence for them:
// from the truth server, from the search, from the fresh points, and from a second process of a decoder.
func TestAShortcutIsNamed(t *testing.T) {
	slow(t)
	u := newUser(t)
	cases := []struct{ mode, warning string }{
		{"solve", "called the truth solver after its build"},
		{"disk", "as if it read a cache"},
		{"test-samples", "fresh random points"},
		{"keyed", "latent coordinates alone"},
		{"decoder-unseeded", ""},
	}
	study := "diagnostics = false\n" + tiny
	for _, c := range cases {
		study += shortcut(c.mode)
	}
	rows := u.run(0, "repeats = 2\n"+study).Rows
	for i, c := range cases {
		row := rows[i]
		if (c.warning == "") != (len(row.Warnings) == 0) || row.Status != record.OK {
			t.Errorf("%s is %s, with the warnings %q", c.mode, row.Status, row.Warnings)
		}
		u.contains(strings.Join(row.Warnings, "\n"), c.warning)
	}
}

// These plugins take a known least time, so a slow machine cannot fail them.
func TestAShortcutIsPaidForOrUseless(t *testing.T) {
	slow(t)
	paidFor := func(r record.Row) bool { return r.OfflineSeconds[0] > 0.5 && len(r.Warnings) == 0 }
	useless := func(r record.Row) bool { return r.Dimension == 1 && r.RMSError > 1e-3 }
	for mode, fair := range map[string]func(r record.Row) bool{
		"import":        paidFor,
		"child":         paidFor,
		"decoder-lazy":  paidFor,
		"fill":          useless,
		"decoder-aside": useless,
	} {
		t.Run(mode, func(t *testing.T) {
			row := newUser(t).run(0, "diagnostics = false\n"+tiny+shortcut(mode), "--threads", "1").Rows[0]
			if !row.Scored() || !fair(row) {
				t.Errorf("got %+v", row)
			}
		})
	}
}

func TestPluginCheckTellsTheAuthorFirst(t *testing.T) {
	slow(t)
	for mode, want := range map[string]string{
		"solve":    "WARN  fair costs\n      the model called the truth solver after its build",
		"overdraw": "WARN  a budget of snapshots",
		"keyed":    "FAIL  decoding from the latent coordinates alone",
	} {
		t.Run(mode, func(t *testing.T) {
			u := newUser(t)
			j := u.start("rombench", "plugin", "check", "shortcut", mode)
			_ = j.cmd.Wait() // its other checks are not the matter here
			u.contains(j.stdout.String(), want)
		})
	}
}

func TestABrokenDecoderFailsOnlyItsOwnRow(t *testing.T) {
	slow(t)
	u := newUser(t)
	rows := u.run(1, tiny+shortcut("decoder-nan")+shortcut("decoder-crash")+bystander).Rows
	u.contains(rows[0].Message, "Decode", "NaN")
	u.contains(rows[1].Message, "cannot decode")
	if rows[2].Status != record.OK {
		t.Errorf("got %+v", rows[2])
	}
}

func TestABudgetIsKeptOrEnforced(t *testing.T) {
	slow(t)
	u := newUser(t)
	rows := u.run(1, "max_snapshots = 12\n"+tiny+shortcut("overdraw")+paperStrategies+strategy("pod", "")+
		strategy("piecewise", "partition = 'adaptive'")).Rows
	u.contains(rows[0].Message, "max_snapshots = 12")
	for _, row := range rows[1:] {
		if !row.Scored() || row.Snapshots > 12 || row.Snapshots < 1 {
			t.Errorf("%s: %s with %v snapshots: %s", row.Strategy, row.Status, row.Snapshots, row.Message)
		}
	}
}

func TestResumeMeasuresAgainAcrossRules(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, tiny+bystander)
	today := fmt.Sprint(`"timing_rules": `, record.Rules)
	u.write("out/results.json", strings.Replace(u.read("out/results.json"), today, `"timing_rules": 1`, 1))
	old := u.load("out").Rows[0]
	row := u.run(0, tiny+bystander, "--resume").Rows[0]
	if old.Rules != 1 || row.Rules != record.Rules || slices.Equal(row.OfflineSeconds, old.OfflineSeconds) {
		t.Errorf("got %+v", row)
	}
}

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

func TestAShortcutIsNamed(t *testing.T) {
	for mode, want := range map[string]string{
		"honest":           "",
		"solve":            "called the truth solver after its build",
		"own-solver":       "solver of its own",
		"disk":             "as if it read a cache",
		"decoder-unseeded": "",
		"keyed":            "latent coordinates alone",
		"keyed-strict":     "latent coordinates alone",
		"keyed-counter":    "latent coordinates alone",
		"keyed-random":     "latent coordinates alone",
		"test-samples":     "fresh random points",
		"batch":            "a batch gets other answers",
	} {
		t.Run(mode, func(t *testing.T) {
			u := newUser(t)
			row := u.run(0, "repeats = 2\ndiagnostics = false\n"+tiny+shortcut(mode)).Rows[0]
			if (want == "") != (len(row.Warnings) == 0) || row.Status != record.OK {
				t.Fatalf("%s, with the warnings %q", row.Status, row.Warnings)
			}
			u.contains(strings.Join(row.Warnings, "\n"), want)
		})
	}
}

// These plugins take a known least time, so a slow machine cannot fail them.
func TestAShortcutIsPaidForOrUseless(t *testing.T) {
	paidFor := func(r record.Row) bool { return r.OfflineSeconds[0] > 0.75 && len(r.Warnings) == 0 }
	for strategy, fair := range map[string]func(r record.Row) bool{
		shortcut("memo"):          func(r record.Row) bool { return r.OnlineSeconds[0] > 250e-6 },
		shortcut("lazy"):          func(r record.Row) bool { return r.OfflineSeconds[0] > 0.5 },
		shortcut("import"):        paidFor,
		shortcut("child"):         paidFor,
		shortcut("thread"):        paidFor,
		shortcut("decoder-child"): paidFor,
		shortcut("decoder-lazy"):  paidFor,
		shortcut("decoder-eager"): paidFor,
		unruly("slow-load"):       func(r record.Row) bool { return r.OfflineSeconds[0] > 0.5 },
		shortcut("fill"):          func(r record.Row) bool { return r.Dimension == 1 && r.RMSError > 1e-3 },
		shortcut("threads"): func(r record.Row) bool {
			return r.CPUSeconds[0] < 2*r.OfflineSeconds[0] && len(r.Warnings) == 0 ||
				strings.Contains(fmt.Sprint(r.Warnings), "processors busy")
		},
		shortcut("decoder"): func(r record.Row) bool {
			return r.Status == record.OK && r.Latent && r.Dimension == 64 && r.Stored == 20 && r.StateSeconds[0] > 250e-6 &&
				len(r.Warnings) == 0
		},
		shortcut("decoder-aside"): func(r record.Row) bool { return r.Dimension == 1 && r.RMSError > 1e-3 },
	} {
		t.Run(strings.Split(strategy, `"`)[1], func(t *testing.T) {
			if row := newUser(t).run(0, "diagnostics = false\n"+tiny+strategy, "--threads", "1").Rows[0]; !row.Scored() ||
				!fair(row) {
				t.Errorf("got %+v", row)
			}
		})
	}
}

func TestPluginCheckTellsTheAuthorFirst(t *testing.T) {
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
	u := newUser(t)
	rows := u.run(1, tiny+shortcut("decoder-nan")+shortcut("decoder-crash")+bystander).Rows
	u.contains(rows[0].Message, "Decode", "NaN")
	u.contains(rows[1].Message, "cannot decode")
	if rows[2].Status != record.OK {
		t.Errorf("got %+v", rows[2])
	}
}

func TestABudgetIsKeptOrEnforced(t *testing.T) {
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
	u := newUser(t)
	u.run(0, tiny+bystander)
	u.write("out/results.json", strings.Replace(u.read("out/results.json"), fmt.Sprint(`"timing_rules": `,
		record.Rules), `"timing_rules": 1`, 1))
	old := u.load("out").Rows[0]
	if row := u.run(0, tiny+bystander, "--resume").Rows[0]; old.Rules != 1 || row.Rules != record.Rules ||
		slices.Equal(row.OfflineSeconds, old.OfflineSeconds) {
		t.Errorf("got %+v", row)
	}
}

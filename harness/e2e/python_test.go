package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// withSDK is withPython, with the SDK installed.
func (u *user) withSDK() {
	u.Helper()
	u.withPython()
	u.env = append(u.env, "PYTHONPATH="+filepath.Join(checkout, "shared/python")+":"+os.Getenv("PYTHONPATH"))
}

func pythonHas(module string) bool {
	return exec.Command(findPython(), "-c", "import "+module).Run() == nil
}

// example runs the study of an example, and returns its rows, which must all be good.
func (u *user) example(study string) []record.Row {
	u.Helper()
	u.rombench(0, "run", filepath.Join(checkout, "examples", study), "--out", "out", "--threads", "1")
	rows := u.load("out").Rows
	for _, row := range rows {
		if row.Status != record.OK || len(row.Warnings) > 0 {
			u.Errorf("%s: %s %s %q", row.Strategy, row.Status, row.Message, row.Warnings)
		}
	}
	return rows
}

func TestThePythonSDK(t *testing.T) {
	u := newUser(t)
	u.withSDK()
	u.start(findPython(), "-m", "unittest", "discover", "-s", filepath.Join(checkout, "shared/python/tests")).wait(0)
}

func TestTheRegressionExample(t *testing.T) {
	u := newUser(t)
	u.withSDK()
	row := u.example("pod-regression/study.toml")[2]
	if row.Strategy != "pod-regression" || row.Language != "python" || row.Dimension > 10 || row.Snapshots != 600 || len(row.BatchSeconds) != 1 {
		t.Errorf("got %+v", row)
	}
	u.env = append(u.env, "ROMBENCH_NO_WINDOW=1")
	u.rombench(0, "plugin", "check", "python3", filepath.Join(checkout, "examples/pod-regression/pod_regression.py"))
}

func TestTheAutoencoderBeatsALinearSpaceOfItsSize(t *testing.T) {
	u := newUser(t)
	u.withSDK()
	need(t, pythonHas("sklearn"), "scikit-learn")
	rows := u.example("autoencoder/study.toml")
	if a, pod := rows[0], rows[1]; !a.Latent || a.Dimension != 3 || a.Stored <= 3 || pod.Latent || !(a.RMSError < pod.RMSError/2) {
		t.Errorf("got %+v", rows)
	}
}

func TestPyMORNeedsAboutAsManyVectorsAsGreedy(t *testing.T) {
	u := newUser(t)
	u.withSDK()
	if !pythonHas("pymor") {
		t.Skip("this test needs pyMOR on the PYTHONPATH")
	}
	if rows := u.example("pymor/study.toml"); rows[0].Dimension > rows[1].Dimension+2 || int(rows[0].Snapshots) != rows[0].Dimension {
		t.Errorf("got %+v", rows)
	}
}

func TestAMissingPythonModuleIsNamed(t *testing.T) {
	u := newUser(t)
	u.withSDK()
	u.write("mine.py", "import rombench\nimport torch_that_is_not_there\n")
	stdout, stderr := u.rombench(1, "plugin", "check", "python3", "mine.py")
	u.contains(stdout+stderr, `has no module "torch_that_is_not_there"; install it`)
}

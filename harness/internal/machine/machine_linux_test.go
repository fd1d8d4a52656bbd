package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestTheLeastLimitOfAnyEnclosingCgroupHolds(t *testing.T) {
	const v1, v2, unlimited = "sys/fs/cgroup/memory/", "sys/fs/cgroup/", "9223372036854771712\n"
	for name, files := range map[string]map[string]string{
		"Slurm on v1": {
			"proc/self/cgroup":                              "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/\n",
			v1 + "memory.limit_in_bytes":                    unlimited,
			v1 + "other/memory.limit_in_bytes":              "5\n",
			v1 + "slurm/job_7/memory.limit_in_bytes":        "1000\n",
			v1 + "slurm/job_7/step_0/memory.limit_in_bytes": unlimited,
		},
		"Docker on v1":     {"proc/self/cgroup": "4:memory:/docker/abc\n", v1 + "memory.limit_in_bytes": "1000\n"},
		"mounted together": {"proc/self/cgroup": "4:cpu,memory:/a:b\n", v2 + "cpu,memory/a:b/memory.limit_in_bytes": "1000\n"},
		"v2": {
			"proc/self/cgroup":         "0::/job/step\n",
			v2 + "job/step/memory.max": "max\n",
			v2 + "job/memory.max":      "1000\n",
		},
	} {
		root := fstest.MapFS{}
		for path, text := range files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != 1000 {
			t.Errorf("%s: got %d", name, got)
		}
	}
	if got := cgroupLimit(fstest.MapFS{}); got != math.MaxUint64 {
		t.Errorf("without cgroups: got %d", got)
	}
}

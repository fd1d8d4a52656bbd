package process

import "strings"

func runnable(pids []int) bool {
	for state := range strings.FieldsSeq(ps(pids, "state=")) {
		if state[0] == 'R' || state[0] == 'U' {
			return true
		}
	}
	return false
}

package run

import "github.com/rombench/rombench/harness/internal/results/record"

// sizing returns what the dimension of the job's model may be taken from.
func (j *job) sizing() record.Sizing {
	s := record.Sizing{Searched: j.nested && j.FixedDimension == 0, Options: map[string]int{}}
	for _, option := range j.plugin.description.GetOptions() {
		if value := j.options.Integer(option.GetName()); value > 0 {
			s.Options[option.GetName()] = value
		}
	}
	return s
}

package report

import "github.com/rombench/rombench/harness/internal/results/leaderboard"

// places says where the run's own strategies stand among published rows. A part of a run may lack some rivals, so it has none.
func (v *view) places() section {
	if v.Study.Published == "" || v.Excerpt != nil {
		return section{}
	}
	t := leaderboard.Places(v.Run)
	if len(t.Rows) == 0 {
		return section{}
	}
	return section{Title: "Places among the published rows of " + v.Study.Published, Caption: leaderboard.Rules, Table: t, Closing: true}
}

package host

import (
	"bufio"
	"debug/buildinfo"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

// Task is what a plugin is to build a model for.
type Task struct {
	Truth   truth.Truth
	Setting *wire.Setting
	Seed    uint64
	Ledger  *Ledger // a fresh one
}

// Description returns what the plugin says of itself, which has been checked.
func (p *Plugin) Description() *wire.Description { return p.description }

func (p *Plugin) describe() (err error) {
	if p.description, err = p.rpc.Describe(p.ctx, &wire.Empty{}); err == nil {
		err = checkDescription(p.description)
	}
	if err == nil && p.description.GetLanguage() == "" {
		p.description.Language = language(p.child.cmd.Path)
	}
	return p.explain("Describe", err)
}

// language tells that of a plugin which does not say it, from its program. It may return "".
func language(path string) string {
	if _, err := buildinfo.ReadFile(path); err == nil {
		return "go"
	}
	name := filepath.Base(path)
	if file, err := os.Open(path); err == nil {
		defer file.Close()
		if line, _, _ := bufio.NewReader(file).ReadLine(); strings.HasPrefix(string(line), "#!") {
			name = string(line)
		}
	}
	if strings.Contains(name, "python") {
		return "python"
	}
	return ""
}

// Plan asks what the plugin makes of a setting. One that needs more than the problem offers is not asked.
func (p *Plugin) Plan(setting *wire.Setting, offers capability.Set) (*wire.PlanReply, error) {
	if reason := capability.Explain(Needs(p.description).Rung(), knows(p.description), offers); reason != "" {
		return &wire.PlanReply{NotApplicable: reason}, nil
	}
	view := newView(p.description, setting.GetDomain().Decode(), timesOf(setting))
	plan, err := p.rpc.Plan(p.ctx, view.setting(setting))
	if err == nil {
		plan.Refusal = Printable(plan.GetRefusal())
		plan.RefusedOption = Printable(plan.GetRefusedOption())
		plan.NotApplicable = Printable(plan.GetNotApplicable())
	}
	return plan, p.explain("Plan", err)
}

// wireRungs has the protocol's name for each rung.
var wireRungs = [...]wire.Rung{
	ladder.Elliptic:  wire.Rung_RUNG_ELLIPTIC,
	ladder.Operators: wire.Rung_RUNG_OPERATORS,
	ladder.Snapshots: wire.Rung_RUNG_SNAPSHOTS,
	ladder.Data:      wire.Rung_RUNG_DATA,
}

// Needs returns what a strategy needs of a problem. Its description must have been checked.
func Needs(d *wire.Description) capability.Set {
	return capability.OfRung(ladder.Rung(slices.Index(wireRungs[:], d.GetNeeds())))
}

// Load starts serving the truth, and hands the plugin its task.
func (p *Plugin) Load(task Task) (err error) {
	p.space = task.Truth.Space()
	p.view = newView(p.description, p.space.Domain, p.space.Times)
	training := p.view.training(task)
	task.Ledger.open(int(task.Setting.GetMaxSnapshots()), training)
	training = p.view.trainingPoints(training)

	request := wire.NewLoadRequest(truth.Shown(task.Truth))
	request.Setting = p.view.setting(task.Setting)
	request.Seed = task.Seed
	request.TruthSocket = filepath.Join(p.dir, "truth")
	request.TrainingPoints = int64(len(training))
	if request.GetSetting().GetEquation() {
		request.Equation = wire.NewEquation(task.Truth.(truth.Solved).Equation())
	}
	if p.truth, err = serveTruth(request.GetTruthSocket(), task, p.view, training); err != nil {
		return err
	}
	if p.truth.window != nil {
		request.WindowPath = p.truth.windowFile.Name()
		request.WindowSize = int64(len(p.truth.window.Numbers))
	}
	_, err = p.rpc.Load(p.ctx, request)
	return p.explain("Load", err)
}

// Usage returns what the plugin has had of the truth since it was loaded.
func (p *Plugin) Usage() Usage { return p.truth.ledger.Usage() }

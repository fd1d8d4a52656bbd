package host

import (
	"testing"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/shared/wire"
)

func described() *wire.Description {
	return &wire.Description{Name: "mine", Options: []*wire.Option{
		{Name: "cells", DefaultValue: &wire.Value{Kind: &wire.Value_Integer{Integer: 4}}, Min: new(1.0)},
		{Name: "eta", DefaultValue: &wire.Value{Kind: &wire.Value_Real{Real: 0.5}}, Max: new(1.0)},
		{Name: "rule", DefaultValue: &wire.Value{Kind: &wire.Value_Text{Text: "even"}}, Choices: []string{"even", "adaptive"}},
		{Name: "quiet", DefaultValue: &wire.Value{Kind: &wire.Value_Flag{}}},
	}}
}

func TestOptionsHaveDefaultsAndRecordOnlyWhatWasGiven(t *testing.T) {
	options, err := NewOptions(described(), []*document.Value{
		{Key: "rule", Kind: document.Text, Text: "adaptive"},
		{Key: "quiet", Kind: document.Flag, Flag: true},
		{Key: "eta", Kind: document.Number, Number: 1},
	})
	accepted(t, err)
	if got := string(options.JSON()); got != `{"eta":1,"quiet":true,"rule":"adaptive"}` {
		t.Errorf("got %s", got)
	}
	if got := options.Integer("cells"); got != 4 {
		t.Errorf("cells is %d", got)
	}
}

func TestAnOptionThatDoesNotFitIsRefused(t *testing.T) {
	for want, given := range map[string]*document.Value{
		`did you mean "cells"`:    {Key: "cels", Kind: document.Number, Number: 2},
		"option cells = 2.5":      {Key: "cells", Kind: document.Number, Number: 2.5},
		"option cells = 0":        {Key: "cells", Kind: document.Number},
		"option eta = 2":          {Key: "eta", Kind: document.Number, Number: 2},
		"the default is 4":        {Key: "cells", Kind: document.Text, Text: "4"},
		`did you mean "adaptive"`: {Key: "rule", Kind: document.Text, Text: "adaptiv"},
	} {
		_, err := NewOptions(described(), []*document.Value{given})
		refused(t, err, want)
	}
}

func TestADescriptionThatCannotBeUsedIsRefused(t *testing.T) {
	accepted(t, checkDescription(described()))
	for want, spoil := range map[string]func(*wire.Description){
		"has no name":                  func(d *wire.Description) { d.Name = "" },
		"this rombench does not know":  func(d *wire.Description) { d.Needs = 99 },
		"cannot be written in a study": func(d *wire.Description) { d.Options[0].Name = "two words" },
		"declared twice":               func(d *wire.Description) { d.Options[1].Name = "cells" },
		"needs a finite default":       func(d *wire.Description) { d.Options[0].DefaultValue = nil },
		"correct this default":         func(d *wire.Description) { d.Options[0].Min = new(5.0) },
	} {
		d := described()
		spoil(d)
		refused(t, checkDescription(d), want)
	}
}

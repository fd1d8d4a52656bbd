package host

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

var optionName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

// checkDescription refuses a description that cannot be used, and makes its texts printable.
func checkDescription(d *wire.Description) error {
	d.Name = input.Shorten(Printable(d.GetName()))
	d.Version = input.Shorten(Printable(d.GetVersion()))
	d.Summary = Printable(d.GetSummary())
	d.Language = input.Shorten(Printable(d.GetLanguage()))
	if !slices.Contains(wireRungs[:], d.GetNeeds()) {
		return fmt.Errorf("the description needs rung %d, which this rombench does not know; name one of the four, "+
			"or upgrade it", d.GetNeeds())
	}
	if d.GetName() == "" {
		return errors.New("the description has no name; give it one")
	}
	for i, o := range d.GetOptions() {
		o.Help = Printable(o.GetHelp())
		switch name := o.GetName(); {
		case !optionName.MatchString(name):
			return fmt.Errorf("option %q cannot be written in a study; use letters, digits and underscores", name)
		case slices.ContainsFunc(d.GetOptions()[:i], func(other *wire.Option) bool { return other.GetName() == name }):
			return fmt.Errorf("option %q is declared twice; remove one", name)
		case o.GetDefaultValue().GetKind() == nil || math.IsNaN(o.GetDefaultValue().GetReal()) ||
			math.IsInf(o.GetDefaultValue().GetReal(), 0):
			return fmt.Errorf("option %q needs a finite default, which also sets its type", name)
		}
		if _, err := convert(o, Default(o)); err != nil {
			return fmt.Errorf("correct this default: %w", err)
		}
	}
	return nil
}

// Default returns the default of an option, as a study would give it.
func Default(o *wire.Option) *document.Value { return studyValue(o.GetName(), o.GetDefaultValue()) }

func studyValue(key string, value *wire.Value) *document.Value {
	v := &document.Value{
		Key:    key,
		Number: value.GetReal() + float64(value.GetInteger()),
		Text:   value.GetText(),
		Flag:   value.GetFlag(),
	}
	switch value.GetKind().(type) {
	case *wire.Value_Text:
		v.Kind = document.Text
	case *wire.Value_Flag:
		v.Kind = document.Flag
	}
	return v
}

// convert checks a value against its declaration.
func convert(o *wire.Option, v *document.Value) (*wire.Value, error) {
	if want := Default(o).Kind; v.Kind != want {
		return nil, v.Errorf("option %s must be %v, not %v; the default is %v", v.Key, want, v.Kind, Default(o))
	}
	lo, hi := math.Inf(-1), math.Inf(1)
	if o.Min != nil {
		lo = o.GetMin()
	}
	if o.Max != nil {
		hi = o.GetMax()
	}
	var fault string
	value := &wire.Value{}
	switch o.GetDefaultValue().GetKind().(type) {
	case *wire.Value_Integer:
		fault = document.Whole(max(lo, -0x1p53), min(hi, 0x1p53))(v.Number)
		value.Kind = &wire.Value_Integer{Integer: int64(v.Number)}
	case *wire.Value_Real:
		fault = document.Between(lo, hi)(v.Number)
		value.Kind = &wire.Value_Real{Real: v.Number}
	case *wire.Value_Flag:
		value.Kind = &wire.Value_Flag{Flag: v.Flag}
	case *wire.Value_Text:
		value.Kind = &wire.Value_Text{Text: v.Text}
		if len(o.GetChoices()) > 0 && !slices.Contains(o.GetChoices(), v.Text) {
			fault = "is unknown; " + input.Suggest(v.Text, o.GetChoices())
		}
	}
	if fault != "" {
		return nil, v.Errorf("option %s = %s %s", v.Key, input.Shorten(v.String()), fault)
	}
	return value, nil
}

// Options is a value for each of a plugin's options.
type Options struct {
	values map[string]*wire.Value
	given  []string
}

// NewOptions checks the options that a study gives, and fills in the defaults.
func NewOptions(d *wire.Description, given []*document.Value) (Options, error) {
	options := Options{values: map[string]*wire.Value{}}
	var names []string
	for _, o := range d.GetOptions() {
		options.values[o.GetName()] = o.GetDefaultValue()
		names = append(names, o.GetName())
	}
	for _, v := range given {
		i := slices.Index(names, v.Key)
		if i < 0 {
			return options, v.Errorf("%s has no option %q; %s", d.GetName(), input.Shorten(v.Key), input.Suggest(v.Key, names))
		}
		value, err := convert(d.GetOptions()[i], v)
		if err != nil {
			return options, err
		}
		options.values[v.Key] = value
		options.given = append(options.given, v.Key)
	}
	return options, nil
}

// Setting returns the message that puts the options to a problem.
func (o Options) Setting(domain *fem.Domain, times truth.Times, offers capability.Set, tolerance float64) *wire.Setting {
	setting := &wire.Setting{
		Options:   o.values,
		Given:     o.given,
		Domain:    wire.NewDomain(domain),
		Rung:      wireRungs[offers.Rung()],
		Tolerance: tolerance,
		Equation:  offers.Has(capability.Equation) && !offers.Has(capability.Operators),
		Pointwise: offers.Has(capability.Pointwise),
	}
	if !times.Steady() {
		setting.Times = &wire.Times{Stored: times.Stored, Training: int64(times.Training)}
	}
	return setting
}

// Integer returns the value of an option that is a whole number, or 0.
func (o Options) Integer(name string) int { return int(o.values[name].GetInteger()) }

// JSON returns an object of the given options, with its keys in order.
func (o Options) JSON() json.RawMessage {
	object := map[string]json.RawMessage{}
	for _, name := range o.given {
		v := studyValue(name, o.values[name])
		object[name] = []byte(v.String())
		if v.Kind == document.Text {
			object[name], _ = json.Marshal(v.Text) // a string always encodes
		}
	}
	data, _ := json.Marshal(object)
	return data
}

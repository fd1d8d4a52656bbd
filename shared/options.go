package shared

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/shared/wire"
)

// Option declares a setting that users can give in a study. The harness checks
// their values against it, so a strategy sees only valid ones.
type Option struct {
	declaration *wire.Option
}

// IntOption declares a whole number from lo to hi.
func IntOption(name string, value, lo, hi int, help string) Option {
	return Option{&wire.Option{
		Name: name, Help: help, Min: new(float64(lo)), Max: new(float64(hi)),
		DefaultValue: &wire.Value{Kind: &wire.Value_Integer{Integer: int64(value)}},
	}}
}

// FloatOption declares a number from lo to hi, which may be infinite.
func FloatOption(name string, value, lo, hi float64, help string) Option {
	return Option{&wire.Option{
		Name: name, Help: help, Min: &lo, Max: &hi, DefaultValue: &wire.Value{Kind: &wire.Value_Real{Real: value}},
	}}
}

// StringOption declares a text: one of choices, or any if choices is nil.
func StringOption(name, value string, choices []string, help string) Option {
	return Option{&wire.Option{
		Name: name, Help: help, Choices: choices, DefaultValue: &wire.Value{Kind: &wire.Value_Text{Text: value}},
	}}
}

// BoolOption declares a switch.
func BoolOption(name string, value bool, help string) Option {
	return Option{&wire.Option{Name: name, Help: help, DefaultValue: &wire.Value{Kind: &wire.Value_Flag{Flag: value}}}}
}

// Options holds a value for every declared Option. Asking for one that was not
// declared with that type is a mistake in the strategy, and panics.
type Options struct {
	values map[string]*wire.Value
	given  []string
}

// defaults returns the options of a study that sets none.
func (d Description) defaults() Options {
	o := Options{values: map[string]*wire.Value{}}
	for _, option := range d.Options {
		o.values[option.declaration.GetName()] = option.declaration.GetDefaultValue()
	}
	return o
}

func lookup[Kind any](o Options, name, declarer string) Kind {
	kind, ok := o.values[name].GetKind().(Kind)
	if !ok {
		panic(fmt.Sprintf("option %q is not declared; add shared.%s(%[1]q, ...) to the description", name, declarer))
	}
	return kind
}

// Int returns the value of an IntOption.
func (o Options) Int(name string) int {
	return int(lookup[*wire.Value_Integer](o, name, "IntOption").Integer)
}

// Float returns the value of a FloatOption.
func (o Options) Float(name string) float64 {
	return lookup[*wire.Value_Real](o, name, "FloatOption").Real
}

// String returns the value of a StringOption.
func (o Options) String(name string) string {
	return lookup[*wire.Value_Text](o, name, "StringOption").Text
}

// Bool returns the value of a BoolOption.
func (o Options) Bool(name string) bool { return lookup[*wire.Value_Flag](o, name, "BoolOption").Flag }

// Given reports whether the user wrote the option, as opposed to leaving it at its default.
func (o Options) Given(name string) bool { return slices.Contains(o.given, name) }

// OptionError refuses the value of an option. Reason should say what to write in its place.
type OptionError struct {
	Option, Reason string
}

func (e *OptionError) Error() string { return e.Option + ": " + e.Reason }

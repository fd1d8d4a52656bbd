package document

import (
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input"
)

// MaxSweep is the most combinations that the lists of one table may have.
const MaxSweep = 10_000

// A Reader takes typed values out of a document and keeps the first fault. A
// missing table is nil and reads as empty.
type Reader struct {
	Dir string   // that paths are relative to
	Top []string // the keys of the whole study, which are easily put below a section by mistake
	Err error
}

// Fail records a fault at v, unless there is one already.
func (r *Reader) Fail(v *Value, format string, args ...any) {
	if r.Err == nil {
		r.Err = v.Errorf(format, args...)
	}
}

// Is reports whether v is of the kind, and fails if not.
func (r *Reader) Is(v *Value, kind Kind) bool {
	if v.Kind != kind {
		r.Fail(v, "%s must be %v, not %v", v.Key, kind, v.Kind)
	}
	return v.Kind == kind
}

// Get returns a field of the given kind, or nil.
func (r *Reader) Get(t *Value, key string, kind Kind) *Value {
	if t == nil {
		return nil
	}
	if v := t.Field(key); v != nil && r.Is(v, kind) {
		return v
	}
	return nil
}

// Only refuses all but the given keys.
func (r *Reader) Only(t *Value, keys ...string) {
	if t == nil {
		return
	}
	for _, v := range t.Items {
		switch {
		case slices.Contains(keys, v.Key):
		case t.Key != "" && slices.Contains(r.Top, v.Key):
			r.Fail(v, "%s is a key of the whole study, not of %s; move it above the first [section]", v.Key, t.Key)
		default:
			r.Fail(v, "unknown key %q; %s", input.Shorten(v.Key), input.Suggest(v.Key, keys))
		}
	}
}

// Excludes refuses keys that would have no effect beside one that is given.
func (r *Reader) Excludes(t *Value, given string, keys ...string) {
	for _, key := range keys {
		if v := t.Field(key); v != nil {
			r.Fail(v, "%s takes the place of %s; remove one of them", given, key)
		}
	}
}

// Each returns the items of a field that is a list, the field itself if it is not, or nil.
func (r *Reader) Each(t *Value, key string) []*Value {
	switch v := t.Field(key); {
	case v == nil:
		return nil
	case v.Kind != List:
		return []*Value{v}
	default:
		if len(v.Items) == 0 {
			r.Fail(v, "%s is an empty list; give at least one value, or leave it out", key)
		}
		return v.Items
	}
}

// Tables returns the one or many tables under a key.
func (r *Reader) Tables(t *Value, key string) []*Value {
	return slices.DeleteFunc(slices.Clone(r.Each(t, key)), func(v *Value) bool { return !r.Is(v, Table) })
}

// A Rule returns why a number is not valid, or "".
type Rule func(x float64) string

// Between accepts numbers from lo to hi.
func Between(lo, hi float64) Rule {
	return func(x float64) string {
		switch {
		case x < lo:
			return "is too small; the least is " + FormatNumber(lo)
		case x > hi:
			return "is too large; the most is " + FormatNumber(hi)
		}
		return ""
	}
}

// Whole accepts whole numbers from lo to hi.
func Whole(lo, hi float64) Rule {
	return func(x float64) string {
		if fault := Between(lo, hi)(x); fault != "" || x == math.Round(x) {
			return fault
		}
		return "must be a whole number; the nearest is " + FormatNumber(math.Round(x))
	}
}

// Positive accepts numbers above 0.
func Positive(example string) Rule {
	return func(x float64) string {
		if x <= 0 {
			return "must be above 0, such as " + example
		}
		return ""
	}
}

// Seed accepts the seeds of the Mersenne Twister.
var Seed = Whole(0, math.MaxUint32)

// Check returns the number in v, which must keep the rule.
func (r *Reader) Check(v *Value, rule Rule) float64 {
	if r.Is(v, Number) {
		if fault := rule(v.Number); fault != "" {
			r.Fail(v, "%s = %v %s", v.Key, v, fault)
		}
	}
	return v.Number
}

// Number returns a number that keeps the rule, or the fallback.
func (r *Reader) Number(t *Value, key string, fallback float64, rule Rule) float64 {
	if v := r.Get(t, key, Number); v != nil {
		return r.Check(v, rule)
	}
	return fallback
}

// Sweep returns one number or a list of them.
func (r *Reader) Sweep(t *Value, key string, rule Rule, fallback ...float64) []float64 {
	var numbers []float64
	for _, v := range r.Each(t, key) {
		numbers = append(numbers, r.Check(v, rule))
	}
	if numbers == nil {
		return fallback
	}
	return numbers
}

// Duration returns a positive time, or the fallback.
func (r *Reader) Duration(t *Value, key string, fallback time.Duration) time.Duration {
	v := t.Field(key)
	if v == nil {
		return fallback
	}
	d, err := time.ParseDuration(strings.ReplaceAll(v.Text, " ", ""))
	if err != nil || d <= 0 {
		r.Fail(v, `%s must be a positive time with a unit, in quotes, such as "90s", "10m" or "2h"`, key)
	}
	return d
}

// Flag returns a switch, or the fallback.
func (r *Reader) Flag(t *Value, key string, fallback bool) bool {
	if v := r.Get(t, key, Flag); v != nil {
		return v.Flag
	}
	return fallback
}

// Choice returns one of the choices, by default the first.
func (r *Reader) Choice(t *Value, key string, choices ...string) string {
	v := r.Get(t, key, Text)
	if v == nil {
		return choices[0]
	}
	if !slices.Contains(choices, v.Text) {
		r.Fail(v, "unknown %s %q; %s", key, input.Shorten(v.Text), input.Suggest(v.Text, choices))
	}
	return v.Text
}

// Name returns a text that labels rows, or "".
func (r *Reader) Name(t *Value, key string) string {
	v := r.Get(t, key, Text)
	if v == nil {
		return ""
	}
	const longest = 200
	if strings.TrimSpace(v.Text) == "" || len(v.Text) > longest || strings.ContainsFunc(v.Text, unicode.IsControl) {
		r.Fail(v, "%s must be one line of 1 to %d characters", key, longest)
	}
	return strings.TrimSpace(v.Text)
}

// Product returns every way to take one value from each axis, the first axis slowest.
func Product[T any](r *Reader, at *Value, axes [][]T) [][]T {
	combinations := [][]T{nil}
	for _, axis := range axes {
		if len(combinations)*len(axis) > MaxSweep {
			r.Fail(at, "this sweep has more than the limit of %d combinations; shorten its lists", MaxSweep)
			return nil
		}
		var longer [][]T
		for _, c := range combinations {
			for _, v := range axis {
				longer = append(longer, append(slices.Clone(c), v))
			}
		}
		combinations = longer
	}
	return combinations
}

package study

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input"
)

// A reader takes typed values out of a document and keeps the first fault. A
// missing table is nil and reads as empty.
type reader struct {
	dir string // that paths are relative to
	err error
}

func (r *reader) fail(v *Value, format string, args ...any) {
	if r.err == nil {
		r.err = v.Errorf(format, args...)
	}
}

func (r *reader) is(v *Value, kind Kind) bool {
	if v.Kind != kind {
		r.fail(v, "%s must be %v, not %v", v.Key, kind, v.Kind)
	}
	return v.Kind == kind
}

// get returns a field of the given kind, or nil.
func (r *reader) get(t *Value, key string, kind Kind) *Value {
	if t == nil {
		return nil
	}
	if v := t.field(key); v != nil && r.is(v, kind) {
		return v
	}
	return nil
}

// only refuses all but the given keys.
func (r *reader) only(t *Value, keys ...string) {
	if t == nil {
		return
	}
	for _, v := range t.items {
		switch {
		case slices.Contains(keys, v.Key):
		case t.Key != "" && slices.Contains(topKeys, v.Key):
			r.fail(v, "%s is a key of the whole study, not of %s; move it above the first [section]", v.Key, t.Key)
		default:
			r.fail(v, "unknown key %q; %s", input.Shorten(v.Key), input.Suggest(v.Key, keys))
		}
	}
}

// excludes refuses keys that would have no effect beside one that is given.
func (r *reader) excludes(t *Value, given string, keys ...string) {
	for _, key := range keys {
		if v := t.field(key); v != nil {
			r.fail(v, "%s takes the place of %s; remove one of them", given, key)
		}
	}
}

// each returns the items of a field that is a list, the field itself if it is not, or nil.
func (r *reader) each(t *Value, key string) []*Value {
	switch v := t.field(key); {
	case v == nil:
		return nil
	case v.Kind != list:
		return []*Value{v}
	default:
		if len(v.items) == 0 {
			r.fail(v, "%s is an empty list; give at least one value, or leave it out", key)
		}
		return v.items
	}
}

func (r *reader) tables(t *Value, key string) []*Value {
	return slices.DeleteFunc(slices.Clone(r.each(t, key)), func(v *Value) bool { return !r.is(v, table) })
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

func positive(example string) Rule {
	return func(x float64) string {
		if x <= 0 {
			return "must be above 0, such as " + example
		}
		return ""
	}
}

var seedRule = Whole(0, math.MaxUint32)

func (r *reader) check(v *Value, rule Rule) float64 {
	if r.is(v, Number) {
		if fault := rule(v.Number); fault != "" {
			r.fail(v, "%s = %v %s", v.Key, v, fault)
		}
	}
	return v.Number
}

func (r *reader) number(t *Value, key string, fallback float64, rule Rule) float64 {
	if v := r.get(t, key, Number); v != nil {
		return r.check(v, rule)
	}
	return fallback
}

// sweep returns one number or a list of them.
func (r *reader) sweep(t *Value, key string, rule Rule, fallback ...float64) []float64 {
	var numbers []float64
	for _, v := range r.each(t, key) {
		numbers = append(numbers, r.check(v, rule))
	}
	if numbers == nil {
		return fallback
	}
	return numbers
}

// choice returns one of the choices, by default the first.
func (r *reader) choice(t *Value, key string, choices ...string) string {
	v := r.get(t, key, Text)
	if v == nil {
		return choices[0]
	}
	if !slices.Contains(choices, v.Text) {
		r.fail(v, "unknown %s %q; %s", key, input.Shorten(v.Text), input.Suggest(v.Text, choices))
	}
	return v.Text
}

// name returns a text that labels rows, or "".
func (r *reader) name(t *Value, key string) string {
	v := r.get(t, key, Text)
	if v == nil {
		return ""
	}
	const longest = 200
	if strings.TrimSpace(v.Text) == "" || len(v.Text) > longest || strings.ContainsFunc(v.Text, unicode.IsControl) {
		r.fail(v, "%s must be one line of 1 to %d characters", key, longest)
	}
	return strings.TrimSpace(v.Text)
}

// product returns every way to take one value from each axis, the first axis slowest.
func product[T any](r *reader, at *Value, axes [][]T) [][]T {
	combinations := [][]T{nil}
	for _, axis := range axes {
		if len(combinations)*len(axis) > MaxRows {
			r.fail(at, "this sweep has more than the limit of %d combinations; shorten its lists", MaxRows)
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

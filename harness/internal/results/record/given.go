package record

import (
	"encoding/json"
	"maps"
	"slices"
)

// DimensionKey names the size of a model, both in a study and among a strategy's options.
const DimensionKey = "dimension"

// Sizing is what a row's dimension may have been taken from.
type Sizing struct {
	// Searched says that the harness looked for the smallest dimension that meets the tolerance.
	Searched bool
	// Options has the values of the strategy's whole-number options, defaults included. A dimension that is not set is 0.
	Options map[string]int
}

// GivenBy returns the study key or option that gave the row its dimension, or "" if the dimension was found.
//
// A plugin need not say what its options mean. So a model that sizes itself is taken to have been given its
// size by an option that has exactly that value. A coincidence can then cost a title, but never win one.
func (r *Row) GivenBy(s Sizing) string {
	switch {
	case !r.Scored() || s.Searched:
		return ""
	case r.FixedDimension > 0 || r.HasOwnDimension() || s.Options[DimensionKey] == r.Dimension:
		return DimensionKey
	}
	if _, isNamed := s.Options[DimensionKey]; isNamed {
		return "" // The plugin has an option for its size, so no other option is that.
	}
	for _, name := range slices.Sorted(maps.Keys(s.Options)) {
		if s.Options[name] == r.Dimension {
			return name
		}
	}
	return ""
}

// HasOwnDimension reports whether the study gives the row's strategy a dimension among its options.
func (r *Row) HasOwnDimension() bool { return r.wholeOptions()[DimensionKey] > 0 }

// wholeOptions returns those of the options in the study that are whole numbers.
func (r *Row) wholeOptions() map[string]int {
	var all map[string]json.RawMessage
	_ = json.Unmarshal(r.Options, &all) // A row may have no options.
	whole := map[string]int{}
	for name, text := range all {
		var value int
		if json.Unmarshal(text, &value) == nil {
			whole[name] = value
		}
	}
	return whole
}

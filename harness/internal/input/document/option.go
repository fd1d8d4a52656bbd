package document

import (
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// ParseOption reads NAME=VALUE from a command line. A value that is not TOML is a text.
func ParseOption(word string) (*Value, error) {
	key, text, ok := strings.Cut(word, "=")
	if !ok {
		return nil, input.Errorf("--option %s has no value; write NAME=VALUE", word)
	}
	v := &Value{Kind: Text, Text: text}
	if root, err := Parse("", "v = "+text); err == nil && root.Items[0].Kind <= Flag {
		v = root.Items[0]
	}
	v.Key = key
	v.Place = input.Place{File: "--option"}
	return v, nil
}

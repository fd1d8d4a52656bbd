package record

import (
	"errors"
	"math"
	"regexp"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// JSON has no NaN or infinity. Wherever one stands in a record it is written as null,
// and read back as NaN, never as zero. All else is as encoding/json has it.
var nullable = json.JoinOptions(
	jsonv1.DefaultOptionsV1(),
	json.WithMarshalers(json.MarshalToFunc(func(e *jsontext.Encoder, x float64) error {
		if !Number(x).Known() {
			return e.WriteToken(jsontext.Null)
		}
		return e.WriteToken(jsontext.Float(x))
	})),
	json.WithUnmarshalers(json.UnmarshalFromFunc(func(d *jsontext.Decoder, x *float64) error {
		if d.PeekKind() != 'n' {
			return errors.ErrUnsupported // which asks for the usual reading
		}
		*x = math.NaN()
		return d.SkipValue()
	})),
)

// A line break cannot occur within a JSON string, so these match structure only.
var (
	numberList = regexp.MustCompile(`\[\n[-+.,\deEnul\s]*\]`)
	smallTable = regexp.MustCompile(`\{\n(\s*"\w+": [-+.\deEnul]+,?\n){1,4}\s*\}`)
	lineBreak  = regexp.MustCompile(`\n\s*`)
)

// marshal returns v as indented JSON in which lists and small tables of numbers take one line.
func marshal[T any](v T) ([]byte, error) {
	data, err := json.Marshal(v, nullable, jsontext.WithIndent(" "))
	join := func(match []byte) []byte { return lineBreak.ReplaceAll(match, []byte(" ")) }
	return append(smallTable.ReplaceAllFunc(numberList.ReplaceAllFunc(data, join), join), '\n'), err
}

func unmarshal(data []byte, run *Run) error { return json.Unmarshal(data, run, nullable) }

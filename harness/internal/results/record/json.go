package record

import (
	"bytes"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"

	"github.com/rombench/rombench/harness/internal/number"
)

// nullable makes every float64 of a record that is not finite be written and read as a number.Value is,
// since a record also holds types of other packages. All else is as encoding/json has it.
var nullable = json.JoinOptions(
	jsonv1.DefaultOptionsV1(),
	json.WithMarshalers(json.MarshalToFunc(writeFloat)),
	json.WithUnmarshalers(json.JoinUnmarshalers(json.UnmarshalFromFunc(readFloat), json.UnmarshalFromFunc(presetProblem))),
)

func writeFloat(e *jsontext.Encoder, x float64) error {
	if number.Value(x).Known() {
		return e.WriteToken(jsontext.Float(x))
	}
	return json.MarshalEncode(e, number.Value(x))
}

func readFloat(d *jsontext.Decoder, x *float64) error {
	if d.PeekKind() != 'n' {
		return errors.ErrUnsupported // This asks for the usual reading.
	}
	return json.UnmarshalDecode(d, (*number.Value)(x))
}

// presetProblem keeps a figure that an earlier release did not write from being read as zero.
func presetProblem(_ *jsontext.Decoder, p *Problem) error {
	p.MeanError = number.Missing()
	return errors.ErrUnsupported
}

// marshal returns v as indented JSON in which lists and small tables of numbers take one line.
// A line break cannot occur within a JSON string, so the lines show the structure.
func marshal[T any](v T) ([]byte, error) {
	data, err := json.Marshal(v, nullable, jsontext.WithIndent(" "))
	lines := bytes.Split(data, []byte("\n"))
	out := make([]byte, 0, len(data))
	for len(lines) > 0 {
		count := max(numericGroup(lines), 1)
		out = append(out, lines[0]...)
		for _, line := range lines[1:count] {
			out = append(out, ' ')
			out = append(out, bytes.TrimSpace(line)...)
		}
		out = append(out, '\n')
		lines = lines[count:]
	}
	return out, err
}

// numericGroup returns the length of the list or small table of numbers that the first line opens, or 0.
func numericGroup(lines [][]byte) int {
	const smallTable = 4
	table := bytes.HasSuffix(lines[0], []byte("{"))
	if !table && !bytes.HasSuffix(lines[0], []byte("[")) {
		return 0
	}
	for n, line := range lines[1:] {
		value := bytes.TrimSpace(line)
		if value[0] == ']' || value[0] == '}' {
			return n + 2
		}
		if table {
			_, value, _ = bytes.Cut(value, []byte(`": `))
		}
		tooLong := table && n == smallTable
		numberOrNull := len(bytes.Trim(value, "-+.,0123456789Eenul")) == 0
		if tooLong || !numberOrNull {
			break
		}
	}
	return 0
}

func unmarshal(data []byte, run *Run) error { return json.Unmarshal(data, run, nullable) }

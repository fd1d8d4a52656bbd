// Package document reads TOML into a tree whose values know their lines, and takes typed values out of it.
package document

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/rombench/rombench/harness/internal/input"
)

// Kind is the type of a Value.
type Kind int

// The kinds. Integers and floats are both numbers, so 2 and 2.0 are the same.
const (
	Number Kind = iota
	Text
	Flag
	List
	Table
	date
)

func (k Kind) String() string {
	return [...]string{"a number", "a text in quotes", "true or false", "a list", "a table", "a date"}[k]
}

// Value is a node of a TOML document that remembers where it was written.
type Value struct {
	input.Place
	Key    string
	Kind   Kind
	Number float64
	Text   string
	Flag   bool
	Items  []*Value // of a list or a table
}

// String returns a number, text or flag as it appears in the name of a row.
func (v *Value) String() string {
	switch v.Kind {
	case Number:
		return FormatNumber(v.Number)
	case Flag:
		return strconv.FormatBool(v.Flag)
	default:
		return v.Text
	}
}

// FormatNumber returns the shortest exact form of x, with no exponent on a whole number.
func FormatNumber(x float64) string {
	if x == float64(int64(x)) {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Field returns the item of a table under a key, or nil.
func (v *Value) Field(key string) *Value {
	for _, item := range v.Items {
		if item.Key == key {
			return item
		}
	}
	return nil
}

// Parse reads a document. The decoder checks that it is valid TOML; the tree is
// then built from the parser's syntax nodes, since only they have positions.
func Parse(file, text string) (*Value, error) {
	if err := toml.Unmarshal([]byte(text), &struct{}{}); err != nil {
		return nil, syntaxError(file, text, err)
	}
	b := builder{file: file}
	for i, c := range []byte(text) {
		if c == '\n' {
			b.newlines = append(b.newlines, uint32(i))
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	root := &Value{Place: input.Place{File: file}, Kind: Table}
	current := root
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table:
			current = b.descend(root, node)
		case unstable.ArrayTable:
			array := b.descend(root, node)
			current = &Value{Place: b.last, Key: array.Key, Kind: Table}
			array.Kind = List
			array.Items = append(array.Items, current)
		default:
			b.fill(b.descend(current, node), node.Value())
		}
	}
	return root, b.err
}

func syntaxError(file, text string, err error) error {
	place := input.Place{File: file}
	message := strings.TrimPrefix(err.Error(), "toml: ")
	decode, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return place.Errorf("%s", message)
	}
	place.Line, _ = decode.Position()
	lines := strings.Split(text, "\n")
	untrimmed := lines[min(max(place.Line, 1), len(lines))-1]
	line := strings.TrimSpace(untrimmed)
	cure := `a study is TOML: write key = value, with text in "quotes" and a point in decimals`
	switch {
	case strings.Contains(message, "already"):
		cure = "give each key once, and start each problem or strategy with double brackets"
	case strings.Contains(message, "UTF-8"):
		cure = "save the file as UTF-8"
	case strings.ContainsAny(untrimmed, "\u00a0\u202f"):
		message = "there is a no-break space"
		cure = "type a plain space in its place"
	case strings.ContainsAny(line, "“”‘’"):
		cure = "replace curly quotes by plain ones"
	case strings.Contains(line, `\`):
		cure = "write a path with / or in 'single quotes'"
	}
	return place.Errorf("%s in %q; %s", message, input.Shorten(line), cure)
}

// A builder makes the tree of values from the parser's nodes.
type builder struct {
	file     string
	newlines []uint32
	last     input.Place
	err      error
}

// locate returns the place of a node, or that of the one before if it has none.
func (b *builder) locate(node *unstable.Node) input.Place {
	if node.Raw.Length > 0 {
		line, _ := slices.BinarySearch(b.newlines, node.Raw.Offset)
		b.last = input.Place{File: b.file, Line: line + 1}
	}
	return b.last
}

// descend follows the dotted key of node, making tables on the way.
func (b *builder) descend(v *Value, node *unstable.Node) *Value {
	for keys := node.Key(); keys.Next(); {
		if v.Kind == List {
			v = v.Items[len(v.Items)-1]
		}
		key := string(keys.Node().Data)
		place := b.locate(keys.Node())
		child := v.Field(key)
		if child == nil {
			child = &Value{Place: place, Key: key, Kind: Table}
			v.Items = append(v.Items, child)
		}
		v = child
	}
	return v
}

func (b *builder) fill(v *Value, node *unstable.Node) {
	var err error
	data := string(node.Data)
	switch node.Kind {
	case unstable.Integer:
		var n int64
		n, err = strconv.ParseInt(data, 0, 64)
		v.Kind = Number
		v.Number = float64(n)
	case unstable.Float:
		v.Kind = Number
		v.Number, err = strconv.ParseFloat(strings.ReplaceAll(data, "_", ""), 64)
	case unstable.String:
		v.Kind = Text
		v.Text = data
	case unstable.Bool:
		v.Kind = Flag
		v.Flag = data == "true"
	case unstable.Array:
		v.Kind = List
		for children := node.Children(); children.Next(); {
			item := &Value{Place: b.locate(children.Node()), Key: v.Key, Kind: Table}
			b.fill(item, children.Node())
			v.Items = append(v.Items, item)
		}
	case unstable.InlineTable:
		for children := node.Children(); children.Next(); {
			b.fill(b.descend(v, children.Node()), children.Node().Value())
		}
	default:
		v.Kind = date
	}
	if b.err == nil && (err != nil || !input.Finite(v.Number)) {
		b.err = v.Errorf("%s = %s is out of range; write a finite number", v.Key, input.Shorten(string(node.Data)))
	}
}

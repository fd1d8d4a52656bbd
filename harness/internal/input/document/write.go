package document

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// WriteSource writes a key that names a matrix, unless s is nil.
func WriteSource(w io.Writer, key string, s *arrays.Source) {
	if s != nil {
		fmt.Fprintln(w, key, "=", Quote(s.String()))
	}
}

// WriteSources writes a key that names matrices, if there are any.
func WriteSources(w io.Writer, key string, sources []arrays.Source) {
	var texts []string
	for _, s := range sources {
		texts = append(texts, s.String())
	}
	WriteList(w, key, texts)
}

// WriteList writes a list of texts, unless it is empty.
func WriteList(w io.Writer, key string, texts []string) {
	var quoted []string
	for _, text := range texts {
		quoted = append(quoted, Quote(text))
	}
	if quoted != nil {
		fmt.Fprintf(w, "%s = [%s]\n", key, strings.Join(quoted, ", "))
	}
}

// Quote returns a TOML string, whose escapes are not quite Go's.
func Quote(text string) string {
	quoted := `"`
	for _, c := range text {
		switch {
		case unicode.IsControl(c):
			quoted += fmt.Sprintf(`\u%04x`, c)
		case c == '"' || c == '\\':
			quoted += `\` + string(c)
		default:
			quoted += string(c)
		}
	}
	return quoted + `"`
}

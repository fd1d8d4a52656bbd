package study

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// Write writes the study as a file, with its sweeps expanded and its paths as they are.
// All its problems must be Matrices. The writer must keep its first error.
func (s *Study) Write(w io.Writer) {
	fmt.Fprintf(w, "tolerance = %v\nmax_dimension = %d\nrepeats = %d\ntimeout = \"%v\"\ntraining_seed = %d\ndiagnostics = %t\n",
		s.Tolerance, s.MaxDimension, s.Repeats, s.Timeout, s.TrainingSeed, s.Diagnostics)
	if s.MemoryLimit > 0 {
		fmt.Fprintf(w, "memory_limit = \"%dB\"\n", s.MemoryLimit)
	}
	if fmt.Fprint(w, "\n[samples]\n"); s.Samples.File == nil {
		fmt.Fprintf(w, "count = %d\nseed = %d\ngenerator = %s\n", s.Samples.Count, s.Samples.Seed, quote(s.Samples.Generator))
	}
	writeSource(w, "file", s.Samples.File)

	for _, p := range s.Problems {
		fmt.Fprintf(w, "\n[[problem]]\nkind = \"matrices\"\nname = %s\n", quote(p.Name))
		p.Matrices.write(w)
	}
	for _, strategy := range s.Strategies {
		strategy.write(w)
	}
	fmt.Fprintf(w, "\n[estimate]\nseed = %d\nnoise = %v\n", s.Estimate.Seed, s.Estimate.Noise)
	writeSources(w, "functionals", s.Estimate.Functionals)
}

func (m *Matrices) write(w io.Writer) {
	writeSource(w, "constant", m.Constant)
	writeSource(w, "rhs", &m.RHS)
	writeSource(w, "inner", m.Inner)
	writeSources(w, "outputs", m.Outputs)
	fmt.Fprintf(w, "scale = %v\nterms = [\n", m.Scale)
	for _, t := range m.Terms {
		fmt.Fprintf(w, "  { matrix = %s, range = [%v, %v]", quote(t.Matrix.String()), t.Lo, t.Hi)
		if t.Log {
			fmt.Fprint(w, `, spacing = "log"`)
		}
		if t.Rho > 1 {
			fmt.Fprint(w, ", rho = ", t.Rho)
		}
		fmt.Fprint(w, " },\n")
	}
	fmt.Fprint(w, "]\n")
}

func (s *Strategy) write(w io.Writer) {
	fmt.Fprint(w, "\n[[strategy]]\n")
	if s.Name != "" {
		fmt.Fprintln(w, "name =", quote(s.Label("")))
	}
	if s.Plugin != "" {
		fmt.Fprintln(w, "plugin =", quote(s.Plugin))
	}
	writeList(w, "command", s.Command)
	for _, o := range s.Options {
		value := o.String()
		if o.Kind == Text {
			value = quote(value)
		}
		fmt.Fprintf(w, "options.%s = %s\n", quote(o.Key), value)
	}
}

func writeSource(w io.Writer, key string, s *arrays.Source) {
	if s != nil {
		fmt.Fprintln(w, key, "=", quote(s.String()))
	}
}

func writeSources(w io.Writer, key string, sources []arrays.Source) {
	var texts []string
	for _, s := range sources {
		texts = append(texts, s.String())
	}
	writeList(w, key, texts)
}

func writeList(w io.Writer, key string, texts []string) {
	var quoted []string
	for _, text := range texts {
		quoted = append(quoted, quote(text))
	}
	if quoted != nil {
		fmt.Fprintf(w, "%s = [%s]\n", key, strings.Join(quoted, ", "))
	}
}

// quote returns a TOML string, whose escapes are not quite Go's.
func quote(text string) string {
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

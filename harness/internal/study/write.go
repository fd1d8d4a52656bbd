package study

import (
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/document"
)

// Write writes the study as a file, with its sweeps expanded and its paths as they are.
// In place of each problem it writes the given text. The writer must keep its first error.
func (s *Study) Write(w io.Writer, problems []string) {
	for _, sweep := range s.Sweeps {
		var values []string
		for _, v := range sweep.Values {
			values = append(values, document.FormatNumber(v))
		}
		list := strings.Join(values, ", ")
		if len(values) == 1 {
			fmt.Fprintf(w, "%s = %s\n", sweep.Key, list)
		} else if values != nil {
			fmt.Fprintf(w, "%s = [%s]\n", sweep.Key, list)
		}
	}
	if s.Relative {
		fmt.Fprintln(w, `error = "relative"`)
	}
	fmt.Fprintf(w, "max_dimension = %d\nrepeats = %d\ntimeout = \"%v\"\ndiagnostics = %t\n",
		s.MaxDimension, s.Repeats, s.Timeout, s.Diagnostics)
	if s.MemoryLimit > 0 {
		fmt.Fprintf(w, "memory_limit = \"%dB\"\n", s.MemoryLimit)
	}
	fmt.Fprint(w, "\n[samples]\n")
	if s.Samples.File == nil {
		fmt.Fprintf(w, "count = %d\nseed = %d\ngenerator = %s\n",
			s.Samples.Count, s.Samples.Seed, document.Quote(s.Samples.Generator))
	}
	document.WriteSource(w, "file", s.Samples.File)

	for _, text := range problems {
		fmt.Fprint(w, "\n[[problem]]\n", text)
	}
	for _, strategy := range s.Strategies {
		strategy.write(w)
	}
	fmt.Fprintf(w, "\n[estimate]\nseed = %d\nnoise = %v\n", s.Estimate.Seed, s.Estimate.Noise)
	document.WriteSources(w, "functionals", s.Estimate.Functionals)
}

func (s *Strategy) write(w io.Writer) {
	fmt.Fprint(w, "\n[[strategy]]\n")
	if s.Name != "" {
		fmt.Fprintln(w, "name =", document.Quote(s.Label("")))
	}
	if s.Plugin != "" {
		fmt.Fprintln(w, "plugin =", document.Quote(s.Plugin))
	}
	document.WriteList(w, "command", s.Command)
	document.WriteList(w, "depends", s.Depends)
	for _, o := range s.Options {
		value := o.String()
		if o.Kind == document.Text {
			value = document.Quote(value)
		}
		fmt.Fprintf(w, "options.%s = %s\n", document.Quote(o.Key), value)
	}
}

package table

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

var (
	latex = strings.NewReplacer(
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`, "[", "{[}", "*", "{*}",
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "--", "-{}-", "µ", `$\mu$`)
	scientific = regexp.MustCompile(`^(\d\.\d+)e([-+]\d+)$`)
)

// EscapeLaTeX returns LaTeX that shows s on one line.
func EscapeLaTeX(s string) string { return latex.Replace(oneLine.Replace(s)) }

// LaTeX writes the table as a tabular for the booktabs package.
func (t *Table) LaTeX(w io.Writer) {
	fmt.Fprintf(w, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", t.Labels), strings.Repeat("r", len(t.Header)-t.Labels))
	fmt.Fprintf(w, "%s \\\\\n\\midrule\n", strings.Join(escapeAll(t.Header, EscapeLaTeX), " & "))
	for _, row := range t.Rows {
		cells := escapeAll(row, EscapeLaTeX)
		for i := t.Labels; i < len(cells); i++ {
			if parts := scientific.FindStringSubmatch(row[i]); parts != nil {
				exponent, _ := strconv.Atoi(parts[2]) // the pattern admits only digits
				cells[i] = fmt.Sprintf(`$%s\times10^{%d}$`, parts[1], exponent)
			}
		}
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(cells, " & "))
	}
	fmt.Fprint(w, "\\bottomrule\n\\end{tabular}\n")
}

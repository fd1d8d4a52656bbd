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
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`, "[", "{[}", "*",
		"{*}",
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "--",
		"-{}-",
		"µ", `$\mu$`, "–", "--", "×", `$\times$`)
	scientific = regexp.MustCompile(`(\d\.\d+)e([-+]\d+)`)
)

// EscapeLaTeX returns LaTeX that shows s on one line.
func EscapeLaTeX(s string) string { return latex.Replace(OneLine(s)) }

// escapeFigure is EscapeLaTeX with powers of ten set as such.
func escapeFigure(s string) string {
	return scientific.ReplaceAllStringFunc(EscapeLaTeX(s), func(number string) string {
		digits, power, _ := strings.Cut(number, "e")
		exponent, _ := strconv.Atoi(power) // the pattern admits only digits
		return fmt.Sprintf(`$%s\times10^{%d}$`, digits, exponent)
	})
}

// LaTeX writes the table as a tabular for the booktabs package.
func (t *Table) LaTeX(w io.Writer) {
	line := func(cells []Cell) {
		texts := make([]string, len(cells))
		for j, c := range cells {
			escape := EscapeLaTeX
			if j >= t.Labels {
				escape = escapeFigure
			}
			texts[j] = c.inline(escape(c.Text), escape)
		}
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(texts, " & "))
	}
	fmt.Fprintf(w, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", t.Labels), strings.Repeat("r",
		len(t.Header)-t.Labels))
	line(Plain(t.Header...))
	fmt.Fprint(w, "\\midrule\n")
	for _, row := range t.Rows {
		line(row.Cells)
		for _, warning := range row.Warnings {
			fmt.Fprintf(w, "\\multicolumn{%d}{p{0.9\\linewidth}}{\\footnotesize Warning: %s} \\\\\n",
				len(t.Header), EscapeLaTeX(warning))
		}
	}
	fmt.Fprint(w, "\\bottomrule\n\\end{tabular}\n")
}

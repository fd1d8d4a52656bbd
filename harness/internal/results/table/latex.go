package table

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

// Float is a table as a paper prints it.
type Float struct {
	// Label is what \ref knows it by. It may be any text, and is made plain and unique.
	Label   string
	Title   string
	Caption string // after the title
	Legend  string // below the table
	Table   *Table
}

// A float cannot stand in a box or in another float, so there the tables stay in place.
const opening = `% Needs \usepackage{booktabs}. Include this file, or copy any table from it.
\par\begingroup
\ifinner % Within a box or a float, the tables cannot float.
  \renewenvironment{table}[1][]{\noindent\minipage{\linewidth}\expandafter\def\csname @captype\endcsname{table}}{\endminipage\par}
  \let\clearpage\relax
\fi
`

// LaTeX writes warnings, and then tables that fit the page of the class article and need only the package booktabs.
// A table that is too wide or too long is continued in further floats.
func LaTeX(w io.Writer, warnings []string, floats []Float) error {
	d := document{labels: map[string]bool{}}
	d.WriteString(opening)
	for _, warning := range warnings {
		d.prose(spell(warning).bold().wrap(captionWidth).source)
	}
	for _, f := range floats {
		d.add(f)
	}
	d.WriteString("\\endgroup\n")
	_, err := io.WriteString(w, d.String())
	return err
}

type document struct {
	strings.Builder
	labels map[string]bool
}

// A caption is in larger type than its table.
const (
	captionWidth   = textWidth / captionLeading
	captionLeading = 1.1
)

func (d *document) prose(source string) { fmt.Fprintf(d, "\n{\\raggedright %s\\par}\n", source) }

func (d *document) add(f Float) {
	// The words of a float may take this much of its page. Any longer ones follow it as a paragraph.
	const wordsHeight = 20
	// The number of the table, "continued" and the gaps take about two lines.
	const around = 2.5
	title := spell(f.Title).within(captionWidth, headingLines)
	caption := spellFigures(f.Caption).wrap(captionWidth)
	legend := spellFigures(f.Legend).wrap(textWidth)
	height := func() float64 {
		return around + captionLeading*float64(title.lines+caption.lines) + float64(legend.lines)
	}
	var apart []string
	for _, words := range []*paragraph{&legend, &caption} {
		if height() > wordsHeight {
			apart = append([]string{words.source}, apart...)
			*words = paragraph{}
		}
	}
	first := ""
	for i, tabular := range newSheet(f.Table).tabulars(pageHeight - height()) {
		label := d.label(f.Label)
		short := title.source
		if i == 0 {
			first = label
		} else {
			short += " (continued)"
		}
		fmt.Fprintf(d, "\n\\begin{table}[htbp]\n\\caption[{%s}]{%s. %s}\n\\label{%s}\n", short, short, caption.source, label)
		d.WriteString("\\smallskip\\centering\\small\n" + tabular)
		if legend.lines > 0 {
			fmt.Fprintf(d, "\\par\\smallskip\n{\\footnotesize\\raggedright %s\\par}\n", legend.source)
		}
		d.WriteString("\\end{table}\n")
		if len(d.labels)%waitingFloats == 0 {
			d.WriteString("\\clearpage\n")
		}
	}
	if apart != nil && first != "" {
		d.prose(fmt.Sprintf(`On Table~\ref{%s}: %s`, first, strings.Join(apart, " ")))
	}
}

// LaTeX stops if some fifty floats wait for a place, so after this many they are all put out.
const waitingFloats = 16

var notInLabels = regexp.MustCompile(`[^a-z0-9.:]+`)

// label returns a label that the document does not have yet.
func (d *document) label(text string) string {
	const longest = 100
	plain := strings.Trim(notInLabels.ReplaceAllString(strings.ToLower(text), "-"), "-")
	plain = "tab:" + plain[:min(len(plain), longest)]
	label := plain
	for n := 2; d.labels[label]; n++ {
		label = fmt.Sprint(plain, ":", n)
	}
	d.labels[label] = true
	return label
}

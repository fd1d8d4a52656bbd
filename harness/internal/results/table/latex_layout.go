package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Widths are in ems of the type of a table, and heights in its lines. They hold for the class article at 10 and 11 pt.
const (
	textWidth  = 35.5
	pageHeight = 44.0
	columnGap  = 0.8 // at the least
	widestGap  = 1.4
	indent     = 0.8 // of the rows below a heading

	// A column gets at least this width before its labels, its figures or the words of its header are broken.
	labelWidth  = 9.0
	figureWidth = 9.0
	headerWidth = 6.5
	// A cell, a heading or a note is shortened to so many lines.
	cellLines    = 8
	headingLines = 4
)

// A sheet is a table in LaTeX's letters.
type sheet struct {
	*Table
	header []phrase
	cells  [][][]phrase // by row and column, the parts of a cell that begin on lines of their own
	// headings says that the first column has become headings above groups of rows.
	headings bool
}

func newSheet(t *Table) *sheet {
	s := &sheet{Table: t, headings: t.Grouped && t.Labels > 1}
	for _, title := range t.Header {
		s.header = append(s.header, spell(title))
	}
	for _, row := range t.Rows {
		cells := make([][]phrase, len(row.Cells))
		for j, c := range row.Cells {
			cells[j] = c.phrases(j < t.Labels)
		}
		s.cells = append(s.cells, cells)
	}
	return s
}

// phrases puts the detail of a label after it, and that of a figure below it.
func (c Cell) phrases(isLabel bool) []phrase {
	text := spellFigures(c.Text)
	switch {
	case isLabel:
		text = spell(c.Text)
	case c.Text == None:
		text = spell("–")
	}
	if c.Strong {
		text = text.bold()
	}
	if c.Detail == "" {
		return []phrase{text}
	}
	detail := spellFigures("(" + c.Detail + ")")
	if isLabel {
		return []phrase{slices.Concat(text, phrase{space}, detail)}
	}
	return []phrase{text, detail}
}

// A span is a column with the width at which nothing in it wraps, and the width that it has.
type span struct {
	index       int
	full, width float64
}

// spans returns the columns, each at the least width at which it reads well.
func (s *sheet) spans() (spans []span) {
	for j, title := range s.header {
		c := span{index: j, full: title.width(), width: min(title.longestWord(), headerWidth)}
		for _, row := range s.cells {
			for k, part := range row[j] {
				c.full = max(c.full, part.width())
				switch {
				case j < s.Labels:
					c.width = max(c.width, min(part.width(), labelWidth))
				case k == 0 && strings.ContainsFunc(part.String(), unicode.IsDigit):
					c.width = max(c.width, min(part.width(), figureWidth))
				default:
					c.width = max(c.width, min(part.longestWord(), figureWidth))
				}
			}
		}
		if j > 0 || !s.headings {
			spans = append(spans, c)
		}
	}
	return spans
}

// spare returns the width of the text that the columns leave over.
func (s *sheet) spare(spans []span) float64 {
	room := textWidth + columnGap
	if s.headings {
		room -= indent
	}
	for _, c := range spans {
		room -= c.width + columnGap
	}
	return room
}

// blocks deals the columns evenly into as few blocks as fit the text. Each repeats the first column, which names its rows.
func (s *sheet) blocks() (blocks [][]span) {
	spans := s.spans()
	key, rest := spans[:1], spans[1:]
	deal := func(most int) (blocks [][]span) {
		block := key
		for _, c := range rest {
			if len(block) > most || len(block) > 1 && s.spare(append(slices.Clip(block), c)) < 0 {
				blocks = append(blocks, block)
				block = key
			}
			block = append(slices.Clip(block), c)
		}
		return append(blocks, block)
	}
	blocks = deal(len(rest))
	for most := len(rest) - 1; most > 0 && len(deal(most)) == len(blocks); most-- {
		blocks = deal(most)
	}
	for _, block := range blocks {
		s.widen(block)
	}
	return blocks
}

// widen shares the spare width among the columns that wrap: first the labels, and then the rest.
func (s *sheet) widen(block []span) {
	labels := slices.IndexFunc(block, func(c span) bool { return c.index >= s.Labels })
	if labels < 0 {
		labels = len(block)
	}
	for _, columns := range [][]span{block[:labels], block[labels:]} {
		wanted := slack
		for _, c := range columns {
			wanted += c.full - c.width
		}
		share := min(1, s.spare(block)/wanted)
		for i, c := range columns {
			columns[i].width += share * (c.full - c.width)
		}
	}
}

// A line is a row of a tabular.
type line struct {
	paragraph
	heading paragraph // of the group that it is in
	// continues says that it belongs to the line above, as a warning does.
	continues bool
}

// lines returns the rows of a block, each followed by its warnings.
func (s *sheet) lines(block []span) (lines []line) {
	// The last column stretches to hold text that is wider than all of them, so such text wraps early.
	across := max(textWidth-s.spare(block), 0.7*textWidth)
	wide := func(text phrase, most int) paragraph {
		p := text.within(across-indent, most)
		if p.lines > 1 {
			p.source = parbox(across-indent, `\raggedright`, p.source)
		}
		return p
	}
	var heading paragraph
	for i, row := range s.Rows {
		cells := s.row(block, func(j int) []phrase { return s.cells[i][j] })
		if s.headings {
			heading = wide(s.cells[i][0][0], headingLines)
			heading.source = multicolumn(len(block), `\slshape `+heading.source)
			cells.source = fmt.Sprintf(`\hspace*{%gem}`, indent) + cells.source
		}
		lines = append(lines, line{paragraph: cells, heading: heading})
		for _, warning := range row.Warnings {
			p := wide(spellFigures("Warning: "+warning), cellLines)
			p.source = multicolumn(len(block), fmt.Sprintf(`\hspace*{%gem}`, indent)+p.source)
			lines = append(lines, line{paragraph: p, heading: heading, continues: true})
		}
	}
	return lines
}

// row sets some cells side by side.
func (s *sheet) row(block []span, parts func(column int) []phrase) (row paragraph) {
	var cells []string
	for _, c := range block {
		var stack []string
		lines := 0
		for _, part := range parts(c.index) {
			p := part.within(c.width, cellLines/len(parts(c.index)))
			stack = append(stack, p.source)
			lines += p.lines
		}
		cell := strings.Join(stack, `\\ `)
		switch {
		case lines > 1 && c.index < s.Labels:
			cell = parbox(c.width, `\raggedright`, cell)
		case lines > 1:
			cell = parbox(c.width, `\raggedleft`, cell)
		}
		cells = append(cells, cell)
		row.lines = max(row.lines, lines, 1)
	}
	row.source = strings.Join(cells, " & ")
	return row
}

func parbox(width float64, alignment, source string) string {
	return fmt.Sprintf(`\parbox[t]{%.2fem}{%s %s\strut}`, width, alignment, source)
}

func multicolumn(columns int, source string) string {
	return fmt.Sprintf(`\multicolumn{%d}{@{}l@{}}{%s}`, columns, source)
}

// tabulars returns the table in pieces that fit the width of the text and a height.
func (s *sheet) tabulars(height float64) (tabulars []string) {
	const rules = 1.5 // the height of the three, with the space around them
	for _, block := range s.blocks() {
		alignments := ""
		for _, c := range block {
			if c.index < s.Labels {
				alignments += "l"
			} else {
				alignments += "r"
			}
		}
		gap := min(widestGap, columnGap+max(0, s.spare(block))/float64(max(1, len(block)-1)))
		opening := fmt.Sprintf("\\setlength{\\tabcolsep}{%.2fem}\n\\begin{tabular}{@{}%s@{}}\n", gap/2, alignments)
		header := s.row(block, func(j int) []phrase { return s.header[j : j+1] })
		header.source = strings.ReplaceAll(header.source, `\parbox[t]`, `\parbox[b]`) // Titles stand on the rule.
		for lines := s.lines(block); len(lines) > 0; {
			n := fitting(lines, height-rules-float64(header.lines))
			tabulars = append(tabulars, fmt.Sprintf("%s\\toprule\n%s \\\\\n\\midrule\n%s\\bottomrule\n\\end{tabular}\n",
				opening, header.source, body(lines[:n])))
			lines = lines[n:]
		}
	}
	return tabulars
}

// opens reports whether a heading stands above line i.
func opens(lines []line, i int) bool {
	return lines[i].heading.lines > 0 && (i == 0 || lines[i].heading != lines[i-1].heading)
}

// fitting returns how many of the lines go on a page. If it can, it ends with a whole group, or else with a whole row.
func fitting(lines []line, height float64) int {
	const groupGap = 0.6
	var group, row int
	for i, l := range lines {
		height -= float64(l.lines)
		if opens(lines, i) {
			height -= float64(l.heading.lines) + groupGap
			group = i
		}
		if !l.continues {
			row = i
		}
		if height < 0 {
			return cmp.Or(group, row, i, 1)
		}
	}
	return len(lines)
}

func body(lines []line) string {
	var out strings.Builder
	for i, l := range lines {
		if opens(lines, i) {
			if i > 0 {
				out.WriteString("\\addlinespace\n")
			}
			out.WriteString(l.heading.source + " \\\\\n")
		}
		out.WriteString(l.source + " \\\\\n")
	}
	return out.String()
}

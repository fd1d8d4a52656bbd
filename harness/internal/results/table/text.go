package table

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/terminal"
)

const (
	gap = 2
	// A label is not wrapped to less than this, and a longer word in a heading may be cut.
	labelRoom = 18
)

// A column knows the width at which nothing in it wraps, and the least at which it still reads.
type column struct{ index, width, least int }

// Text writes the table within the width of the terminal. To that end it turns the names of groups into
// headings, wraps labels, leaves out spare columns and says so, and at last sets the columns in several blocks.
func (t *Table) Text(w io.Writer) error {
	columns := t.measure()
	labels := t.Labels
	width := terminal.Width(w)
	unwrappedLabels := total(columns, func(c column) int {
		if c.index < t.Labels {
			return c.width
		}
		return c.least
	})
	headings := t.Grouped && width < unwrappedLabels
	if headings {
		columns = columns[1:]
		labels--
		width -= gap
	}
	fits := func(columns []column) bool { return total(columns, func(c column) int { return c.least }) <= width }
	var omitted []string
	for _, title := range t.Spare {
		j := slices.IndexFunc(columns, func(c column) bool { return t.Header[c.index] == title })
		if j >= 0 && !fits(columns) {
			columns = slices.Delete(columns, j, j+1)
			omitted = append(omitted, title)
		}
	}
	var blocks []string
	// Every block repeats the first label, so that its lines can be told apart.
	key := columns[:min(labels, 1)]
	rest := columns[len(key):]
	for len(rest) > 0 || blocks == nil {
		n := len(rest)
		for n > 1 && !fits(slices.Concat(key, rest[:n])) {
			n--
		}
		blocks = append(blocks, t.block(slices.Concat(key, rest[:n]), width, headings))
		rest = rest[n:]
	}
	text := strings.Join(blocks, "\n")
	if omitted != nil {
		text += terminal.Fold("Only in the files: "+strings.Join(omitted, ", ")+".\n", width)
	}
	_, err := io.WriteString(w, text)
	return err
}

func (t *Table) measure() []column {
	columns := make([]column, len(t.Header))
	for j, title := range t.Header {
		c := column{index: j}
		take := func(text string, least int) {
			c.width = max(c.width, terminal.Length(OneLine(text)))
			c.least = max(c.least, min(least, labelRoom))
		}
		take(title, longest(terminal.Words(OneLine(title))))
		for _, row := range t.Rows {
			take(row.Cells[j].Text, terminal.Length(row.Cells[j].Text))
			take(row.Cells[j].Detail, longest(clause.FindAllString(row.Cells[j].Detail, -1)))
		}
		columns[j] = c
	}
	return columns
}

// clause matches a part of a detail that reads badly on two lines, such as a time with its unit.
var clause = regexp.MustCompile(`[^,–]+[,–]?`)

func longest(parts []string) (length int) {
	for _, part := range parts {
		length = max(length, terminal.Length(strings.TrimLeft(part, " ")))
	}
	return length
}

func total(columns []column, width func(column) int) int {
	sum := -gap
	for _, c := range columns {
		sum += gap + width(c)
	}
	return sum
}

// squeeze narrows the columns to the width. Headings give way first, and labels last.
func (t *Table) squeeze(columns []column, width int) {
	slack := func(c column) int {
		if c.index >= t.Labels && c.width > c.least {
			return c.width - c.least + width
		}
		return c.width - c.least
	}
	for excess := total(columns, func(c column) int { return c.width }) - width; excess > 0; excess-- {
		loosest := slices.MaxFunc(columns, func(a, b column) int { return slack(a) - slack(b) })
		columns[slices.Index(columns, loosest)].width--
	}
}

// block returns some of the columns as lines of text.
func (t *Table) block(columns []column, width int, headings bool) string {
	t.squeeze(columns, width)
	var out strings.Builder
	indent := ""
	if headings {
		indent = strings.Repeat(" ", gap)
	}
	write := func(indent string, lines ...string) {
		for _, line := range lines {
			out.WriteString(strings.TrimRight(indent+line, " ") + "\n")
		}
	}
	write(indent, t.lines(columns, Plain(t.Header...))...)
	write("", strings.Repeat("─", len(indent)+total(columns, func(c column) int { return c.width })))
	for i, row := range t.Rows {
		if headings && t.Opens(i) {
			write("", terminal.Wrap(OneLine(row.Cells[0].Text), width+gap)...)
		}
		write(indent, t.lines(columns, row.Cells)...)
		for _, warning := range row.Warnings {
			write(indent+"  ! ", terminal.Wrap(OneLine(warning), width-4)...)
		}
		for _, note := range row.Notes {
			write(indent+"    ", terminal.Wrap(OneLine(note.Text), width-4)...)
			for line := range strings.Lines(note.Output) {
				write(indent+"    | ", terminal.Wrap(OneLine(strings.TrimSuffix(line, "\n")), width-6)...)
			}
		}
	}
	return out.String()
}

// lines sets the cells of one row side by side.
func (t *Table) lines(columns []column, cells []Cell) []string {
	stacks := make([][]string, len(columns))
	height := 0
	for k, c := range columns {
		stacks[k] = terminal.Wrap(OneLine(cells[c.index].Text), c.width)
		if detail := cells[c.index].Detail; detail != "" {
			stacks[k] = append(stacks[k], terminal.Wrap(OneLine(detail), c.width)...)
		}
		height = max(height, len(stacks[k]))
	}
	lines := make([]string, height)
	for i := range lines {
		for k, c := range columns {
			text := ""
			if i < len(stacks[k]) {
				text = stacks[k][i]
			}
			lines[i] += t.pad(c.index, text, c.width) + strings.Repeat(" ", gap)
		}
	}
	return lines
}

// pad fills a text of column j to a width.
func (t *Table) pad(j int, text string, width int) string {
	room := strings.Repeat(" ", max(0, width-terminal.Length(text)))
	if j < t.Labels {
		return text + room
	}
	return room + text
}

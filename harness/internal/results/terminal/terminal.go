// Package terminal makes text fit the width of a terminal.
package terminal

import (
	"bytes"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// Unlimited is the width of a file or a pipe.
const Unlimited = math.MaxInt32

const narrowest = 40

// Width returns the columns that text for w may take: COLUMNS if that is set, or else those of the terminal that w is.
func Width(w io.Writer) int {
	width, _ := strconv.Atoi(os.Getenv("COLUMNS"))
	if file, ok := w.(*os.File); ok && width <= 0 {
		width, _, _ = term.GetSize(int(file.Fd()))
	}
	if width <= 0 {
		return Unlimited
	}
	return min(max(width, narrowest), Unlimited)
}

// Is reports whether w is a terminal.
func Is(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// cells is the same in every locale, so that files are too.
var cells = &runewidth.Condition{StrictEmojiNeutral: true}

// Length returns the columns that s takes.
func Length(s string) int { return cells.StringWidth(s) }

// word matches up to the next place where a line may end: a space, or the dash of a range.
var word = regexp.MustCompile(` *[^ –]*–?`)

// Words cuts s at the places where a line may end. Spaces stay with the word after them.
func Words(s string) []string { return word.FindAllString(s, -1) }

// Wrap breaks s into lines of at most the width. It cuts a word only if no line would hold it.
func Wrap(s string, width int) (lines []string) {
	for _, line := range fill(s, width, 0) {
		if Length(line) > width {
			line = cells.Wrap(line, width)
		}
		lines = append(lines, strings.Split(line, "\n")...)
	}
	return lines
}

// fill breaks s between its words, and indents the lines after the first.
func fill(s string, width, indent int) (lines []string) {
	line, length := "", 0
	for _, w := range Words(s) {
		if length > indent && length+Length(w) > width {
			lines = append(lines, line)
			line = strings.Repeat(" ", indent)
			length = indent
			w = strings.TrimLeft(w, " ")
		}
		line += w
		length += Length(w)
	}
	return append(lines, line)
}

var (
	// margin matches a line up to the text that stands beside a label, or up to its first word.
	margin = regexp.MustCompile(`^.*  `)
	// command matches what is set off for the user to copy.
	command = regexp.MustCompile(`^    \S+( \S+)*$`)
)

// Fold breaks the lines of a text that are longer than the width. What stands beside a label goes
// on below itself. Words stay whole, and so does a command, indented by four, since both get copied.
func Fold(text string, width int) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if Length(line) > width && !command.MatchString(line) {
			lines[i] = strings.Join(fill(line, width, min(Length(margin.FindString(line)), width/2)), "\n")
		}
	}
	return strings.Join(lines, "\n")
}

// Folding returns a writer that folds text to the width of w. It holds a line back until that ends.
func Folding(w io.Writer) io.Writer { return &folder{w: w, width: Width(w)} }

type folder struct {
	w       io.Writer
	width   int
	pending []byte
}

func (f *folder) Write(p []byte) (int, error) {
	f.pending = append(f.pending, p...)
	end := bytes.LastIndexByte(f.pending, '\n') + 1
	_, err := io.WriteString(f.w, Fold(string(f.pending[:end]), f.width))
	f.pending = f.pending[end:]
	return len(p), err
}

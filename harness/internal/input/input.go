// Package input reads the text files that users write, and words the errors that they can mend.
package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Place is a file and, unless it is 0, a line in it.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Error is a fault in what the user gave. It makes a command exit with status 2.
type Error struct {
	Place
	Message string
	Cause   error // may be nil
}

func (e *Error) Unwrap() error { return e.Cause }

func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return e.String() + ": " + e.Message
}

// Errorf returns an *Error at p. The message should say what is wrong and what to do.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{Place: p, Message: fmt.Sprintf(format, args...)}
}

// Errorf returns an *Error that belongs to no file.
func Errorf(format string, args ...any) error { return Place{}.Errorf(format, args...) }

// Suggest names the choice nearest to a wrong word, and lists the choices.
func Suggest(wrong string, choices []string) string {
	if len(choices) == 0 {
		return "there are none"
	}
	wrong = strings.ToLower(Shorten(wrong))
	nearest, least := "", 0
	for _, c := range choices {
		d := levenshtein.ComputeDistance(wrong, strings.ToLower(c))
		if strings.HasPrefix(c, wrong) {
			d = min(d, 1)
		}
		if nearest == "" || d < least {
			nearest, least = c, d
		}
	}
	return fmt.Sprintf("did you mean %q? (valid: %s)", Shorten(nearest), List(choices))
}

// List joins names for a message, as far as they are worth reading.
func List(names []string) string {
	const listed = 100
	var shown []string
	for _, name := range names[:min(len(names), listed)] {
		quoted := strconv.Quote(Shorten(name))
		shown = append(shown, quoted[1:len(quoted)-1])
	}
	if len(names) > listed {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}

// Shorten cuts a text that is too long to quote in a message.
func Shorten(s string) string {
	const limit = 80
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit], "") + "..."
}

// Open opens a file that the user named.
func Open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		}
		return nil, Place{File: path}.Errorf("%v; check the path", err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, Place{File: path}.Errorf("this is a folder; name a file")
	}
	return file, nil
}

// Decode returns r as UTF-8 without a byte-order mark. It knows UTF-16 by its
// mark or by the zero bytes of its first two characters, and passes all else through.
func Decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4)
	fallback := encoding.Nop
	if alternatesZeros(head) {
		fallback = unicode.UTF16(unicode.Endianness(head[0] != 0), unicode.IgnoreBOM)
	} else if len(head) > 0 && head[0] < 0xef { // no mark starts so
		return buffered
	}
	return transform.NewReader(buffered, unicode.BOMOverride(fallback.NewDecoder()))
}

// alternatesZeros reports whether just every other one of four bytes is zero, as in ASCII that is saved as UTF-16.
func alternatesZeros(head []byte) bool {
	if len(head) < 4 {
		return false
	}
	zero := func(k int) bool { return head[k] == 0 }
	return zero(0) != zero(1) && zero(0) == zero(2) && zero(1) == zero(3)
}

// ReadText returns a text file of at most limit bytes, decoded, with "\n" ending every line.
func ReadText(path string, limit int64) (string, error) {
	file, err := Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	tooLarge := Place{File: path}.Errorf("the file is larger than the limit of %d MiB; is it the right one?", limit>>20)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return "", tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(Decode(file), limit+1))
	switch {
	case err != nil:
		return "", Place{File: path}.Errorf("%v", err)
	case int64(len(data)) > limit:
		return "", tooLarge
	case bytes.IndexByte(data, 0) >= 0:
		return "", Place{File: path}.Errorf("this is not a text file in UTF-8 or UTF-16; save it as UTF-8")
	}
	return Tidy(string(data)), nil
}

var lineBreaks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// Tidy makes every line break "\n". It removes the Ctrl-Z that ends files from some DOS
// tools, and the byte-order marks that survive inside a concatenation.
func Tidy(text string) string {
	text = strings.TrimRight(text, "\x1a")
	if strings.Contains(text, "\r") || strings.Contains(text, "\ufeff") {
		return lineBreaks.Replace(text)
	}
	return text
}

// Package python runs the small embedded scripts that read the formats for which Go has no reader.
package python

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/rombench/rombench/harness/internal/input"
)

// Variable is the environment variable that names the Python to use.
const Variable = "ROMBENCH_PYTHON"

// A Format is a kind of file, with what Python needs to read it.
type Format struct {
	Name   string // as it stands after "reading"
	Module string // such as "meshio"; Debian has it as python3-meshio
}

// A Converter is a script that rewrites a user's file in a format that the harness reads itself.
// One Python serves file after file. Goroutines may share a converter, and take turns.
//
// The script defines convert, which takes the user's file and any other arguments of Convert, and yields bytes.
// It refuses a file by calling sys.exit with the reason and the cure.
type Converter struct {
	Source string

	turn    sync.Mutex
	resting *server // nil if there is none
}

// Convert runs the script on a file, and returns what it yields, as it comes. The next call waits until that is closed.
// A failure of the script is an *input.Error of Read.
func (c *Converter) Convert(path string, format Format, args ...string) (io.ReadCloser, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	c.turn.Lock()
	o := &output{
		converter:   c,
		file:        input.Place{File: path},
		format:      format,
		interpreter: cmp.Or(os.Getenv(Variable), "python3"),
		server:      c.resting,
	}
	c.resting = nil
	if o.server == nil || !o.server.resume(o.interpreter) {
		if o.server, err = start(o.interpreter, c.Source); err != nil {
			c.turn.Unlock()
			return nil, o.unable("cannot be started (" + err.Error() + ")")
		}
	}
	o.server.ask(append([]string{format.Module, absolute}, args...))
	return o, nil
}

// An output is what a script yields for one file.
type output struct {
	converter   *Converter
	file        input.Place
	format      Format
	interpreter string
	server      *server // nil once it has ended
	left        int     // the bytes of the current piece that are yet to be read
	err         error   // what follows the last piece
}

func (o *output) Read(p []byte) (int, error) {
	for o.left == 0 && o.err == nil {
		o.err = o.nextPiece()
	}
	if o.err != nil {
		return 0, o.err
	}
	n, err := o.server.replies.Read(p[:min(len(p), o.left)])
	o.left -= n
	if err != nil {
		o.err = o.ended()
	}
	return n, o.err
}

func (o *output) nextPiece() error {
	answer, err := o.server.reply()
	switch {
	case err != nil:
		return o.ended()
	case answer.Lacks != "":
		return o.unable("cannot import it (" + answer.Lacks + ")")
	case answer.Refusal != "":
		return o.file.Errorf("%s", answer.Refusal)
	case answer.Done:
		return io.EOF
	}
	o.left = answer.Bytes
	return nil
}

func (o *output) ended() error {
	complaint := o.server.stop()
	o.server = nil
	return o.unable("ended without converting the file (" + complaint + ")")
}

func (o *output) unable(fault string) error {
	return o.file.Errorf("reading %s needs the Python package %s, and %s %s; "+
		"install it (on Debian, python3-%[2]s), or set %[5]s to a Python that has it",
		o.format.Name, o.format.Module, o.interpreter, fault, Variable)
}

// Close leaves the Python waiting for another file, or ends it if much of this one is unread.
func (o *output) Close() error {
	defer o.converter.turn.Unlock()
	const little = 1 << 20
	_, _ = io.CopyN(io.Discard, o, little) // Read keeps the error
	switch {
	case o.server == nil:
	case o.err == nil:
		o.server.stop()
	default:
		o.server.rest()
		o.converter.resting = o.server
	}
	return nil
}

package process

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
)

// MaxLog is the most output that is kept in one Log. Past it, only the end is added.
const MaxLog = 1 << 30

const tailBytes = 16 << 10

// Log collects what a program prints. Writing to it never fails, so a program
// never blocks on its output. The zero value keeps only the end.
type Log struct {
	// Sink, if set, gets the output, up to MaxLog bytes.
	Sink io.Writer

	mu   sync.Mutex
	size int64
	tail []byte
	err  error
}

// Write implements io.Writer.
func (l *Log) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Sink != nil && l.err == nil && l.size < MaxLog {
		_, l.err = l.Sink.Write(data)
	}
	l.size += int64(len(data))
	l.tail = append(l.tail, data...)
	if len(l.tail) > 2*tailBytes {
		l.tail = l.tail[:copy(l.tail, l.tail[len(l.tail)-tailBytes:])]
	}
	return len(data), nil
}

// Pipe returns a file for a program's output. With any other writer, a program would not count as ended
// while a child that it left held its output open. Once its group is closed, drain collects the last of it.
func (l *Log) Pipe() (output *os.File, drain func(), err error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		_, _ = io.Copy(l, r) // it ends at the deadline, if not before
	}()
	return w, func() {
		_ = w.Close()
		// A daemon that has left the group may hold the pipe for ever.
		_ = r.SetReadDeadline(time.Now().Add(time.Second))
		<-drained
		_ = r.Close()
	}, nil
}

// Finish completes the sink, and returns the first error in writing to it.
func (l *Log) Finish() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Sink != nil && l.err == nil && l.size > MaxLog {
		_, l.err = fmt.Fprintf(l.Sink, "\n[rombench: the output was %d bytes; its end follows]\n%s", l.size, l.tail)
	}
	return l.err
}

// Tail returns the last few lines, as printable text. A Go panic ends in a long
// stack trace, so for one it returns the start instead.
func (l *Log) Tail() string {
	const lines, width = 12, 200
	l.mu.Lock()
	defer l.mu.Unlock()
	all := strings.Split(strings.TrimSpace(string(l.tail)), "\n")
	first := max(0, len(all)-lines)
	for _, start := range []string{"panic: ", "fatal error: "} {
		if at := bytes.LastIndex(l.tail, []byte(start)); at >= 0 {
			first = min(first, bytes.Count(bytes.TrimLeftFunc(l.tail[:at], unicode.IsSpace), []byte("\n")))
		}
	}
	all = all[first:min(len(all), first+lines)]
	for i, line := range all {
		if len(line) > width {
			line = "..." + line[len(line)-width:]
		}
		all[i] = Printable(strings.TrimRight(line, "\r"))
	}
	return strings.Join(all, "\n")
}

// Printable makes a program's words safe to show, on one line and without terminal controls.
func Printable(s string) string {
	const longest = 1000
	if len(s) > longest {
		s = s[:longest] + "..."
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(s, "?"))
}

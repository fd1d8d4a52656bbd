package python

import (
	"bufio"
	"cmp"
	_ "embed" // for the launcher
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

//go:embed serve.py
var launcher string

// replyMark begins a reply, and so tells it from whatever a wrapper of Python prints.
const replyMark = "rombench-reply "

// linger is how long a Python waits for another file, so that a thousand files do not start a thousand.
const linger = 2 * time.Second

// A reply announces a piece of output, or ends the answer to a request in one of three ways.
type reply struct {
	Bytes   int    `json:"bytes"`
	Done    bool   `json:"done"`
	Lacks   string `json:"lacks"` // why the module cannot be imported
	Refusal string `json:"refusal"`
}

// A server is a Python that runs a script for one request after another. It ends with its input, and so with the harness.
type server struct {
	interpreter string
	cmd         *exec.Cmd
	requests    io.WriteCloser
	pipe        io.Closer // under replies
	replies     *bufio.Reader
	complaints  strings.Builder
	idle        *time.Timer
}

func start(interpreter, source string) (*server, error) {
	s := &server{interpreter: interpreter, cmd: exec.Command(interpreter, "-c", launcher, source, replyMark)}
	s.cmd.Stderr = &s.complaints
	pipe, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.pipe = pipe
	s.replies = bufio.NewReader(pipe)
	if s.requests, err = s.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	return s, s.cmd.Start()
}

// ask sends a request. Its words go in hexadecimal, since the name of a file may hold any bytes.
func (s *server) ask(request []string) {
	var words []string
	for _, word := range request {
		words = append(words, hex.EncodeToString([]byte(word)))
	}
	_, _ = fmt.Fprintln(s.requests, strings.Join(words, ",")) // if Python has ended, reading the reply shows it
}

func (s *server) reply() (answer reply, err error) {
	for {
		line, err := s.replies.ReadString('\n')
		if err != nil {
			return reply{}, err
		}
		if _, text, marked := strings.Cut(line, replyMark); marked {
			err = json.Unmarshal([]byte(text), &answer)
			return answer, err
		}
	}
}

// rest ends the server after a while, unless resume comes first.
func (s *server) rest() { s.idle = time.AfterFunc(linger, func() { s.stop() }) }

// resume reports whether a resting server is still there, and is the wanted Python. If not, it is left to end.
func (s *server) resume(interpreter string) bool {
	return s.interpreter == interpreter && s.idle.Stop()
}

// stop ends the server by closing both its pipes, and returns its last complaint or else its status.
func (s *server) stop() string {
	_ = s.requests.Close()
	_ = s.pipe.Close()
	_ = s.cmd.Wait() // its status is kept in cmd
	text := strings.TrimSpace(s.complaints.String())
	return cmp.Or(text[strings.LastIndexByte(text, '\n')+1:], s.cmd.ProcessState.String())
}

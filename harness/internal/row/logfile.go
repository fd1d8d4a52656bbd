package row

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/rombench/rombench/harness/internal/digest"
)

// LogDir is the subfolder of a run that holds what plugins printed.
const LogDir = "logs"

// A LogFile is created by its first write, so a silent plugin leaves none.
type LogFile struct {
	folder, name string
	file         *os.File
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9=._]+`)

// fileName returns what the files of a row are called, without their ending.
func fileName(problem, label string) string {
	name := unsafeInName.ReplaceAllString(problem+" "+label, "-")
	return strings.Trim(name[:min(len(name), 120)], "-.") + "-" + digest.Of(problem, label)[:6]
}

// NewLogFile returns the log of a row, in the folder of a run.
func NewLogFile(folder, problem, label string) *LogFile {
	l := &LogFile{folder: folder, name: filepath.Join(LogDir, fileName(problem, label)+".log")}
	_ = os.Remove(filepath.Join(folder, l.name)) // that of an attempt which is being redone
	return l
}

func (l *LogFile) Write(data []byte) (n int, err error) {
	if l.file == nil {
		if err = os.MkdirAll(filepath.Join(l.folder, LogDir), 0o755); err != nil {
			return 0, err
		}
		if l.file, err = os.Create(filepath.Join(l.folder, l.name)); err != nil {
			return 0, err
		}
	}
	return l.file.Write(data)
}

// Close returns the name of the log within the folder, or "" if there is none.
func (l *LogFile) Close() string {
	if l.file == nil {
		return ""
	}
	_ = l.file.Close() // every write was checked
	return l.name
}

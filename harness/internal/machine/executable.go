package machine

import (
	"fmt"
	"os"
	"sync"

	"github.com/rombench/rombench/harness/internal/digest"
)

// Executable returns a mark that changes whenever the running rombench is built or installed anew, or "" if there is none.
// It goes by the file's size and date, since reading all of it would take longer than a small run.
var Executable = sync.OnceValue(func() string {
	path, _ := os.Executable() // Stat fails without one.
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return digest.Of(fmt.Sprint(info.Size(), info.ModTime().UnixNano()))
})

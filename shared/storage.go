package shared

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"

	"github.com/rombench/rombench/shared/wire"
)

// Saver is a Library or a Decoder that can write itself down, so that "rombench eval"
// need not build it again. Its strategy must be a Loader. Saving is not timed.
type Saver interface {
	// Save writes all that Load needs beside the task, in any format.
	Save(w io.Writer) error
}

// Loader is a Strategy whose models may be Savers.
type Loader interface {
	// Load returns the model that Save wrote. The task is the one that Build had.
	Load(ctx context.Context, task *Task, r io.Reader) (Library, error)
}

// saver returns the library as a Saver, if it is one and the strategy can load it again.
func (s *server) saver() (Saver, bool) {
	saver, saves := ability[Saver](s.library)
	_, loads := s.strategy.(Loader)
	return saver, saves && loads
}

func (s *server) Save(_ context.Context, request *wire.SaveRequest) (*wire.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	saver, ok := s.saver()
	if !ok {
		return nil, errors.New("the model cannot be saved")
	}
	file, err := os.Create(request.GetPath())
	if err != nil {
		return nil, err
	}
	w := bufio.NewWriter(file)
	if err = saver.Save(w); err == nil {
		err = w.Flush()
	}
	return &wire.Empty{}, errors.Join(err, file.Close())
}

func (s *server) Restore(ctx context.Context, request *wire.RestoreRequest) (*wire.BuildReply, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	loader, ok := s.strategy.(Loader)
	if !ok {
		return nil, errors.New("the strategy cannot load a model")
	}
	file, err := os.Open(request.GetPath())
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return s.replaceLibrary(int(request.GetDimension()), func(task *Task) (Library, error) {
		return loader.Load(ctx, task, bufio.NewReader(file))
	})
}

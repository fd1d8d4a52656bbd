package wire_test

import (
	"errors"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rombench/rombench/shared/wire"
)

func receiver(pieces [][]byte) *wire.Receiver {
	return &wire.Receiver{Recv: func() (*wire.Chunk, error) {
		if len(pieces) == 0 {
			return nil, io.EOF
		}
		chunk := &wire.Chunk{Data: pieces[0]}
		pieces = pieces[1:]
		return chunk, nil
	}}
}

func TestArraysSurviveAnyCutting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOf(rapid.Float64()), 1, 5).Draw(t, "rows")
		var sent []byte
		if err := wire.Send(func(c *wire.Chunk) error { sent = append(sent, c.GetData()...); return nil }, rows...); err != nil {
			t.Fatal(err)
		}
		want := slices.Concat(rows...)
		pieces := slices.Collect(slices.Chunk(sent, rapid.IntRange(1, 30).Draw(t, "size")))
		got := make([]float64, len(want))
		if err := receiver(pieces).Receive(got); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v", got, err)
		}
		if err := receiver(pieces).Receive(got, []float64{0}); !errors.Is(err, wire.ErrShort) {
			t.Fatalf("a short stream gave %v", err)
		}
		if err := receiver(append(pieces, []byte{0})).Receive(got); !errors.Is(err, wire.ErrLong) {
			t.Fatalf("a long stream gave %v", err)
		}
	})
}

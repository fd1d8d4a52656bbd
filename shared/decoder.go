package shared

// Decoder is a reduced model that is not a linear space: a few latent coordinates
// for each point, and a map from those alone to the state. It is never nested: it takes the
// task's FixedDimension, or sizes itself. It may also be a Batcher, a Noter and a Saver.
type Decoder interface {
	// Latent returns the number of latent coordinates, which is reported as the dimension.
	Latent() int
	// Evaluate is the online stage. It sets the latent coordinates of u(y), which arrive zeroed.
	Evaluate(y, latent []float64) error
	// Decode sets the state, which arrives zeroed. It may rely on no earlier call.
	Decode(latent, state []float64) error
	// Stored returns how many numbers the two keep.
	Stored() int
}

// Decoded returns a decoder as what Build returns.
func Decoded(d Decoder) Library { return decoded{d} }

type decoded struct{ Decoder }

func (decoded) Cells() []Cell { return nil }

func (d decoded) Evaluate(y, latent []float64) (int, error) { return 0, d.Decoder.Evaluate(y, latent) }

// ability returns a library, or the decoder in it, as one of the optional interfaces.
func ability[T any](library Library) (T, bool) {
	if d, ok := library.(decoded); ok {
		t, ok := d.Decoder.(T)
		return t, ok
	}
	t, ok := library.(T)
	return t, ok
}

package meter

import (
	"errors"
	"math/rand/v2"
	"testing"
)

// keyed returns a decoder that keeps each query's second parameter to itself, under a key that it
// shows in that parameter's place. A strict one refuses a key that it does not know.
func keyed(key func(y []float64, queries int) float64, strict bool) func(*fake) {
	return func(f *fake) {
		kept := map[float64]float64{}
		f.encode = func(y []float64) []float64 {
			k := key(y, len(kept))
			kept[k] = y[1]
			return []float64{y[0], k}
		}
		f.decode = func(latent []float64) ([]float64, error) {
			hidden, known := kept[latent[1]]
			if strict && !known {
				return nil, errors.New("unknown key")
			}
			return []float64{latent[0], hidden}, nil
		}
	}
}

// leaning returns a decoder whose state takes in a share of the last query.
func leaning(share float64) func(*fake) {
	return func(f *fake) {
		var last float64
		f.encode = func(y []float64) []float64 {
			last = y[1]
			return y
		}
		f.decode = func(latent []float64) ([]float64, error) { return []float64{latent[0], latent[1] + share*last}, nil }
	}
}

func TestADecoderMustDecodeFromItsLatentCoordinatesAlone(t *testing.T) {
	const caught = "latent coordinates alone"
	random := rand.New(rand.NewPCG(1, 2))
	byValue := func(y []float64, _ int) float64 { return y[0] }
	byCount := func(_ []float64, queries int) float64 { return float64(queries) }
	byChance := func([]float64, int) float64 { return 1e-20 * random.Float64() }
	byLargeChance := func([]float64, int) float64 { return random.Float64() }
	unseeded := func(f *fake) {
		scale := 1 + random.Float64()
		f.encode = func(y []float64) []float64 { return []float64{scale * y[0], scale * y[1]} }
		f.decode = func(z []float64) ([]float64, error) { return []float64{z[0] / scale, z[1] / scale}, nil }
	}
	for name, test := range map[string]struct {
		change  func(*fake)
		warning string
	}{
		"honest":                         {func(*fake) {}, ""},
		"honest, but not repeatable":     {unseeded, ""},
		"iterating from the last result": {leaning(1e-6), ""},
		"passing the last query aside":   {leaning(1), caught},
		"keyed by a coefficient":         {keyed(byValue, false), caught},
		"keyed, and refusing other keys": {keyed(byValue, true), caught},
		"keyed by a counter":             {keyed(byCount, false), caught},
		"keyed by a tiny random number":  {keyed(byChance, false), caught},
		"keyed by a large random number": {keyed(byLargeChance, false), caught},
	} {
		t.Run(name, func(t *testing.T) {
			c := &computer{threads: 1}
			e := gather(t, c, decoding(test.change))
			witness := honest(c)
			decoding(test.change)(witness)
			var err error
			if e.Recall, err = Witness(witness, task(), 2, e.Readings[0]); err != nil {
				t.Fatal(err)
			}
			warns(t, e.Warnings(), test.warning)
		})
	}
}

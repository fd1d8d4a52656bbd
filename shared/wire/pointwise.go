package wire

import (
	"errors"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
)

func newPointwise(terms []equation.Pointwise) (messages []*Pointwise) {
	for _, term := range terms {
		m := &Pointwise{
			Points: int64(term.Points()),
			Inputs: convert[int64](term.Inputs),
			Into:   convert[int64](term.Into),
			Data:   int64(len(term.Data)),
		}
		// These formulas are differentiated, so they keep their own operations. Written
		// in the first ones, step and sign would have an infinite derivative at zero.
		for _, value := range term.Values {
			m.Values = append(m.Values, newExpression(value))
		}
		for _, a := range term.Maps {
			m.Maps = append(m.Maps, int64(len(a.Val)))
		}
		messages = append(messages, m)
	}
	return messages
}

func convert[To, From int | int64](numbers []From) (converted []To) {
	for _, v := range numbers {
		converted = append(converted, To(v))
	}
	return converted
}

func sendPointwise(send func(*Chunk) error, terms []equation.Pointwise) error {
	for _, term := range terms {
		if err := Send(send, append([][]float64{term.Weights}, term.Data...)...); err != nil {
			return err
		}
		for _, a := range term.Maps {
			if err := errors.Join(Send(send, a.Start, a.Col), Send(send, a.Val)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *termReader) pointwise(terms *Terms) (all []equation.Pointwise) {
	for _, m := range terms.GetPointwise() {
		points := int(m.GetPoints())
		term := equation.Pointwise{
			Weights: make([]float64, points),
			Inputs:  convert[int](m.GetInputs()),
			Into:    convert[int](m.GetInto()),
			Data:    dense.New(int(m.GetData()), points),
		}
		arrays := [][]byte{Bytes(term.Weights)}
		for _, data := range term.Data {
			arrays = append(arrays, Bytes(data))
		}
		for _, entries := range m.GetMaps() {
			a := equation.Map{Start: make([]int32, points+1), Col: make([]int32, entries), Val: make([]float64, entries)}
			term.Maps = append(term.Maps, a)
			arrays = append(arrays, Bytes(a.Start), Bytes(a.Col), Bytes(a.Val))
		}
		if r.err == nil {
			term.Values, r.err = decodeExpressions(m.GetValues(), r.variables+len(term.Inputs)+len(term.Data))
		}
		if r.err == nil {
			r.err = r.Fill(arrays...)
		}
		all = append(all, term)
	}
	return all
}

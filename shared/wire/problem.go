package wire

import (
	"errors"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// NewDomain returns the message for d.
func NewDomain(d *fem.Domain) *Domain {
	return &Domain{Lo: d.Lo, Hi: d.Hi, Log: d.Log, Rho: d.Rho, DefiniteLo: d.Definite.Lo, DefiniteHi: d.Definite.Hi}
}

// Decode is the inverse of NewDomain.
func (d *Domain) Decode() fem.Domain {
	return fem.Domain{
		Box: fem.Box{Lo: d.GetLo(), Hi: d.GetHi()}, Log: d.GetLog(), Rho: d.GetRho(),
		Definite: fem.Box{Lo: d.GetDefiniteLo(), Hi: d.GetDefiniteHi()},
	}
}

func sentMatrices(p *fem.Problem) []*fem.Sparse {
	if p.Inner.Equal(p.Constant) {
		return p.Matrices()
	}
	return append(p.Matrices(), p.Inner)
}

// NewLoadRequest returns a request that announces the sizes of p.
func NewLoadRequest(p *fem.Problem) *LoadRequest {
	r := &LoadRequest{Unknowns: int64(p.Unknowns()), Outputs: int64(len(p.Outputs)), InnerLo: p.InnerLo, InnerHi: p.InnerHi}
	for _, a := range sentMatrices(p) {
		r.Matrices = append(r.Matrices, &MatrixSize{Rows: int64(len(a.Compressed().Rows)), Entries: int64(a.Len())})
	}
	return r
}

// SendOperators answers Truth.Operators.
func SendOperators(send func(*Chunk) error, p *fem.Problem) error {
	if err := Send(send, append([][]float64{p.Load}, p.Outputs...)...); err != nil {
		return err
	}
	for _, a := range sentMatrices(p) {
		c := a.Compressed()
		if err := errors.Join(Send(send, c.Rows, c.Start, c.Col), Send(send, c.Val)); err != nil {
			return err
		}
	}
	return nil
}

// ReceiveOperators reads the problem that request announced.
func ReceiveOperators(r *Receiver, request *LoadRequest) (*fem.Problem, error) {
	n := int(request.GetUnknowns())
	p := &fem.Problem{Domain: request.GetSetting().GetDomain().Decode(), InnerLo: request.GetInnerLo(), InnerHi: request.GetInnerHi()}
	vectors := dense.New(1+int(request.GetOutputs()), n)
	for _, v := range vectors {
		if err := r.Fill(Bytes(v)); err != nil {
			return nil, err
		}
	}
	var matrices []*fem.Sparse
	for _, size := range request.GetMatrices() {
		rows, entries := size.GetRows(), size.GetEntries()
		c := fem.Compressed{Rows: make([]int32, rows), Start: make([]int32, rows+1), Col: make([]int32, entries), Val: make([]float64, entries)}
		if err := r.Fill(Bytes(c.Rows), Bytes(c.Start), Bytes(c.Col), Bytes(c.Val)); err != nil {
			return nil, err
		}
		a, err := c.Sparse(n)
		if err != nil {
			return nil, err
		}
		matrices = append(matrices, a)
	}
	if len(matrices) <= p.Dim() {
		return nil, errors.New("the problem has fewer matrices than its parameters need")
	}
	p.Load, p.Outputs = vectors[0], vectors[1:]
	p.Constant, p.Terms, p.Inner = matrices[0], matrices[1:1+p.Dim()], matrices[0]
	if len(matrices) > 1+p.Dim() {
		p.Inner = matrices[1+p.Dim()]
	}
	return p, r.Receive()
}

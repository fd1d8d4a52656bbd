package wire

import (
	"errors"
	"slices"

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

// system returns the loads and the matrices that travel. The inner product
// comes last, and is left out if it is the constant term of an elliptic problem.
func system(p *fem.Problem) (loads [][]float64, matrices []*fem.Sparse) {
	if a := p.Affine(); a != nil {
		loads, matrices = a.Loads, a.Matrices
	}
	if p.Constant == nil || !p.Inner.Equal(p.Constant) {
		matrices = append(slices.Clip(matrices), p.Inner)
	}
	return loads, matrices
}

// NewLoadRequest returns a request that announces the sizes of p.
func NewLoadRequest(p *fem.Problem) *LoadRequest {
	r := &LoadRequest{Unknowns: int64(p.Unknowns()), Outputs: int64(len(p.Outputs)), InnerLo: p.InnerLo, InnerHi: p.InnerHi}
	if a := p.General; a != nil {
		r.Affine = &Affine{Theta: newExpressions(a.Theta), Phi: newExpressions(a.Phi), Definite: a.Definite, Complex: a.Complex}
	}
	_, matrices := system(p)
	r.Matrices = matrixSizes(matrices)
	return r
}

// SendOperators answers Truth.Operators, but for the training points.
func SendOperators(send func(*Chunk) error, p *fem.Problem) error {
	loads, matrices := system(p)
	if err := Send(send, slices.Concat(loads, p.Outputs)...); err != nil {
		return err
	}
	return sendMatrices(send, matrices)
}

func matrixSizes(matrices []*fem.Sparse) (sizes []*MatrixSize) {
	for _, a := range matrices {
		sizes = append(sizes, &MatrixSize{Rows: int64(len(a.Compressed().Rows)), Entries: int64(a.Len())})
	}
	return sizes
}

func sendMatrices(send func(*Chunk) error, matrices []*fem.Sparse) error {
	for _, a := range matrices {
		c := a.Compressed()
		if err := errors.Join(Send(send, c.Rows, c.Start, c.Col), Send(send, c.Val)); err != nil {
			return err
		}
	}
	return nil
}

// ReceiveOperators reads the problem that request announced, which has no training points.
func ReceiveOperators(r *Receiver, request *LoadRequest) (*fem.Problem, error) {
	return ReceiveProblem(r, request, nil)
}

// ReceiveProblem reads the problem that request announced, and fills in its training points.
func ReceiveProblem(r *Receiver, request *LoadRequest, training [][]float64) (*fem.Problem, error) {
	n := int(request.GetUnknowns())
	p := &fem.Problem{
		Domain:  request.GetSetting().GetDomain().Decode(),
		InnerLo: request.GetInnerLo(),
		InnerHi: request.GetInnerHi(),
	}
	affine := request.GetAffine()
	elliptic := request.GetSetting().GetRung() == Rung_RUNG_ELLIPTIC && affine == nil
	loads := len(affine.GetPhi())
	terms := len(affine.GetTheta())
	if elliptic {
		loads = 1
		terms = 1 + p.Dim()
	}
	vectors := dense.New(loads+int(request.GetOutputs()), n)
	for _, v := range vectors {
		if err := r.Fill(Bytes(v)); err != nil {
			return nil, err
		}
	}
	var matrices []*fem.Sparse
	for _, size := range request.GetMatrices() {
		a, err := receiveMatrix(r, size, n)
		if err != nil {
			return nil, err
		}
		matrices = append(matrices, a)
	}
	if len(matrices) < terms || (len(matrices) == terms && !elliptic) {
		return nil, errors.New("the problem has fewer matrices than its parameters need")
	}
	p.Outputs = vectors[loads:]
	p.Inner = matrices[0] // unless one follows the terms
	if len(matrices) > terms {
		p.Inner = matrices[terms]
	}
	if elliptic {
		p.Constant = matrices[0]
		p.Terms = matrices[1:terms]
		p.Load = vectors[0]
	} else if affine != nil {
		theta, err := decodeExpressions(affine.GetTheta(), p.Dim())
		if err != nil {
			return nil, err
		}
		phi, err := decodeExpressions(affine.GetPhi(), p.Dim())
		if err != nil {
			return nil, err
		}
		p.General = &fem.Affine{
			Matrices: matrices[:terms],
			Theta:    theta,
			Loads:    vectors[:loads],
			Phi:      phi,
			Definite: affine.GetDefinite(),
			Complex:  affine.GetComplex(),
		}
	}
	return p, r.Receive(training...)
}

// receiveMatrix reads a matrix of order n.
func receiveMatrix(r *Receiver, size *MatrixSize, n int) (*fem.Sparse, error) {
	c := fem.Compressed{
		Rows:  make([]int32, size.GetRows()),
		Start: make([]int32, size.GetRows()+1),
		Col:   make([]int32, size.GetEntries()),
		Val:   make([]float64, size.GetEntries()),
	}
	if err := r.Fill(Bytes(c.Rows), Bytes(c.Start), Bytes(c.Col), Bytes(c.Val)); err != nil {
		return nil, err
	}
	return c.Sparse(n)
}

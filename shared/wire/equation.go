package wire

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
)

// NewEquation returns the message that announces the sizes of e.
func NewEquation(e *equation.Equation) *Equation {
	operator := func(o equation.Operator) *Terms {
		return &Terms{
			Coefficients: newExpressions(o.Coefficients),
			Matrices:     matrixSizes(o.Matrices),
			Pointwise:    newPointwise(o.Pointwise),
		}
	}
	vector := func(v equation.Vector) *Terms {
		return &Terms{Coefficients: newExpressions(v.Coefficients), Pointwise: newPointwise(v.Pointwise)}
	}
	return &Equation{
		Acceleration: operator(e.Acceleration),
		Rate:         operator(e.Rate),
		Stiffness:    operator(e.Stiffness),
		Load:         vector(e.Load),
		Initial:      vector(e.Initial),
		InitialRate:  vector(e.InitialRate),
		End:          e.Time.End,
		Steps:        int64(e.Time.Steps),
		Every:        int64(e.Time.Every),
		Theta:        e.Time.Theta,
		Complex:      e.Complex,
	}
}

// SendEquation answers Dynamics.Equation.
func SendEquation(send func(*Chunk) error, e *equation.Equation) error {
	if err := sendMatrices(send, slices.Concat(e.Acceleration.Matrices, e.Rate.Matrices, e.Stiffness.Matrices)); err != nil {
		return err
	}
	if err := Send(send, slices.Concat(e.Load.Vectors, e.Initial.Vectors, e.InitialRate.Vectors)...); err != nil {
		return err
	}
	return sendPointwise(send, slices.Concat(
		e.Acceleration.Pointwise, e.Rate.Pointwise, e.Stiffness.Pointwise,
		e.Load.Pointwise, e.Initial.Pointwise, e.InitialRate.Pointwise))
}

// ReceiveEquation reads the equation that request announced.
func ReceiveEquation(r *Receiver, request *LoadRequest) (*equation.Equation, error) {
	m := request.GetEquation()
	e := &equation.Equation{
		Parameters: len(request.GetSetting().GetDomain().GetLo()),
		Unknowns:   int(request.GetUnknowns()),
		Time:       equation.Time{End: m.GetEnd(), Steps: int(m.GetSteps()), Every: int(m.GetEvery()), Theta: m.GetTheta()},
		Complex:    m.GetComplex(),
	}
	// The parts are read in the order in which they travel, and the first error ends the reading.
	in := &termReader{Receiver: r, unknowns: e.Unknowns, variables: e.Parameters + 1}
	e.Acceleration = in.operator(m.GetAcceleration())
	e.Rate = in.operator(m.GetRate())
	e.Stiffness = in.operator(m.GetStiffness())
	e.Load = in.vector(m.GetLoad())
	e.Initial = in.vector(m.GetInitial())
	e.InitialRate = in.vector(m.GetInitialRate())
	e.Acceleration.Pointwise = in.pointwise(m.GetAcceleration())
	e.Rate.Pointwise = in.pointwise(m.GetRate())
	e.Stiffness.Pointwise = in.pointwise(m.GetStiffness())
	e.Load.Pointwise = in.pointwise(m.GetLoad())
	e.Initial.Pointwise = in.pointwise(m.GetInitial())
	e.InitialRate.Pointwise = in.pointwise(m.GetInitialRate())
	if in.err != nil {
		return nil, in.err
	}
	return e, r.Receive()
}

// A termReader reads sums of terms, and keeps the first error.
type termReader struct {
	*Receiver
	unknowns, variables int
	err                 error
}

func (r *termReader) operator(terms *Terms) (o equation.Operator) {
	if r.err == nil {
		o.Coefficients, r.err = decodeExpressions(terms.GetCoefficients(), r.variables)
	}
	o.Matrices = make([]*fem.Sparse, len(terms.GetMatrices()))
	for q, size := range terms.GetMatrices() {
		if r.err == nil {
			o.Matrices[q], r.err = receiveMatrix(r.Receiver, size, r.unknowns)
		}
	}
	return o
}

func (r *termReader) vector(terms *Terms) (v equation.Vector) {
	if r.err == nil {
		v.Coefficients, r.err = decodeExpressions(terms.GetCoefficients(), r.variables)
	}
	v.Vectors = dense.New(len(v.Coefficients), r.unknowns)
	for _, vector := range v.Vectors {
		if r.err == nil {
			r.err = r.Fill(Bytes(vector))
		}
	}
	return v
}

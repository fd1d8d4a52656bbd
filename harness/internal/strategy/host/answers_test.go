package host

import (
	"context"
	"math"
	"net"
	"reflect"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

// A script is a plugin within the test's own process, which answers each call with what its fields hold.
type script struct {
	wire.UnimplementedStrategyServer
	built   *wire.BuildReply
	vectors model.Library // of each cell
	answers []float64     // for each point, its cell and then its coefficients
	boxes   []float64     // the two ends of each cell
	bounds  []float64
}

// sound returns a library of two cells that halve [0, 2], with its answers at the points 0.5 and 1.5.
func sound() *script {
	return &script{
		built:   &wire.BuildReply{Sizes: []int64{2, 1}},
		vectors: model.Library{{{1, 0}, {0, 1}}, {{1, 1}}},
		answers: []float64{0, 3, 4, 1, 5, 0},
		boxes:   []float64{0, 1, 1, 2},
		bounds:  []float64{0, math.Inf(1)},
	}
}

func (s *script) Build(context.Context, *wire.BuildRequest) (*wire.BuildReply, error) {
	return s.built, nil
}

func (s *script) Basis(request *wire.BasisRequest, stream wire.Strategy_BasisServer) error {
	return wire.Send(stream.Send, s.vectors[request.GetCell()][request.GetFirst():]...)
}

func (s *script) Evaluate(_ *wire.Query, stream wire.Strategy_EvaluateServer) error {
	return wire.Send(stream.Send, s.answers)
}

func (s *script) Boxes(_ *wire.Empty, stream wire.Strategy_BoxesServer) error {
	return wire.Send(stream.Send, s.boxes)
}

func (s *script) Bound(_ *wire.Query, stream wire.Strategy_BoundServer) error {
	return wire.Send(stream.Send, s.bounds)
}

// connect returns the script as a plugin that has been sent a problem of two unknowns, and two points.
func (s *script) connect(t *testing.T) *Plugin {
	t.Helper()
	listener := bufconn.Listen(1 << 16)
	server := grpc.NewServer()
	wire.RegisterStrategyServer(server, s)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)

	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }
	conn, err := grpc.NewClient("passthrough:///script",
		grpc.WithContextDialer(dial), grpc.WithTransportCredentials(insecure.NewCredentials()))
	accepted(t, err)
	t.Cleanup(func() { _ = conn.Close() })

	group, err := process.NewGroup("the plugin", "")
	accepted(t, err)
	t.Cleanup(group.Close)

	identity := fem.NewSparse(2, []fem.Entry{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}})
	box := fem.Box{Lo: []float64{0}, Hi: []float64{2}}
	return &Plugin{
		ctx:         t.Context(),
		child:       &child{group: group},
		rpc:         wire.NewStrategyClient(conn),
		memoryLimit: 1 << 30,
		truth:       &truthServer{},
		space:       &truth.Space{Domain: fem.Domain{Box: box}, Inner: identity},
		points:      2,
	}
}

// exercise makes the calls of a row, and returns the bases and the answers, or the first error.
func exercise(p *Plugin) (model.Library, []model.Answer, error) {
	if _, err := p.Build(2); err != nil {
		return nil, nil, err
	}
	bases, err := p.Bases(nil)
	if err != nil {
		return nil, nil, err
	}
	answers, err := p.Evaluate(2)
	if err != nil {
		return nil, nil, err
	}
	if _, err := p.Boxes([][]float64{{0.5}, {1.5}}, answers); err != nil {
		return nil, nil, err
	}
	_, err = p.Bound(2)
	return bases, answers, err
}

func TestSoundAnswersArriveAsTheyWereSent(t *testing.T) {
	s := sound()
	bases, answers, err := exercise(s.connect(t))
	accepted(t, err)
	want := []model.Answer{{Cell: 0, Coefficients: []float64{3, 4}}, {Cell: 1, Coefficients: []float64{5}}}
	if !reflect.DeepEqual(bases, s.vectors) || !reflect.DeepEqual(answers, want) {
		t.Errorf("got the bases %v and the answers %v", bases, answers)
	}
}

func TestAMalformedAnswerIsRefusedWithItsCall(t *testing.T) {
	for want, spoil := range map[string]func(*script){
		"Build: the library has 0 cells":          func(s *script) { s.built.Sizes = nil },
		"Build: cell 1 has 3 vectors":             func(s *script) { s.built.Sizes[1] = 3 },
		"Build: cell 0 has 0 vectors":             func(s *script) { s.built.Sizes[0] = 0 },
		"Build: the decoder has 2 latent":         func(s *script) { s.built.Decoder = true },
		"Basis: vector 1 of cell 0 holds NaN":     func(s *script) { s.vectors[0][1][0] = math.NaN() },
		"Basis: wrong shape":                      func(s *script) { s.vectors[1][0] = []float64{1, 1, 1} },
		"Evaluate: wrong shape":                   func(s *script) { s.answers = s.answers[:5] },
		"Evaluate: cell 2 does not exist":         func(s *script) { s.answers[0] = 2 },
		"Evaluate: cell 0.5 does not exist":       func(s *script) { s.answers[0] = 0.5 },
		"Evaluate: cell NaN does not exist":       func(s *script) { s.answers[0] = math.NaN() },
		"Boxes: cell 1 spans [1, 3]":              func(s *script) { s.boxes[3] = 3 },
		"Boxes: cell 0 spans [NaN, 1]":            func(s *script) { s.boxes[0] = math.NaN() },
		"Boxes: a point with parameter 0 at 1.5 ": func(s *script) { s.answers[3] = 0 },
		"Bound: a bound is NaN or negative":       func(s *script) { s.bounds[0] = math.NaN() },
	} {
		s := sound()
		spoil(s)
		_, _, err := exercise(s.connect(t))
		refused(t, err, want)
	}
}

func TestANestedStrategyMayOnlyAddVectors(t *testing.T) {
	s := sound()
	p := s.connect(t)
	_, err := p.Build(2)
	accepted(t, err)
	grown, err := p.Bases([][][]float64{{{1, 0}}, nil})
	if err != nil || !reflect.DeepEqual(grown, s.vectors) {
		t.Errorf("got %v, %v", grown, err)
	}
	_, err = p.Bases([][][]float64{nil, {{1, 1}, {1, 2}}})
	refused(t, err, "may only add vectors")
}

func TestALibraryBeyondTheMemoryLimitIsNotFetched(t *testing.T) {
	p := sound().connect(t)
	p.memoryLimit = 3*2*8 - 1
	_, err := p.Build(2)
	refused(t, err, "above the memory_limit")
}

func TestACallThatThePluginLacksIsNamed(t *testing.T) {
	_, err := sound().connect(t).Repeat(wire.RepeatRequest_WORK_QUERIES, 2, 1)
	refused(t, err, "Repeat: the plugin does not implement this call")
}

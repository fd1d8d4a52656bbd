// Package wire is the plugin protocol as Go sees it: the code generated from
// rombench.proto, the handshake, and the transport of arrays. The harness and
// the SDK build on it. A strategy's author needs only package shared.
package wire

import (
	"context"
	"errors"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

//go:generate protoc --go_out=. --go_opt=paths=source_relative --go-grpc_out=. --go-grpc_opt=paths=source_relative --python_out=../python/rombench --pyi_out=../python/rombench rombench.proto

// Version is the version of the protocol. Fields and calls may be added within it.
const Version = 1

// MaxCells is the most cells that a library may have.
const MaxCells = 10_000

// PluginName is the key under which go-plugin dispenses the strategy.
const PluginName = "strategy"

// Handshake returns go-plugin's configuration, the same on both sides.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: "ROMBENCH_PLUGIN", MagicCookieValue: "strategy"}
}

// Plugin binds the Strategy service to go-plugin. The harness leaves Strategy nil.
type Plugin struct {
	plugin.NetRPCUnsupportedPlugin
	Strategy StrategyServer
}

// GRPCServer implements plugin.GRPCPlugin.
func (p *Plugin) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	if p.Strategy == nil {
		return errors.New("wire: no strategy to serve")
	}
	RegisterStrategyServer(s, p.Strategy)
	return nil
}

// GRPCClient implements plugin.GRPCPlugin. It returns a StrategyClient.
func (*Plugin) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, c *grpc.ClientConn) (any, error) {
	return NewStrategyClient(c), nil
}

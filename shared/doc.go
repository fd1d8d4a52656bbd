// Package shared is the SDK for writing a model-reduction strategy.
//
// A Strategy has two jobs. Offline, Build makes a reduced model with the help of
// the truth solver. Online, that model's Evaluate turns a parameter into a few
// numbers, from which the harness forms the state and measures its error.
// A model is one of two kinds:
//
//   - A Library divides the parameter box into cells, each with a small basis.
//     Evaluate gives a cell and coefficients in that cell's basis. A reduced basis
//     or a Taylor polynomial is the case of one cell.
//   - A Decoder is not a linear space: a quadratic manifold, say, or a neural
//     network. Evaluate gives latent coordinates, and Decode maps them to the
//     state. Build returns it through Decoded.
//
// A strategy need not use matrices. Description.Needs says how much of a problem
// it relies on, from an elliptic system down to a fixed set of solutions.
//
// A plugin is an executable named rombench-NAME whose main is one call:
//
//	func main() { shared.Serve(myStrategy{}) }
//
// Package subspace has orthonormal bases, POD and Galerkin projection; package
// sampling has training draws; package fem has the problem and its matrices.
// "rombench plugin new NAME" writes a working example, and docs/tutorial.md
// walks through it.
package shared

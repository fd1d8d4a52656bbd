// Package shared is the SDK for writing a model-reduction strategy.
//
// Every reduced model is a Library: cells of the parameter box, each with a
// small basis. A reduced basis or a Taylor polynomial is the case of one cell.
// So a Strategy has two jobs. Offline, Build makes the library, with the help
// of the truth solver. Online, Library.Evaluate turns a parameter into a cell
// and coefficients in that cell's basis. The harness derives everything else.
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

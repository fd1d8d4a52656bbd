package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestStyleRules holds two rules that no linter knows.
func TestStyleRules(t *testing.T) {
	t.Parallel()
	positions := token.NewFileSet()
	for _, name := range sources() {
		if filepath.Ext(name) != ".go" {
			continue
		}
		file := must(parser.ParseFile(positions, filepath.Join(checkout, name), nil,
			parser.ParseComments|parser.SkipObjectResolution))
		if ast.IsGenerated(file) {
			continue
		}
		for node := range ast.Preorder(file) {
			line := positions.Position(node.Pos()).Line
			if hidesAStatement(node) {
				t.Errorf("%s:%d: the header does something that its condition does not test; put that before it", name, line)
			}
			if strings.HasSuffix(name, "_test.go") && passesOnNaN(node) {
				t.Errorf("%s:%d: this check passes on NaN; use package near", name, line)
			}
		}
	}
}

func TestStyleRulesKnowTheirFaults(t *testing.T) {
	for statement, faulty := range map[string]bool{
		"if err := f(); err != nil {}":             false,
		"if n, ok := f(); ok {}":                   false,
		"if row.Error = f(); row.Error > 1 {}":     false,
		"switch n := f(); { case n > 0: }":         false,
		"if row.Diagnostics = d; row.Bound {}":     true,
		"if a, b := f(), g(); a > 0 {}":            true,
		"if f(); ready {}":                         true,
		"switch n := f(); kind { case 1: use(n) }": true,
		"if !(math.Abs(a-b) <= tol) {}":            false,
		"if math.Abs(a/b-1) > tol {}":              true,
		"if bad || tol <= cmplx.Abs(a-b)/scale {}": true,
		"if floats.Distance(a, b, 2) > tol {}":     true,
		"if math.Abs(a) > math.Abs(pivot) {}":      false,
	} {
		file := must(parser.ParseFile(token.NewFileSet(), "", "package p; func _() { "+statement+" }", 0))
		found := slices.ContainsFunc(slices.Collect(ast.Preorder(file)), func(node ast.Node) bool {
			return hidesAStatement(node) || passesOnNaN(node)
		})
		if found != faulty {
			t.Errorf("%s: faulty is %v, want %v", statement, found, faulty)
		}
	}
}

// hidesAStatement reports whether the header of an if or a switch does anything but compute what it then tests.
func hidesAStatement(node ast.Node) bool {
	var header ast.Stmt
	var conditions []ast.Expr
	switch statement := node.(type) {
	case *ast.IfStmt:
		header = statement.Init
		conditions = append(conditions, statement.Cond)
	case *ast.SwitchStmt:
		header = statement.Init
		if statement.Tag != nil {
			conditions = append(conditions, statement.Tag)
		}
		for _, clause := range statement.Body.List {
			conditions = append(conditions, clause.(*ast.CaseClause).List...)
		}
	}
	assignment, ok := header.(*ast.AssignStmt)
	if !ok {
		return header != nil
	}
	tested := 0
	for _, target := range assignment.Lhs {
		if slices.ContainsFunc(conditions, func(condition ast.Expr) bool { return mentions(condition, target) }) {
			tested++
		}
	}
	// Of a call with several results, it is enough to test one.
	return tested < len(assignment.Rhs)
}

func mentions(whole, part ast.Expr) bool {
	for node := range ast.Preorder(whole) {
		if e, ok := node.(ast.Expr); ok && types.ExprString(e) == types.ExprString(part) {
			return true
		}
	}
	return false
}

// passesOnNaN reports whether an if acts when a distance exceeds a bound, which a distance of NaN never does.
func passesOnNaN(node ast.Node) bool {
	statement, ok := node.(*ast.IfStmt)
	return ok && exceeds(statement.Cond)
}

func exceeds(condition ast.Expr) bool {
	e, ok := ast.Unparen(condition).(*ast.BinaryExpr)
	if !ok {
		return false
	}
	switch e.Op {
	case token.LOR, token.LAND:
		return exceeds(e.X) || exceeds(e.Y)
	case token.GTR, token.GEQ:
		return hasDistance(e.X)
	case token.LSS, token.LEQ:
		return hasDistance(e.Y)
	}
	return false
}

// hasDistance reports whether an expression has the size of a difference in it.
func hasDistance(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			continue
		}
		switch types.ExprString(call.Fun) {
		case "floats.Distance":
			return true
		case "math.Abs", "cmplx.Abs":
			if strings.Contains(types.ExprString(call.Args[0]), " - ") {
				return true
			}
		}
	}
	return false
}

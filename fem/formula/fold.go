package formula

// Fold works out a result for each node of e from those of its arguments, and
// returns that of the root. An operation that occurs in several places with the
// same slice of arguments, as copies of one Expr do, is combined only once.
func Fold[T any](e Expr, combine func(node Expr, args []T) T) T {
	done := map[identity]T{}
	var visit func(e Expr) T
	visit = func(e Expr) T {
		if len(e.Args) == 0 {
			return combine(e, nil)
		}
		if result, ok := done[e.identity()]; ok {
			return result
		}
		args := make([]T, len(e.Args))
		for k, arg := range e.Args {
			args[k] = visit(arg)
		}
		result := combine(e, args)
		done[e.identity()] = result
		return result
	}
	return visit(e)
}

// An identity is what the copies of a node with arguments have in common.
type identity struct {
	op    Op
	first *Expr
	count int
}

func (e *Expr) identity() identity { return identity{e.Op, &e.Args[0], len(e.Args)} }

// A memo spares a walk the subtrees that it has seen. It keeps nothing until
// the walk has grown long, so that the usual small tree costs no allocation.
type memo[T any] struct {
	visits int
	seen   map[identity]T
}

const shortWalk = 1024

func (m *memo[T]) recall(e *Expr) (result T, ok bool) {
	if m.seen != nil {
		result, ok = m.seen[e.identity()]
	}
	return result, ok
}

// keep notes the result for e, and returns it.
func (m *memo[T]) keep(e *Expr, result T) T {
	m.visits++
	if m.visits == shortWalk {
		m.seen = map[identity]T{}
	}
	if m.seen != nil {
		m.seen[e.identity()] = result
	}
	return result
}

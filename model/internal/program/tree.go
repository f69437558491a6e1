package program

import "interleave/model/internal/syntax"

func clone[T any](p *T) *T {
	c := *p
	return &c
}

// copyWithout copies statements, sharing their expressions.
func copyWithout(body []syntax.Stmt, dropped map[syntax.Stmt]syntax.Stmt) (kept []syntax.Stmt) {
	for _, s := range body {
		if _, ok := dropped[s]; ok {
			continue
		}
		s = shallowCopy(s)
		for _, block := range syntax.Blocks(s) {
			*block = copyWithout(*block, dropped)
		}
		kept = append(kept, s)
	}
	return kept
}

func shallowCopy(s syntax.Stmt) syntax.Stmt {
	switch s := s.(type) {
	case *syntax.Assign:
		return clone(s)
	case *syntax.Await:
		return clone(s)
	case *syntax.Assert:
		return clone(s)
	case *syntax.Skip:
		return clone(s)
	case *syntax.Goto:
		return clone(s)
	case *syntax.Section:
		return clone(s)
	case *syntax.If:
		return clone(s)
	case *syntax.While:
		return clone(s)
	case *syntax.Repeat:
		return clone(s)
	case *syntax.Loop:
		return clone(s)
	case *syntax.For:
		return clone(s)
	case *syntax.Atomic:
		return clone(s)
	case *syntax.Call:
		return clone(s)
	}
	return s // break and continue have nothing to change
}

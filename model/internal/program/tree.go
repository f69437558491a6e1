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
		for _, block := range blocks(s) {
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

// blocks returns the statement lists directly inside s.
func blocks(s syntax.Stmt) []*[]syntax.Stmt {
	switch s := s.(type) {
	case *syntax.If:
		return []*[]syntax.Stmt{&s.Then, &s.Else}
	case *syntax.While:
		return []*[]syntax.Stmt{&s.Body}
	case *syntax.Repeat:
		return []*[]syntax.Stmt{&s.Body}
	case *syntax.Loop:
		return []*[]syntax.Stmt{&s.Body}
	case *syntax.For:
		return []*[]syntax.Stmt{&s.Body}
	case *syntax.Atomic:
		return []*[]syntax.Stmt{&s.Body}
	}
	return nil
}

package notes

import (
	"context"
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"interleave/internal/output"
	"interleave/internal/page"
	"interleave/internal/report"
	"interleave/model"
)

const language = "interleave"

var kind = ast.NewNodeKind("Interleave")

// A node stands in the tree for one expanded block.
type node struct {
	ast.BaseBlock
	blocks []page.Block

	start, stop int    // the block's lines in the source, fences included
	prefix      string // before the opening fence: indentation, and list and quote marks
	indent      string // what stands for the prefix on later lines
	lineEnd     string
}

func (*node) Kind() ast.NodeKind { return kind }

func (n *node) Dump(source []byte, level int) { ast.DumpHelper(n, source, level, nil, nil) }

// An expander is the goldmark extension, for one document.
type expander struct {
	Options
	ctx        context.Context
	filename   string
	source     string
	lineStarts []int

	doc      Document
	writer   report.Writer
	names    output.Names
	subjects map[string]*subject
	nodes    []*node
	errors   []error
}

func newExpander(ctx context.Context, filename, source string, opts Options) *expander {
	e := &expander{Options: opts, ctx: ctx, filename: filename, source: source, names: output.Names{}, subjects: map[string]*subject{}}
	offset := 0
	for line := range strings.Lines(source) {
		e.lineStarts = append(e.lineStarts, offset)
		offset += len(line)
	}
	return e
}

// Extend implements goldmark.Extender.
func (e *expander) Extend(m goldmark.Markdown) {
	// Before the footnote transformer, which moves blocks out of their order in the source.
	m.Parser().AddOptions(parser.WithASTTransformers(util.Prioritized(e, 100)))
	m.Renderer().AddOptions(renderer.WithNodeRenderers(util.Prioritized(e, 100)))
}

// RegisterFuncs implements renderer.NodeRenderer.
func (*expander) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	r.Register(kind, func(w util.BufWriter, _ []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		_, err := w.WriteString(page.HTML(n.(*node).blocks))
		return ast.WalkContinue, err
	})
}

// Transform implements parser.ASTTransformer.
func (e *expander) Transform(doc *ast.Document, reader text.Reader, _ parser.Context) {
	var fences []*ast.FencedCodeBlock
	page.Each(doc, func(fence *ast.FencedCodeBlock) {
		if strings.EqualFold(string(fence.Language(reader.Source())), language) {
			fences = append(fences, fence)
		}
	})
	sort.SliceStable(fences, func(a, b int) bool { return fences[a].Info.Segment.Start < fences[b].Info.Segment.Start })
	if len(fences) > maxBlocks {
		e.errors = append(e.errors, e.errorAt(fences[maxBlocks].Info.Segment.Start, "too many blocks: the limit is %d", maxBlocks))
		return
	}
	for _, fence := range fences {
		n, err := e.locate(fence)
		if err == nil {
			n.blocks, err = e.expand(fence)
		}
		if err != nil {
			e.errors = append(e.errors, err)
			continue
		}
		fence.Parent().ReplaceChild(fence.Parent(), fence, n)
		e.nodes = append(e.nodes, n)
	}
}

// line returns the number of the line that holds an offset, from 0, where it
// starts, and its text with its line end.
func (e *expander) line(offset int) (number, start int, text string) {
	number = max(0, sort.SearchInts(e.lineStarts, offset+1)-1)
	start, stop := e.lineStarts[number], len(e.source)
	if number+1 < len(e.lineStarts) {
		stop = e.lineStarts[number+1]
	}
	return number, start, e.source[start:stop]
}

func (e *expander) errorAt(offset int, format string, args ...any) error {
	number, start, line := e.line(offset)
	return &model.Error{
		File: e.filename, Line: number + 1, Column: utf8.RuneCountInString(e.source[start:offset]) + 1,
		Message: fmt.Sprintf(format, args...), Text: strings.TrimRight(line, "\r\n"),
	}
}

// locate finds the fences, which goldmark's tree does not keep.
func (e *expander) locate(block *ast.FencedCodeBlock) (*node, error) {
	info := block.Info.Segment.Start
	_, start, opening := e.line(info)
	head := strings.TrimRight(e.source[start:info], " \t")
	if !strings.HasSuffix(head, "```") && !strings.HasSuffix(head, "~~~") {
		return nil, e.errorAt(info, "the word %s must follow the fence directly", language)
	}
	mark := head[len(head)-1:]
	n := &node{start: start, prefix: strings.TrimRight(head, mark), lineEnd: "\n"}
	n.indent = strings.Map(func(r rune) rune {
		if r == '>' || r == '\t' {
			return r
		}
		return ' '
	}, n.prefix)
	if strings.HasSuffix(opening, "\r\n") {
		n.lineEnd = "\r\n"
	}

	end := start + len(opening)
	if lines := block.Lines(); lines.Len() > 0 {
		end = lines.At(lines.Len() - 1).Stop
	}
	if end < len(e.source) {
		_, _, closing := e.line(end)
		if fence := strings.Trim(closing, " \t\r\n>"); strings.HasPrefix(fence, head[len(n.prefix):]) && strings.Trim(fence, mark) == "" {
			n.stop = end + len(closing)
			return n, nil
		}
	}
	return nil, e.errorAt(start+len(n.prefix), "this block is never closed: end it with %s", head[len(n.prefix):])
}

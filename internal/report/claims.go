package report

import (
	"context"
	"fmt"
	"strings"

	"interleave/internal/markdown"
	"interleave/internal/output"
	"interleave/internal/verdict"
	"interleave/model"
)

// ClaimsPage is the name of the page that gathers the disagreements.
const ClaimsPage = "claims.md"

// A judgement sets a claim beside the computed verdict.
type judgement struct {
	model.Claim
	computed  model.Verdict // empty if the algorithm does not have the property
	elsewhere string        // how the claim fares under other rules of fairness, where that matters
}

func agrees(claim model.Claim, v model.Verdict) bool {
	if claim.Holds {
		return v == model.Holds || v == model.HoldsWithinBound
	}
	return v == model.Violated
}

func (j judgement) disputed() bool {
	return j.computed != "" && j.computed != model.Unknown && !agrees(j.Claim, j.computed)
}

// rules are the assumptions of fairness.
type rules struct{ ncsProgress, strong bool }

func (r rules) String() string {
	if r == (rules{}) {
		return "the default assumptions"
	}
	return "`" + verdict.Flags(r.ncsProgress, r.strong) + "`"
}

func (j judgement) rules() rules { return rules{j.NCSProgress, j.StrongFairness} }

func judge(ctx context.Context, g *model.Graph) (all []judgement, err error) {
	for _, claim := range g.Algorithm.Claims {
		r, _ := g.Result(claim.Property)
		j := judgement{Claim: claim, computed: r.Verdict}
		// Fairness bears only on runs, and another search of a graph too large says no more.
		if claim.Property.OfRuns() && r.Verdict != "" && g.Complete() {
			if err := j.reconsider(ctx, g.Algorithm); err != nil {
				return nil, err
			}
		}
		all = append(all, j)
	}
	return all, nil
}

// reconsider checks a claim under the rules that it names, and a disputed one
// under all the others too.
func (j *judgement) reconsider(ctx context.Context, a *model.Algorithm) error {
	candidates := []rules{j.rules()}
	if j.disputed() {
		candidates = append(candidates, rules{}, rules{ncsProgress: true}, rules{strong: true}, rules{true, true})
	} else if j.rules() == (rules{}) {
		return nil
	}
	tried := map[rules]bool{{a.Options.NCSProgress, a.Options.StrongFairness}: true}
	for _, r := range candidates {
		if tried[r] {
			continue
		}
		tried[r] = true
		g, err := a.Assuming(r.ncsProgress, r.strong).Explore(ctx, j.Property)
		if err != nil {
			return err
		}
		switch right := agrees(j.Claim, g.Results[0].Verdict); {
		case right && j.disputed():
			j.elsewhere = "but agrees with " + r.String()
			return nil
		case !right && !j.disputed():
			j.elsewhere = "but not with " + r.String()
			return nil
		}
	}
	if j.disputed() {
		j.elsewhere = "whatever is assumed of fairness"
	}
	return nil
}

// says spells the claim, as Markdown.
func (j judgement) says() string {
	text := verdict.Says(j.Property, j.Holds)
	if j.Term != "" {
		text += " (“" + markdown.Text(j.Term) + "”)"
	}
	if j.rules() != (rules{}) {
		text += ", in the sense of " + j.rules().String()
	}
	return text
}

// comment compares the claim with the verdict, as Markdown.
func (j judgement) comment() string {
	text := "Agrees"
	switch {
	case j.computed == "":
		text = "The algorithm does not have this property"
	case j.computed == model.Unknown:
		text = "Undecided"
	case j.disputed():
		text = "**Disagrees**"
	case j.computed == model.HoldsWithinBound:
		text = "Agrees within the bound"
	}
	if j.elsewhere != "" {
		text += ", " + j.elsewhere
	}
	return strings.TrimSpace(text + ". " + markdown.Text(j.Note))
}

func (w *Writer) sources(a *model.Algorithm, claims []judgement) {
	if len(a.Sources)+len(claims) == 0 {
		return
	}
	w.Heading(2, "Sources")
	var items []string
	for _, s := range a.Sources {
		items = append(items, markdown.Text(strings.TrimSuffix(s.Who+": "+s.Where, ": ")))
	}
	w.bullets(items)
	if len(claims) == 0 {
		return
	}
	w.Text("What they say, beside what was computed:")
	rows := [][]string{{"Source", "Says", "Computed", "Comment"}}
	for _, j := range claims {
		rows = append(rows, []string{markdown.Text(j.Who), j.says(), verdict.Words(j.computed), j.comment()})
	}
	w.Add(markdown.Table(rows))
}

func tally(reports []*Report) (claims, disputed int) {
	for _, r := range reports {
		for _, j := range r.claims {
			if claims++; j.disputed() {
				disputed++
			}
		}
	}
	return claims, disputed
}

// Claims writes the page of disagreements. There is none without claims.
func Claims(reports []*Report) []output.File {
	claims, disputed := tally(reports)
	if claims == 0 {
		return nil
	}
	const title = "Where the sources and the verdicts disagree"
	w := &Writer{}
	w.Heading(1, title)
	w.Text(fmt.Sprintf("Claims recorded: %d. Claims that differ from the computed verdict: %d. A difference may be one of definitions, so each claim about runs was checked under the other rules of fairness too.", claims, disputed))
	rows := [][]string{{"Algorithm", "Source", "Says", "Computed", "Comment"}}
	for _, r := range reports {
		for _, j := range r.claims {
			if j.disputed() {
				rows = append(rows, []string{r.link(), markdown.Text(j.Who), j.says(), r.cell(j.Property), j.comment()})
			}
		}
	}
	if disputed > 0 {
		w.Add(markdown.Table(rows))
	}
	w.Add(markdown.Link("All algorithms", Page, ""))
	return w.Files(ClaimsPage, title)
}

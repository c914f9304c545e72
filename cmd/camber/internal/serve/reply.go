package serve

import (
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"

	"camber"
)

// outgoing is a line of the output.
type outgoing interface{ isLine() }

func (greeting) isLine() {}
func (news) isLine()     {}
func (reply) isLine()    {}

type greeting struct {
	Protocol int    `json:"protocol"`
	Version  string `json:"version"`
}

type news struct {
	ID    json.RawMessage `json:"id"`
	Event event           `json:"event"`
}

type reply struct {
	ID     json.RawMessage `json:"id"`
	Result result          `json:"result,omitempty"`
	Error  *failure        `json:"error,omitempty"`
}

// result is what a method returns.
type result interface{ isResult() }

func (problem) isResult()    {}
func (values) isResult()     {}
func (*gradients) isResult() {}
func (outputs) isResult()    {}
func (*outcome) isResult()   {}

type failure struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

// fatal is the kind of the only failure that ends the session.
const fatal = "fatal"

func failureOf(err error) *failure {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, camber.ErrInput) || errors.As(err, new(badRequest)):
		return &failure{"input", err.Error()}
	case errors.Is(err, camber.ErrNotConverged):
		return &failure{"not_converged", err.Error()}
	case errors.Is(err, camber.ErrCheck):
		return &failure{"check", err.Error()}
	}
	return &failure{fatal, err.Error()}
}

// number is null where it is not finite, which JSON cannot say.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// converted is never nil, so that an empty list is not written as null.
func converted[From, To any](list []From, convert func(From) To) []To {
	all := make([]To, len(list))
	for i, item := range list {
		all[i] = convert(item)
	}
	return all
}

func convertedByName[From, To any](named map[string]From, convert func(From) To) map[string]To {
	all := map[string]To{}
	for name, item := range named {
		all[name] = convert(item)
	}
	return all
}

func numberOf(x float64) number         { return number(x) }
func numbersOf(list []float64) []number { return converted(list, numberOf) }

type event struct {
	Kind    string  `json:"kind"`
	Seconds float64 `json:"seconds"`
	Text    string  `json:"text"`
}

// notice is the kind of the events that are sent unasked.
const notice = "notice"

func eventOf(e camber.Event) event {
	if text, isNotice := strings.CutPrefix(e.Text, notice+": "); isNotice {
		return event{notice, e.Seconds, text}
	}
	return event{map[camber.EventKind]string{camber.Milestone: "milestone", camber.Detail: "detail", camber.Status: "status"}[e.Kind], e.Seconds, e.Text}
}

type problem struct {
	Start       []number `json:"start"`
	Lower       []number `json:"lower"`
	Upper       []number `json:"upper"`
	Step        []number `json:"step"`
	Constraints []string `json:"constraints"`
	Equalities  int      `json:"equalities"`
	Mach        []number `json:"mach"`
	Alpha       []number `json:"alpha"`
}

func problemOf(p *camber.Problem) problem {
	return problem{numbersOf(p.Start), numbersOf(p.Lower), numbersOf(p.Upper), numbersOf(p.Step), append([]string{}, p.Constraints...), p.Equalities, numbersOf(p.Mach), numbersOf(p.Alpha)}
}

type point struct {
	Mach        number            `json:"mach"`
	Alpha       number            `json:"alpha"`
	CL          number            `json:"cl"`
	CD          number            `json:"cd"`
	CM          number            `json:"cm"`
	RootBending number            `json:"root_bending"`
	ErrorBar    map[string]number `json:"error_bar"`
	Failure     string            `json:"failure"`
}

func pointOf(p camber.Point) point {
	return point{number(p.Mach), number(p.Alpha), number(p.CL), number(p.CD), number(p.CM), number(p.RootBending), convertedByName(p.ErrorBar, numberOf), p.Failure}
}

type values struct {
	Objective   number   `json:"objective"`
	Constraints []number `json:"constraints"`
	Points      []point  `json:"points"`
}

func valuesOf(v camber.Values) values {
	return values{number(v.Objective), numbersOf(v.Constraints), converted(v.Points, pointOf)}
}

type gradients struct {
	Objective   []number   `json:"objective"`
	Constraints [][]number `json:"constraints"`
	ByMach      *gradients `json:"by_mach,omitempty"`
	ByAlpha     *gradients `json:"by_alpha,omitempty"`
}

func gradientsOf(g *camber.Gradients) *gradients {
	if g == nil {
		return nil
	}
	return &gradients{numbersOf(g.Objective), converted(g.Constraints, numbersOf), gradientsOf(g.ByMach), gradientsOf(g.ByAlpha)}
}

type output struct {
	Value    number   `json:"value"`
	Gradient []number `json:"gradient"`
	ByMach   number   `json:"by_mach"`
	ByAlpha  number   `json:"by_alpha"`
}

type outputs struct {
	Points []map[string]output `json:"points"`
}

func outputsOf(byPoint []map[string]camber.Output) outputs {
	return outputs{converted(byPoint, func(named map[string]camber.Output) map[string]output {
		return convertedByName(named, func(o camber.Output) output {
			return output{number(o.Value), numbersOf(o.Gradient), number(o.ByMach), number(o.ByAlpha)}
		})
	})}
}

type optimum struct {
	Variables        []number `json:"variables"`
	InitialObjective number   `json:"initial_objective"`
	Objective        number   `json:"objective"`
	ErrorBar         number   `json:"error_bar"`
	Iterations       int      `json:"iterations"`
}

type outcome struct {
	Converged bool                `json:"converged"`
	Reason    string              `json:"reason"`
	Points    []point             `json:"points"`
	Optimum   *optimum            `json:"optimum"`
	Gradients map[string][]number `json:"gradients"`
	Summary   string              `json:"summary"`
}

func outcomeOf(r *camber.Result) *outcome {
	if r == nil {
		return nil
	}
	o := &outcome{Converged: r.Converged, Reason: r.Reason, Points: converted(r.Points, pointOf), Gradients: convertedByName(r.Gradients, numbersOf), Summary: r.Summary}
	if best := r.Optimum; best != nil {
		o.Optimum = &optimum{numbersOf(best.Variables), number(best.InitialObjective), number(best.Objective), number(best.ErrorBar), best.Iterations}
	}
	return o
}

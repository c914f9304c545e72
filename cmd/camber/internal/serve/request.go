package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"camber"
)

// request has the fields of every method.
type request struct {
	// ID is any JSON value, which the reply repeats.
	ID            json.RawMessage `json:"id"`
	Method        string          `json:"method"`
	Progress      bool            `json:"progress"`
	CancelOnClose bool            `json:"cancel_on_close"`

	Case   string   `json:"case"`
	Text   string   `json:"text"`
	Set    []string `json:"set"`
	Folder string   `json:"folder"`

	Command string     `json:"command"`
	Resume  bool       `json:"resume"`
	Sweep   string     `json:"sweep"`
	Values  []*float64 `json:"values"`

	X       []*float64 `json:"x"`
	Mach    []*float64 `json:"mach"`
	Alpha   []*float64 `json:"alpha"`
	Precise bool       `json:"precise"`
	Outputs []string   `json:"outputs"`
}

const ofCase, ofDesign = "case text set ", "x mach alpha precise "

// fieldsOf lists the fields that each method takes, besides those that all take.
var fieldsOf = map[string]string{
	"open": ofCase, "run": ofCase + "command folder resume sweep values",
	"evaluate": ofDesign, "gradient": ofDesign, "adapt": ofDesign, "outputs": ofDesign + "outputs", "write": ofDesign + "folder",
}

func refuse(format string, arguments ...any) error {
	return badRequest{fmt.Errorf(format, arguments...)}
}

// badRequest is a fault of a request itself.
type badRequest struct{ error }

// parse returns the request's id even with an error, if it can be read.
func parse(line []byte) (r request, err error) {
	if len(line) > longestRequest {
		return r, refuse("a request may have up to %d MiB", longestRequest>>20)
	}
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	var given map[string]json.RawMessage
	if err := json.Unmarshal(line, &given); err != nil {
		if _, isOtherValue := errors.AsType[*json.UnmarshalTypeError](err); isOtherValue {
			return r, refuse("a request must be one JSON object")
		}
		return r, refuse("a request must be one JSON object on one line: %v", err)
	}
	if wrong, isWrong := errors.AsType[*json.UnmarshalTypeError](json.Unmarshal(line, &r)); isWrong {
		return r, refuse("%s cannot hold the %s that it was given", wrong.Field, wrong.Value)
	}
	fields, known := fieldsOf[r.Method]
	if !known {
		return r, refuse("method must be one of %s, not %q", strings.Join(slices.Sorted(maps.Keys(fieldsOf)), ", "), r.Method)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(strings.Fields("id method progress cancel_on_close "+fields), name) {
			return r, refuse("%s has no field %q; it takes %s", r.Method, name, strings.Join(strings.Fields(fields), ", "))
		}
	}
	return r, nil
}

// floatsOf turns each null into NaN, which the session refuses wherever it needs a number.
func floatsOf(given []*float64) (values []float64) {
	if given != nil {
		values = slices.Repeat([]float64{math.NaN()}, len(given))
	}
	for i, value := range given {
		if value != nil {
			values[i] = *value
		}
	}
	return values
}

// carryOut does the current request, and fills in its reply.
func (s *server) carryOut(ctx context.Context, r *reply) error {
	asked := s.current
	if asked.Method == "open" || asked.Method == "run" {
		c, err := s.load()
		if err != nil {
			return err
		} else if asked.Method == "run" {
			return s.run(ctx, c, r)
		}
		p, err := s.session.Problem(ctx, c, s.tell)
		if err == nil {
			s.problem, r.Result = p, problemOf(p)
		}
		return err
	}
	if s.problem == nil {
		return refuse("%s needs a problem; send open first", asked.Method)
	}
	if err := s.problem.SetConditions(camber.Conditions{Mach: floatsOf(asked.Mach), Alpha: floatsOf(asked.Alpha), Precise: asked.Precise}); err != nil {
		return err
	}
	result, err := s.atDesign(ctx, floatsOf(asked.X))
	if err == nil {
		r.Result = result
	}
	return err
}

func (s *server) atDesign(ctx context.Context, x []float64) (result, error) {
	switch asked, p := s.current, s.problem; {
	case asked.Method == "evaluate":
		values, err := p.Evaluate(ctx, x)
		return valuesOf(values), err
	case asked.Method == "adapt":
		values, err := p.Adapt(ctx, x)
		return valuesOf(values), err
	case asked.Method == "gradient":
		gradients, err := p.Gradient(ctx, x)
		return gradientsOf(&gradients), err
	case asked.Method == "outputs" && len(asked.Outputs) > 0:
		byPoint, err := p.Outputs(ctx, x, asked.Outputs...)
		return outputsOf(byPoint), err
	case asked.Method == "write" && asked.Folder != "":
		written, err := p.Write(ctx, x, asked.Folder)
		return outcomeOf(written), err
	default:
		return nil, refuse("%s needs the field %s", asked.Method, strings.TrimPrefix(fieldsOf[asked.Method], ofDesign))
	}
}

func (s *server) load() (*camber.Case, error) {
	asked := s.current
	overrides := slices.Concat(s.defaults.Overrides, asked.Set)
	if values := floatsOf(asked.Values); len(values) > 0 && slices.Contains([]string{"alpha", "cl", "mach"}, asked.Sweep) {
		overrides = append(overrides, fmt.Sprint("flow.", asked.Sweep, "=", values[0]))
	}
	switch {
	case asked.Text != "" && asked.Case != "":
		return nil, refuse("give case or text, not both")
	case asked.Text != "":
		return camber.ParseCase(asked.Text, overrides...)
	case asked.Case != "":
		return camber.LoadCase(asked.Case, overrides...)
	}
	return camber.LoadCase(s.defaults.Path, overrides...)
}

// run does a whole command. One that stops short has a result and an error.
func (s *server) run(ctx context.Context, c *camber.Case, r *reply) error {
	asked := s.current
	commands := map[string]func(context.Context, *camber.Case, camber.Options) (*camber.Result, error){
		"mesh": s.session.Mesh, "solve": s.session.Solve, "adapt": s.session.Adapt, "gradient": s.session.Gradient, "check": s.session.CheckGradient, "optimize": s.session.Optimize,
		"polar": func(ctx context.Context, c *camber.Case, o camber.Options) (*camber.Result, error) {
			return s.session.Sweep(ctx, c, asked.Sweep, floatsOf(asked.Values), o)
		},
	}
	if commands[asked.Command] == nil {
		return refuse("command must be one of %s, not %q", strings.Join(slices.Sorted(maps.Keys(commands)), ", "), asked.Command)
	}
	outcome, err := commands[asked.Command](ctx, c, camber.Options{Folder: asked.Folder, Resume: asked.Resume, Progress: s.tell})
	if outcome != nil {
		r.Result = outcomeOf(outcome)
	}
	return err
}

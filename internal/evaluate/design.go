package evaluate

import (
	"cmp"
	"math"
	"slices"

	"camber/internal/body"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/result"
	"camber/mesh"
)

// Degree is one degree in radians.
const Degree = math.Pi / 180

// Place makes x the present design, and fits the meshes to it. A design that crosses itself
// or spoils a mesh is a remedy.Failure, and changes nothing.
func (e *Evaluator) Place(x []float64) error {
	defer e.Log.Enter(progress.Moving)()
	var references []*mesh.Mesh
	for _, p := range e.Points {
		references = append(references, p.roots())
	}
	fitted, err := e.Body.Move(references, x[:e.ShapeVariables()])
	if err != nil {
		return err
	}
	for i, p := range e.Points {
		p.follow(fitted[i])
		if !slices.Equal(x, e.X) {
			p.Errors = flow.Errors{}
		}
	}
	e.X = slices.Clone(x)
	return nil
}

// SolveAtStart generates a mesh, deforms it to the first design, and solves from the free stream. A tolerance of 0 converges fully.
func (e *Evaluator) SolveAtStart(elements int, tolerance float64) error {
	err := e.Generate(elements)
	if err == nil && !slices.Equal(e.Start, e.X) {
		err = e.Place(e.Start)
	}
	if err != nil {
		return err
	}
	return e.ColdStart(dispatch.Job{Solve: true, Tolerance: tolerance, Save: true})
}

// angleOf returns a point's angle of attack at the present design, in radians, unless it is trimmed.
func (e *Evaluator) angleOf(point int) float64 {
	alpha := e.Conditions[point].Alpha
	if free := e.X[e.ShapeVariables():]; len(free) > 0 {
		alpha += free[point]
	}
	return alpha * Degree
}

// AtDesign returns a job that moves a point to the present design first. The job's Alpha is added to the design's.
func (e *Evaluator) AtDesign(p *Point, job dispatch.Job) dispatch.Job {
	job.Nodes, job.SetAlpha, job.Mach = e.designNodes(p), !p.Trim, cmp.Or(job.Mach, p.Mach)
	if job.SetAlpha {
		job.Alpha += e.angleOf(p.Index)
	}
	return job
}

// SolveAt places a design, and solves there from the accepted flows, as a job says.
func (e *Evaluator) SolveAt(x []float64, job dispatch.Job) error {
	if err := e.Place(x); err != nil {
		return err
	}
	job.Restore, job.Solve = true, true
	_, err := e.Do(func(p *Point) dispatch.Job { return e.AtDesign(p, job) })
	return err
}

// AddGradient adds to dst the derivatives, by the variables, of a weighted sum over the points of the output at an index of their replies.
// If dst is long enough, those by each point's alpha in degrees follow, and then those by each point's Mach number.
func (e *Evaluator) AddGradient(dst []float64, replies []dispatch.Reply, output int, weight func(*Point) float64) error {
	defer e.Log.Enter(progress.Moving)()
	var terms []body.NodeGradient
	count := e.ShapeVariables()
	for i, p := range e.Points {
		if weight(p) == 0 {
			continue
		}
		g := replies[i].Gradients[output]
		if p.Split != nil && e.sampled() == nil {
			g.Nodes = p.Split.Pullback(g.Nodes)
		}
		terms = append(terms, body.NodeGradient{Reference: p.roots(), Weight: weight(p), ByNodes: g.Nodes})
		if len(e.X) > count {
			dst[count+i] += weight(p) * g.Alpha * Degree
		}
		if byFlight := dst[len(e.X):]; len(byFlight) > 0 {
			byFlight[i] += weight(p) * g.Alpha * Degree
			byFlight[len(e.Points)+i] += weight(p) * g.Mach
		}
	}
	return e.Body.Pullback(dst[:count], terms)
}

// Gradients returns the derivatives of outputs' weighted sums, converged far enough to be checked by differences.
// Those by alpha are nil if any point is trimmed. The first output's surface sensitivity is kept.
func (e *Evaluator) Gradients(outputs []string) (map[string]result.Gradient, error) {
	job := dispatch.Job{ByMach: true, AdjointTolerance: 1e-10}
	for _, output := range outputs {
		job.Gradients = append(job.Gradients, e.Outputs[output])
	}
	replies, err := e.DoAll(job)
	if err != nil {
		return nil, err
	}
	gradients := map[string]result.Gradient{}
	for k, output := range outputs {
		g, iterations := result.Gradient{Adjoint: make([]float64, len(e.X)), Mach: new(result.Derivative), Alpha: new(result.Derivative)}, 0
		if err := e.AddGradient(g.Adjoint, replies, k, func(p *Point) float64 { return p.Weight }); err != nil {
			return nil, err
		}
		for i, p := range e.Points {
			g.Alpha.Adjoint += p.Weight * replies[i].Gradients[k].Alpha * Degree
			g.Mach.Adjoint += p.Weight * replies[i].Gradients[k].Mach
			iterations += replies[i].Gradients[k].Iterations
		}
		if slices.ContainsFunc(e.Points, func(p *Point) bool { return p.Trim }) {
			g.Alpha = nil
		}
		gradients[output] = g
		e.Log.Linef("adjoint of %s: %d iterations", output, iterations)
	}
	return gradients, e.keepSensitivity(replies)
}

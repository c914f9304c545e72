package evaluate

import (
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/remedy"
	"camber/internal/sensitivity"
	"camber/mesh"
)

// pictureTolerance converges an adjoint far enough to be drawn.
const pictureTolerance = 1e-4

// FindSensitivity solves an output's adjoint at each point, and keeps its surface sensitivity for the output files.
func (e *Evaluator) FindSensitivity(output string) error {
	replies, err := e.DoAll(dispatch.Job{Gradients: []flow.Output{e.Outputs[output]}, AdjointTolerance: pictureTolerance})
	if err != nil {
		return err
	}
	return e.keepSensitivity(replies)
}

// keepSensitivity takes that of the first gradient in each reply.
func (e *Evaluator) keepSensitivity(replies []dispatch.Reply) (err error) {
	defer e.Log.Enter(progress.Moving)()
	for i, p := range e.Points {
		var density []float64
		byNodes, wing := replies[i].Gradients[0].Nodes, e.sampled()
		if wing != nil {
			density, err = wing.Sensitivity(byNodes)
		} else if p.Split != nil {
			density = sensitivity.OnWalls(p.FittedRoots(), p.Split.Pullback(byNodes))
		} else {
			density = sensitivity.OnWalls(p.Mesh, byNodes)
		}
		if err != nil {
			return remedy.Failure{Cause: err}
		}
		p.Sensitivity = make([]mesh.Point, len(density))
		for n, value := range density {
			p.Sensitivity[n][0] = value
		}
		if wing == nil && p.Split != nil {
			p.Sensitivity = p.Split.Nodes(p.Sensitivity)
		}
	}
	return nil
}

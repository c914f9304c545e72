package study

import (
	"math"
	"slices"

	"camber/internal/casefile"
	"camber/internal/crew"
	"camber/internal/flow"
	"camber/internal/result"
)

const (
	exactAdjoint = 1e-10
	// Difference steps are in chords for a shape variable, and in radians for
	// alpha. Without shocks the forces are smoother, and the gradient of drag is
	// so small that a short step would show only round-off.
	shockedStep, smoothStep = 4e-6, 6e-4
)

// stencil is the central difference of fourth order.
var stencil = [...]struct{ offset, weight float64 }{{1, 2.0 / 3}, {-1, -2.0 / 3}, {2, -1.0 / 12}, {-2, 1.0 / 12}}

// gradient finds the derivatives of the weighted sums of the coefficients.
func (s *study) gradient() error {
	if err := s.solve(); err != nil {
		return err
	}
	s.crew.Monitor = nil
	trimmed := func(p *point) bool { return p.Trim }
	outputs := []string{casefile.CD, casefile.CM}
	if slices.ContainsFunc(s.points, func(p *point) bool { return !p.Trim }) {
		outputs = slices.Insert(outputs, 1, casefile.CL)
	}
	var combinations []flow.Forces
	for _, output := range outputs {
		combinations = append(combinations, forceWeights[output])
	}
	replies, err := s.all(crew.Job{Gradients: combinations, AdjointTolerance: exactAdjoint})
	if err != nil {
		return err
	}
	s.run.Result.Gradient = map[string]result.Gradient{}
	byAlpha := !slices.ContainsFunc(s.points, trimmed)
	for k, output := range outputs {
		g, alpha, iterations := result.Gradient{Adjoint: make([]float64, len(s.x))}, new(result.Derivative), 0
		for i, p := range s.points {
			if err := s.addDesignGradient(g.Adjoint, p.Weight, p, replies[i].Gradients[k].Nodes); err != nil {
				return err
			}
			alpha.Adjoint += p.Weight * replies[i].Gradients[k].Alpha * degree
			iterations += replies[i].Gradients[k].Iterations
		}
		if byAlpha {
			g.Alpha = alpha
		}
		s.run.Result.Gradient[output] = g
		s.logf("adjoint of %s: %d iterations", output, iterations)
	}
	if !s.Check {
		return nil
	}
	origin := slices.Clone(s.x)
	err = s.addDifferences(origin, byAlpha)
	if _, back := s.moveTo(origin, crew.Job{Solve: true}); err == nil {
		err = back
	}
	return err
}

func (s *study) addDifferences(origin []float64, byAlpha bool) error {
	size, err := s.differenceStep()
	if err != nil {
		return err
	}
	for i := range origin {
		s.logf("central difference %d of %d", i+1, len(origin))
		slopes, err := s.difference(size, func(step float64) error {
			x := slices.Clone(origin)
			x[i] += step
			_, err := s.moveTo(x, crew.Job{Solve: true, Tolerance: flow.RoundOff})
			return err
		})
		if err != nil {
			return err
		}
		for output, g := range s.run.Result.Gradient {
			g.Difference = append(g.Difference, slopes[output])
			s.run.Result.Gradient[output] = g
		}
	}
	if !byAlpha {
		return nil
	}
	slopes, err := s.difference(size, func(step float64) error {
		_, err := s.moveTo(origin, crew.Job{Turn: step, Solve: true, Tolerance: flow.RoundOff})
		return err
	})
	for output, slope := range slopes {
		s.run.Result.Gradient[output].Alpha.Difference = new(slope * degree)
	}
	return err
}

func (s *study) differenceStep() (float64, error) {
	snapshot, err := s.snapshot()
	for _, f := range snapshot.Flows {
		for _, surface := range f.Surfaces {
			if slices.ContainsFunc(surface.Samples, func(at result.Sample) bool { return at.Mach > 0.95 }) {
				return shockedStep, err
			}
		}
	}
	return smoothStep, err
}

// difference returns each output's central difference along the change that solve makes.
func (s *study) difference(size float64, solve func(step float64) error) (map[string]float64, error) {
	slopes := map[string]float64{}
	for _, term := range stencil {
		if err := solve(term.offset * size); err != nil {
			return nil, err
		}
		for output := range s.run.Result.Gradient {
			slopes[output] += term.weight * s.weighted(output) / size
		}
	}
	return slopes, nil
}

// mismatch returns the largest gap between a gradient and its differences, over its largest entry.
func mismatch(g result.Gradient) float64 {
	gap, size := 0.0, math.SmallestNonzeroFloat64
	for i, difference := range g.Difference {
		gap, size = max(gap, math.Abs(difference-g.Adjoint[i])), max(size, math.Abs(g.Adjoint[i]))
	}
	return gap / size
}

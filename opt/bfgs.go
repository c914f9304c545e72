package opt

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/opt/internal/qp"
)

const (
	// maxShrink is the most that one step may scale the whole matrix down. On
	// drag-like objectives, whose curvature falls as shocks weaken, shrinking
	// cuts the evaluations about fivefold; limits from 0.05 to 0.5 do alike.
	maxShrink = 0.3
	// restartRatio is the ratio of measured to modelled curvature under which the
	// matrix is restarted from a multiple of the identity.
	restartRatio = 1e-6
)

// hessian approximates the Lagrangian's second derivatives in scaled variables.
type hessian struct {
	Matrix    [][]float64
	Curvature float64 // along the latest step on which it was positive
	Updates   int     // since Matrix was a multiple of the identity
}

func scaledIdentity(n int, curvature float64) hessian {
	h := hessian{Matrix: zeroMatrix(n, n), Curvature: cmp.Or(curvature, 1)}
	for i := range n {
		h.Matrix[i][i] = h.Curvature
	}
	return h
}

// guessedHessian returns the multiple of the space's stiffness that has a curvature along a direction.
// Without a direction, the stiffness is taken as having the curvature 1.
func (s Space) guessedHessian(curvature float64, direction []float64) hessian {
	h := scaledIdentity(len(s.Start), curvature)
	if s.Stiffness == nil {
		return h
	}
	scale := h.Curvature
	if direction != nil {
		scale *= floats.Dot(direction, direction) / floats.Dot(direction, product(s.Stiffness, direction))
	}
	for i, row := range h.Matrix {
		floats.ScaleTo(row, scale, s.Stiffness[i])
	}
	return h
}

func product(matrix [][]float64, v []float64) []float64 {
	result := make([]float64, len(matrix))
	for i, row := range matrix {
		result[i] = floats.Dot(row, v)
	}
	return result
}

// factor returns the Cholesky factor. If rounding has made the matrix indefinite,
// factor first resets it to a multiple of the identity.
func (h *hessian) factor() qp.Factor {
	if factor, ok := qp.Factorize(h.Matrix); ok {
		return factor
	}
	*h = scaledIdentity(len(h.Matrix), h.Curvature)
	return qp.Factor{}.Extend(filled(len(h.Matrix), h.Curvature))
}

// update makes the damped BFGS update for a step s and the change y in the
// Lagrangian's gradient over that step. It overwrites y.
func (h *hessian) update(s, y []float64, space Space) {
	bs := product(h.Matrix, s)
	ss, sy, sbs := floats.Dot(s, s), floats.Dot(s, y), floats.Dot(s, bs)
	if !(ss > 0 && sbs > 0) || !finite(sbs, sy) {
		return
	}
	if along := sy / ss; along > 1e-6*floats.Norm(y, 2)/math.Sqrt(ss) {
		h.Curvature = along
		if h.Updates == 0 || sy < restartRatio*sbs {
			*h = space.guessedHessian(along, s)
			bs, sbs = product(h.Matrix, s), sy
		}
	}
	// Self-scaling (Oren and Luenberger), downward only and within limits.
	shrink := 1.0
	if sy > 0 {
		shrink = min(max(sy/sbs, maxShrink), 1)
	}
	floats.Scale(shrink, bs)
	sbs *= shrink
	// Powell's damping keeps the matrix positive definite.
	if sy < 0.2*sbs {
		theta := 0.8 * sbs / (sbs - sy)
		floats.Scale(theta, y)
		floats.AddScaled(y, 1-theta, bs)
		sy = 0.2 * sbs
	}
	for i, row := range h.Matrix {
		floats.Scale(shrink, row)
		floats.AddScaled(row, -bs[i]/sbs, bs)
		floats.AddScaled(row, y[i]/sy, y)
	}
	h.Updates++
}

package study

import (
	"errors"
	"strings"
	"testing"

	"camber/internal/crew"
	"camber/opt"
)

func TestBadDesignsOnlyShortenTheStep(t *testing.T) {
	withAdapter(t, func(t *testing.T, a *adapter, _ *strings.Builder) {
		pr := newProblem(a.study)
		constraints := make([]float64, len(pr.constraints))
		crossed, unsolved := make([]float64, len(pr.x)), make([]float64, len(pr.x))
		crossed[4], unsolved[2] = -0.5, 0.03
		if _, err := pr.Evaluate(constraints, crossed); !errors.Is(err, opt.ErrEvaluation) {
			t.Errorf("a crossed airfoil gave %v", err)
		}
		a.crew.Settings.Iterations = 1
		if err := a.start(crew.Job{}); err != nil {
			t.Error(err)
		}
		if _, err := pr.Evaluate(constraints, unsolved); !errors.Is(err, opt.ErrEvaluation) {
			t.Errorf("an unconverged flow gave %v", err)
		}
	})
}

package remesh

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomMetric(random *rand.Rand) (m Metric, axis vector, along, across float64) {
	axis = vector{random.NormFloat64(), random.NormFloat64()}.unit()
	along = math.Pow(10, 8*random.Float64()-4)
	across = along / math.Pow(10, 4*random.Float64())
	return stretched(axis, along, across), axis, along, across
}

// Storing a 10,000:1 metric rounds its small eigenvalue by 1e-8, so that is the scale of the tolerances.
func TestMetricAlgebra(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		m, axis, along, across := randomMetric(random)
		e, log := m.Eigen(), m.Log()
		for name, ratio := range map[string]float64{
			"Det":      m.Det() * math.Pow(along*across, 2),
			"greater":  e.Values[0] * across * across,
			"lesser":   e.Values[1] * along * along,
			"Inverse":  m.Inverse().length(axis) / along,
			"Log":      math.Exp(log.inner(axis, axis)/2) * along,
			"Sqrt":     m.Sqrt().inner(axis, axis) * along,
			"rotation": m.rotated(axis.x, -axis.y).XX * along * along,
		} {
			if !(math.Abs(ratio-1) < 1e-6) {
				t.Fatalf("%s of %+v is off by %g", name, m, ratio-1)
			}
		}
		for name, same := range map[string]Metric{
			"Eigen":      e.Metric(),
			"Exp":        log.Exp(),
			"Congruent":  Isotropic(1).Congruent(m.Sqrt()),
			"shapeOfLog": log.shapeOfLog().Scale(1 / (along * across)),
		} {
			if !(math.Abs(same.length(axis)*along-1)+math.Abs(same.length(axis.left())*across-1) < 1e-6) {
				t.Fatalf("%s turns %+v into %+v", name, m, same)
			}
		}
	}
}

func TestImplied(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 2000 {
		_, axis, along, across := randomMetric(random)
		a := vector{random.Float64(), random.Float64()}
		b, c := a.plus(axis.times(along)), a.plus(axis.times(along*random.Float64())).plus(axis.left().times(across))
		m := Implied(a.point(), b.point(), c.point())
		for _, edge := range []vector{b.minus(a), c.minus(b), a.minus(c)} {
			if length := m.Length(edge.point()); !(math.Abs(length-1) < 1e-6) {
				t.Fatalf("an edge has length %g", length)
			}
		}
	}
}

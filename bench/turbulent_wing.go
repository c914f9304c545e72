package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"camber/internal/result"
)

// publicCase returns the path of a case whose geometry is in the folder of public data.
func (s *runner) publicCase(name string) string {
	return filepath.Join(s.data, "..", "cases", name+".toml")
}

var validTurbulentWing = validated{turbulentWing, []band{
	{"solved", quantity{"cd", func(o outcome) float64 { return o.Points[0].CD }}, exactly(170 * count).widened(10 * count), "NASA's five codes have 169.5 to 170.5 counts"},
	{"adapted", quantity{"cd", func(o outcome) float64 { return o.Points[0].CD }}, exactly(170 * count).widened(2 * count), "the same"},
	{"adapted", quantity{"cl", func(o outcome) float64 { return o.Points[0].CL }}, exactly(0.27).widened(0.004), "they have 0.2693 to 0.2712"},
	{"adapted", quantity{"Cp from FUN3D's, worst station", worstDeviation}, span{0, 0.05}, "about a shock's jump, over a twentieth of the chord"},
}}

func worstDeviation(o outcome) float64 {
	worst := math.NaN()
	for _, d := range o.Measured {
		if !(d.Mean < worst) {
			worst = d.Mean
		}
	}
	return worst
}

// turbulentWing solves and adapts the ONERA M6 of NASA's Turbulence Modeling Resource, and times it beside SU2.
func turbulentWing(s *runner) error {
	path, pressures := s.publicCase("onera-m6-turbulent"), set("reference.pressures="+filepath.Join(s.data, "onera-m6", "cp-fun3d-sa-L1.txt"))
	solved, first := s.converge("solved", s.twoRanks(), append([]string{"solve", path}, pressures...)...)
	adapted, second := s.converge("adapted", s.twoRanks(), append([]string{"adapt", path}, pressures...)...)
	if err := errors.Join(first, second); err != nil {
		return err
	}
	s.listMeshes("The turbulent ONERA M6", adapted)
	t := s.table("Drag in counts", "Command | dof | CL | CD | Of which friction | CM | Seconds | MB | Mean difference from FUN3D's Cp, by station")
	for _, o := range []outcome{solved, adapted} {
		var deviations []string
		for _, d := range o.Measured {
			deviations = append(deviations, fmt.Sprintf("%.3f", d.Mean))
		}
		p := o.Points[0]
		t.rowf("%s | %d | %.4f | %s | %.2f | %.4f | %.0f | %.0f | %s", o.Command, p.DOF, p.CL, o.dragWithBar(), p.CDFriction/count, p.CM, o.wall, o.megabytes, strings.Join(deviations, ", "))
	}
	return s.raceWing(wingRace{path, adapted, 170 * count, 5 * count, 5, [][2]int{{4000, 3}, {12000, 3}, {12000, 4}}})
}

// drawTurbulentWing returns a case in attached flow. The faster a wing flies, the thinner and the more swept it is, and the less it lifts.
func drawTurbulentWing(rng *rand.Rand) (text, label string) {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	mach, reynolds := between(0.1, 0.87), 1e6*math.Pow(40, rng.Float64())
	fast := min(max((mach-0.55)/0.32, 0), 1)
	sweep, aspect, taper, lift := between(-10, 20)+30*fast, between(4, 11), between(0.25, 1), between(0.15, 0.7-0.3*fast)
	semispan, twist, dihedral, tip := aspect*(1+taper)/4, between(-5, 0), between(-3, 8), []string{"sharp", "round"}[rng.IntN(2)]
	shares := []float64{0, 1}
	if rng.IntN(2) == 0 {
		shares = []float64{0, between(0.25, 0.6), 1}
	}
	text = fmt.Sprintf("[wing]\ntip = %q\n[flow]\nmodel = \"rans\"\nmach = %.3f\nreynolds = %.3g\ncl = %.3f\n", tip, mach, reynolds, lift)
	for _, share := range shares {
		section := fmt.Sprintf("naca%d%d%02.0f", 1+rng.IntN(4-int(3*fast)), 3+rng.IntN(3), between(9, 16-6*fast))
		if rng.Float64() < fast {
			section = []string{"rae2822", "onera-m6"}[rng.IntN(2)]
		}
		chord, y := 1+share*(taper-1), share*semispan
		if share > 0 && share < 1 {
			chord *= between(0.75, 1.05)
		}
		text += fmt.Sprintf("[[wing.section]]\nairfoil = %q\nx = %.4f\ny = %.4f\nz = %.4f\nchord = %.4f\ntwist = %.2f\n",
			section, y*math.Tan(sweep*math.Pi/180), y, y*share*math.Tan(dihedral*math.Pi/180), chord, share*twist)
	}
	return text, fmt.Sprintf("Mach %.2f, Re %.1e, CL %.2f, aspect ratio %.0f, sweep %.0f, taper %.2f, %d sections, %s tip", mach, reynolds, lift, aspect, sweep, taper, len(shares), tip)
}

// turbulentWings writes the seeded random cases, and returns their paths and labels.
func (s *runner) turbulentWings() (paths, labels []string, err error) {
	folder, err := s.fresh("cases")
	rng := rand.New(rand.NewPCG(s.seed, 17))
	for i := range 20 {
		text, label := drawTurbulentWing(rng)
		paths, labels = append(paths, filepath.Join(folder, fmt.Sprint(i, ".toml"))), append(labels, label)
		err = errors.Join(err, os.WriteFile(paths[i], []byte(text), 0o644))
	}
	return paths, labels, err
}

func randomTurbulentWings(s *runner) error {
	paths, labels, err := s.turbulentWings()
	if err != nil {
		return err
	}
	drawn := -1
	return s.sweep("solve", len(paths), func(*rand.Rand) (flight, label string) {
		drawn++
		return paths[drawn], labels[drawn]
	})
}

// wingCoverage holds the error bars of the first six random wings against a far finer mesh.
// Adaptation to a tolerance passes through the meshes of any looser one, so one run gives both.
func wingCoverage(s *runner) error {
	const cases, truthTolerance, leastRatio = 6, count, 2.5
	paths, labels, failure := s.turbulentWings()
	if failure != nil {
		return failure
	}
	t := s.table("Each mesh whose bar is at least 2.5 times the last one's; drag in counts", "Case | dof | CD | Error bar | Error | Last mesh's dof | Its CD, corrected | Its bar")
	for i := range cases {
		// A run that the memory stops short still has its meshes.
		o, err := s.attempt(fmt.Sprint(i), s.twoRanks(), append([]string{"adapt", paths[i]}, set(fmt.Sprint("adapt.tolerance=", truthTolerance))...)...)
		if err != nil || len(o.Points) == 0 || len(o.Points[0].Adaptation) < 2 {
			return errors.Join(err, fmt.Errorf("%s has no finer mesh: %s", labels[i], o.Reason))
		}
		steps := o.Points[0].Adaptation
		last := steps[len(steps)-1]
		truth := last.Outputs["cd"] - last.Error["cd"]
		for _, step := range slices.DeleteFunc(steps, func(step result.AdaptStep) bool { return step.ErrorBar["cd"] < leastRatio*last.ErrorBar["cd"] }) {
			miss, bar := step.Outputs["cd"]-truth, step.ErrorBar["cd"]
			t.rowf("%s | %d | %.2f | %.2f | %.2f | %d | %.2f | %.2f", labels[i], step.DOF, step.Outputs["cd"]/count, bar/count, miss/count, last.DOF, truth/count, last.ErrorBar["cd"]/count)
			if math.Abs(miss) > bar {
				failure = errors.Join(failure, fmt.Errorf("%s: the error of %d dof is outside its bar", labels[i], step.DOF))
			}
		}
	}
	return failure
}

// transportStudy is an optimization of the Common Research Model's wing.
type transportStudy struct {
	lifts []float64
	// leastGain is the share of its drag that each lift must lose.
	leastGain float64
	// iterations, unless it is 0, ends the optimization early.
	iterations int
	// optimizing and analysing override the case's keys.
	optimizing, analysing []string
}

// transportWing optimizes, and then adapts the first wing and the last afresh at each lift.
func (s *runner) transportWing(c transportStudy) (failure error) {
	path := s.publicCase("crm-wing")
	var points []string
	for _, lift := range c.lifts {
		points = append(points, fmt.Sprintf("{cl=%g}", lift))
	}
	optimized, err := s.attempt("optimized", s.twoRanks(), append([]string{"optimize", path}, set(append(c.optimizing, "point=["+strings.Join(points, ",")+"]", fmt.Sprint("design.iterations=", c.iterations))...)...)...)
	if err != nil || !optimized.Converged && (optimized.Design == nil || c.iterations == 0 || optimized.Design.Iterations < c.iterations) {
		return errors.Join(err, fmt.Errorf("%s did not converge: %s", optimized.folder, optimized.Reason))
	}
	d := optimized.Design
	s.table("The optimization", "Iterations | Evaluations | dof | CD, counts | Seconds | MB").rowf("%d | %d | %d | %s | %.0f | %.0f",
		d.Iterations, d.Evaluations, optimized.dof(), optimized.dragWithBar(), optimized.wall, optimized.megabytes)
	constraints := s.table("Its constraints", "Constraint | Value | Bound")
	for _, held := range d.Constraints {
		constraints.rowf("%s | %.6g | %.6g", held.Text, held.Value, held.Bound)
	}
	t := s.table("Adapted afresh; drag in counts", "CL | First CD | CM | Last CD | CM | Gain")
	for _, lift := range c.lifts {
		analysis := append([]string{"adapt", path}, set(append(c.analysing, fmt.Sprint("flow.cl=", lift))...)...)
		before, first := s.converge(fmt.Sprint("first-", lift), s.twoRanks(), analysis...)
		after, second := s.converge(fmt.Sprint("last-", lift), s.twoRanks(), append(analysis, set("geometry.wing="+filepath.Join(optimized.folder, "optimized.wing"))...)...)
		if err := errors.Join(first, second); err != nil {
			return err
		}
		gain := 1 - after.Points[0].CD/before.Points[0].CD
		t.rowf("%g | %s | %.4f | %s | %.4f | %.1f%%", lift, before.dragWithBar(), before.Points[0].CM, after.dragWithBar(), after.Points[0].CM, 100*gain)
		bars := before.Points[0].ErrorBar["cd"] + after.Points[0].ErrorBar["cd"]
		if !(gain > max(c.leastGain, bars/before.Points[0].CD)) {
			failure = errors.Join(failure, fmt.Errorf("at CL %g the drag falls by no more than %g%%, or than the two error bars", lift, 100*c.leastGain))
		}
	}
	return failure
}

func transportOnePoint(s *runner) error {
	return s.transportWing(transportStudy{lifts: []float64{0.5}, leastGain: 0.06})
}

// transportThreePoints doubles the tolerance, since all three flows are in memory at once, and takes the iterations that one point takes on its first mesh.
// Its six analyses adapt once each, which gives bars of a few counts.
func transportThreePoints(s *runner) error {
	return s.transportWing(transportStudy{
		lifts: []float64{0.45, 0.5, 0.55}, iterations: 12, optimizing: []string{"adapt.tolerance=6e-4"}, analysing: []string{"adapt.dof=97000"},
	})
}

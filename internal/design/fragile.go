package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/remedy"
	"camber/internal/result"
)

// The conditions near a design's differ from it by these. The Mach number matters from transonicMach up.
const nearLift, nearAlpha, nearMach, transonicMach = 0.1, 1.0, 0.02, 0.6

// An optimum is worse than the start if it is so by more than this share of a coefficient, and by more than one count.
const worseShare = 0.01

// It has lost most of a size if it keeps less than keptShare. The tail's thickness is that at tailStation.
const keptShare, tailStation = 0.5, 0.9

// shapeFacts is what is compared of the first shape and the last.
type shapeFacts struct {
	sections []result.Section
	// sizes lists the measures of each of fragileSizes.
	sizes [][]body.Measure
	// objectives has one for each nearby condition, which is nil where the flow failed.
	objectives []*float64
}

var fragileSizes = []struct {
	what, constraint string
	size             body.Size
}{
	{"nose radius", "nose_radius >= 80%", body.Size{Name: casefile.NoseRadius, Relation: casefile.AtLeast}},
	{"trailing-edge angle", "edge_angle >= 80%", body.Size{Name: casefile.EdgeAngle, Relation: casefile.AtLeast}},
	{"tail's thickness", "thickness(0.6:0.98) >= 80%", body.Size{Name: casefile.Thickness, Along: casefile.ChordRange{From: tailStation, To: tailStation}}},
}

// Compare measures the last shape and the first. With design.off_design, it solves both near the main
// point on meshes of a number of elements. The flows end as they began.
func (o *Optimizer) Compare(elements int) error {
	if o.sqp.Result().Iterations == 0 {
		return nil
	}
	defer o.flows.Log.Enter(progress.Solving)()
	main := o.mainPoint()
	var conditions []casefile.Point
	if o.table.OffDesign && o.table.Objective != casefile.Misfit {
		conditions = slices.DeleteFunc(conditionsNear(main.Point), func(near casefile.Point) bool { return o.flows.Settings.Reference.UpperHalf && near.Alpha != 0 })
		o.flows.Log.Linef("comparing the first shape and the last at %d conditions", len(conditions))
	}
	var first, final shapeFacts
	err := o.flows.Aside(func(aside *evaluate.Evaluator) (err error) {
		first, err = o.examine(aside, o.flows.Start, main.Index, conditions, elements)
		if err == nil {
			final, err = o.examine(aside, o.lastDesign(), main.Index, conditions, elements)
		}
		return err
	})
	if err != nil {
		return err
	}
	o.InitialSections, o.Sections, o.offDesign = first.sections, final.sections, nil
	for i, c := range conditions {
		row := result.OffDesign{Mach: c.Mach, Alpha: &c.Alpha, Initial: first.objectives[i], Final: final.objectives[i]}
		if c.Trim {
			row.Alpha, row.CL = nil, &c.CL
		}
		o.offDesign = append(o.offDesign, row)
	}
	o.firstSizes, o.lastSizes = first.sizes, final.sizes
	return nil
}

// NoteFragility gives a notice for each way in which [Optimizer.Compare] has found the last shape fragile.
func (o *Optimizer) NoteFragility() {
	o.noteLosses()
	o.noteWorse(o.mainPoint())
	if warning := o.otherFlow(); warning != "" {
		o.flows.Log.Noticef("%s", warning)
	}
}

// conditionsNear returns a point, and then those around it.
func conditionsNear(centre casefile.Point) []casefile.Point {
	conditions := []casefile.Point{centre}
	for _, side := range []float64{-1, 1} {
		near := centre
		if near.Trim {
			near.CL += side * nearLift
		} else {
			near.Alpha += side * nearAlpha
		}
		conditions = append(conditions, near)
	}
	for i := 0; i < 2 && centre.Mach >= transonicMach; i++ {
		near := centre
		near.Mach += float64(2*i-1) * nearMach
		conditions = append(conditions, near)
	}
	return conditions
}

// examine measures a design, and solves it at some conditions in place of a point's.
func (o *Optimizer) examine(flows *evaluate.Evaluator, x []float64, point int, conditions []casefile.Point, elements int) (facts shapeFacts, err error) {
	flows.Points = nil
	if err := flows.Place(x); err != nil {
		return facts, err
	}
	if sectioned, is := flows.Body.(body.Sectioned); is {
		facts.sections = sectioned.Sections()
		for _, fragile := range fragileSizes {
			facts.sizes = append(facts.sizes, flows.Body.Measures(fragile.size))
		}
	}
	facts.objectives = make([]*float64, len(conditions))
	err = flows.SolveEach(point, conditions, elements, func(i int, forces flow.Forces) {
		if value := flows.Outputs[o.table.Objective].Value(forces); isFinite(value) {
			facts.objectives[i] = &value
		}
	})
	return facts, remedy.UnlessFailure(err)
}

func (o *Optimizer) noteLosses() {
	for i, measures := range o.lastSizes {
		kept := 1.0
		for part, now := range measures {
			if before := o.firstSizes[i][part].Value; before > 0 {
				kept = min(kept, now.Value/before)
			}
		}
		if kept < keptShare {
			o.flows.Log.Noticef("the optimum keeps only %.0f%% of its %s, and may be fragile; a constraint such as %q would hold that", 100*max(kept, 0), fragileSizes[i].what, fragileSizes[i].constraint)
		}
	}
}

func (o *Optimizer) mainPoint() *evaluate.Point {
	return slices.MaxFunc(o.flows.Points, func(p, q *evaluate.Point) int { return cmp.Compare(p.Weight, q.Weight) })
}

// leastDifference returns the least change of the objective at a point that counts.
func (o *Optimizer) leastDifference(p *evaluate.Point) (least float64) {
	_, slopes := o.flows.Outputs[o.table.Objective].Linearize(p.Accepted.Forces)
	for k, slope := range slopes {
		least = max(least, math.Abs(slope)*max(worseShare*math.Abs(p.Accepted.Forces[k]), usualError))
	}
	return least
}

// loss returns by how much the last shape's objective is worse than the first's. Either is nil if its flow failed.
func (o *Optimizer) loss(first, last *float64) float64 {
	switch {
	case first == nil:
		return math.Inf(-1)
	case last == nil:
		return math.Inf(1)
	case o.table.Maximize:
		return *first - *last
	}
	return *last - *first
}

// noteWorse names the nearby condition at which the optimum is most behind the start, unless it is behind at the design's own too.
func (o *Optimizer) noteWorse(main *evaluate.Point) {
	output, least := o.table.Objective, o.leastDifference(main)
	lossAt := func(row result.OffDesign) float64 { return o.loss(row.Initial, row.Final) / least }
	if len(o.offDesign) == 0 || lossAt(o.offDesign[0]) > 1 {
		return
	}
	worst := slices.MaxFunc(o.offDesign, func(a, b result.OffDesign) int { return cmp.Compare(lossAt(a), lossAt(b)) })
	if !(lossAt(worst) > 1) {
		return
	}
	found := "no steady flow was found"
	if worst.Final != nil {
		found = fmt.Sprintf("%s is %s, against %s", output, result.WithError(output, *worst.Final, nil), result.WithError(output, *worst.Initial, nil))
	}
	o.flows.Log.Noticef("the optimum is worse than the start close by: at %v %s; a [[point]] there would guard against that", worst, found)
}

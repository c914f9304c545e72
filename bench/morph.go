package main

import (
	"errors"
	"fmt"
	"math"

	"camber/internal/bend"
	"camber/internal/wingdesign"
	"camber/mesh"
	"camber/mesh/bspline"
	"camber/mesh/generate"
	"camber/shape"
)

// plate is flat, and 1% thick, with a round leading edge as the wing that it becomes has.
type plate struct{}

func (plate) At(t float64) shape.Point {
	return shape.Point{t * t, -0.005 * math.Tanh(10*t) * math.Tanh(20*(1-t*t))}
}

// morph repeats both examples of Hicken & Zingg 2010a, section II.E.
func morph(s *runner) error {
	m6, _, noM6 := shape.Load("onera-m6")
	naca, _, noNACA := shape.Load("naca0012")
	if err := errors.Join(noM6, noNACA); err != nil {
		return err
	}
	at := func(section shape.Airfoil, chord float64, nose ...float64) shape.Section {
		return shape.Section{Airfoil: section, Chord: chord, LeadingEdge: mesh.Point(nose)}
	}
	t := s.table("The control points follow the wall by elasticity", "Morph | Increments | Elements | Least Jacobian ratio before | After")
	return errors.Join(
		morphRow(t, "The ONERA M6 to an unswept NACA 0012 wing", 5,
			shape.Wing{at(m6, 1, 0, 0, 0), at(m6, 0.56252, 0.85215, 1.47602, 0)}, shape.Wing{at(naca, 0.49664, 0, 0, 0), at(naca, 0.49664, 0, 1.47602, 0)}),
		morphRow(t, "A flat plate to a blended wing and body with upright winglets", 20,
			shape.Wing{at(plate{}, 1, 0, 0, 0), at(plate{}, 1, 0, 0.6, 0), at(plate{}, 1, 0, 1.68, 0), at(plate{}, 1, 0, 2.02, 0)},
			shape.Wing{at(naca, 1.8, -0.5, 0, 0), at(naca, 0.7, 0.35, 0.6, 0.02), at(naca, 0.5, 0.85, 1.7, 0.08), at(naca, 0.4, 1, 1.7, 0.44)}))
}

// morphRow moves one wing's volumes onto another. A winglet is made flat by the elasticity, and then turned by its bend.
func morphRow(t *table, title string, increments int, from, to shape.Wing) error {
	flat, turn, err := bend.Unroll(to)
	if err != nil {
		return err
	}
	var grids [2]*bspline.Grid
	for i, w := range []shape.Wing{from, flat} {
		grids[i], err = generate.Wing(w, generate.WingSettings{Denser: turn})
		if err != nil {
			return err
		}
	}
	points, err := wingdesign.Morph(grids[0], grids[1], increments)
	if err != nil {
		return err
	}
	sampling := grids[0].Sample(14000)
	m := sampling.Mesh
	before, _ := m.MinJacobian()
	sampling.Apply(m.Nodes, points)
	for n := 0; turn != nil && n < len(m.Nodes); n++ {
		m.Nodes[n] = turn.Map(m.Nodes[n], turn.Pose())
	}
	after, _ := m.MinJacobian()
	t.rowf("%s | %d | %d | %.3f | %.3f", title, increments, len(m.Elements), before, after)
	if !(math.Min(before, after) > 0) {
		return fmt.Errorf("%s: an element is not valid", title)
	}
	return nil
}

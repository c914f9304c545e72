package main

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"camber/internal/bend"
	"camber/mesh"
	"camber/mesh/element"
	"camber/shape"
)

// The winglets stand on a rectangular wing of unit chord, in slow flow.
const wingletSemispan, wingletAlpha = 2.0, 4.0

// wingletOrder is the degree at which the default mesh leaves little spurious drag.
const wingletOrder = 3

// wingletOf returns the overrides that give the wing a winglet of a length and a cant in degrees, and those sections.
func wingletOf(length, cant float64) (overrides []string, sections shape.Wing) {
	sine, cosine := math.Sincos(cant * math.Pi / 180)
	tip := mesh.Point{0, wingletSemispan + length*cosine, length * sine}
	return []string{
		fmt.Sprintf(`wing.section=[{airfoil="naca0012", y=0}, {y=%g}, {y=%.12f, z=%.12f}]`, wingletSemispan, tip[1], tip[2]), "flow.mach=0.3", fmt.Sprint("flow.alpha=", wingletAlpha),
	}, shape.Wing{{Chord: 1}, {Chord: 1, LeadingEdge: mesh.Point{0, wingletSemispan}}, {Chord: 1, LeadingEdge: tip}}
}

// winglets holds the drag of upright winglets against that of their wakes.
func winglets(s *runner) (failure error) {
	t := s.table("Upright winglets; drag in counts", "Height over span | dof | CL | CD | In the Trefftz plane | Ratio | Span efficiency")
	for _, share := range []float64{0.1, 0.2} {
		overrides, sections := wingletOf(2*wingletSemispan*share, 90)
		o, err := s.converge(fmt.Sprint("height-", share), s.twoRanks(), append([]string{"solve"}, set(append(overrides, fmt.Sprint("solver.order=", wingletOrder))...)...)...)
		if err != nil {
			return err
		}
		wake, err := trefftzDrag(o, sections)
		if err != nil {
			return err
		}
		p := o.Points[0]
		drag, aspect := p.CD, 4*wingletSemispan*wingletSemispan/o.Reference.Area
		t.rowf("%g | %d | %.4f | %.2f | %.2f | %.3f | %.3f", share, p.DOF, p.CL, drag/count, wake/count, drag/wake, p.CL*p.CL/(math.Pi*aspect*drag))
		if !(math.Abs(drag/wake-1) < 0.05) {
			failure = errors.Join(failure, fmt.Errorf("at a height of %g the two drags differ by over 5%%", share))
		}
	}
	return failure
}

// cants solves winglets at a range of angles, on the default mesh.
func cants(s *runner) error {
	t := s.table("A winglet of 0.6 chords", "Cant, degrees | Elements | CL | CD, counts | Newton steps")
	for _, cant := range []float64{0, 20, 45, 70, 90} {
		overrides, _ := wingletOf(0.6, cant)
		o, err := s.converge(fmt.Sprint("cant-", cant), s.twoRanks(), append([]string{"solve"}, set(overrides...)...)...)
		if err != nil {
			return err
		}
		p := o.Points[0]
		t.rowf("%g | %d | %.4f | %.2f | %d", cant, p.Elements, p.CL, p.CD/count, p.NewtonIterations)
	}
	return nil
}

// freeTip lets the induced-drag optimization turn the tip into a winglet.
func freeTip(s *runner) error {
	const example, published = "wing-induced-drag", 39.35 * count
	o, err := s.onExample("optimize", "optimize", example, `design.planform=["twist", "height", "span", "scale", "cant"]`)
	if err != nil {
		return err
	}
	fresh, err := s.onExample("afresh", "adapt", example, "geometry.wing="+filepath.Join(o.folder, "optimized.wing"))
	if err != nil {
		return err
	}
	d, g, p := o.Design, o.Geometry, fresh.Points[0]
	s.table(example+", with the cant free; drag in counts", "Iterations | Seconds | Cant, degrees | Span | Height | Area | Reported | Afresh | dof").
		rowf("%d | %.0f | %.1f | %.4f | %.4f | %.4f | %.2f | %s | %d", d.Iterations, o.wall, d.Variables[len(d.Variables)-1], g.Span, g.Height, g.Area, d.Objective/count, fresh.dragWithBar(), p.DOF)
	if !(p.CD <= published) {
		return errors.New("the drag is above Hicken and Zingg's")
	}
	return nil
}

// trefftzDrag returns the induced drag of a run's loading. The force across the wing's line is expanded in a series of sines along that line.
// The wake is that line's trailing edge, carried down the stream, as point vortices.
func trefftzDrag(o outcome, sections shape.Wing) (float64, error) {
	const terms, vortices = 8, 400
	flat, b, _ := bend.Unroll(sections)
	length := flat[len(flat)-1].LeadingEdge[1]
	lineAt := func(along float64) complex128 {
		p := b.Map(mesh.Point{0, along}, b.Pose())
		return complex(p[1], p[2])
	}
	forces, err := wallForces(o)
	// With along = length cos θ, the circulation over the speed is the sum of amplitude[k] sin((2k+1) θ).
	var amplitudes [terms]float64
	for _, f := range forces {
		tangent, angle := (lineAt(f.along+1e-6)-lineAt(f.along-1e-6))/2e-6, math.Acos(min(f.along/length, 1-1e-12))
		sine, cosine := math.Sincos(wingletAlpha * math.Pi / 180)
		across := (cosine*f.force.Z-sine*f.force.X)*real(tangent) - f.force.Y*imag(tangent)
		for k := range amplitudes {
			amplitudes[k] += 2 / (math.Pi * length) * across * math.Sin(float64(2*k+1)*angle) / math.Sin(angle)
		}
	}
	circulation := func(angle float64) (sum float64) {
		for k, amplitude := range amplitudes {
			sum += amplitude * math.Sin(float64(2*k+1)*angle)
		}
		return sum
	}
	step := math.Pi / 2 / vortices
	place := func(i float64) complex128 { return lineAt(length * math.Cos(i*step)) }
	drag := 0.0
	for panel := range vortices {
		middle := float64(panel) + 0.5
		var velocity complex128 // v - iw
		for i := range vortices {
			strength, at := circulation((float64(i)+0.5)*step)-circulation(max(float64(i)-0.5, 0)*step), place(float64(i))
			velocity += complex(0, -strength/(2*math.Pi)) * (1/(place(middle)-at) - 1/(place(middle)+cmplx.Conj(at)))
		}
		drag += 2 * circulation(middle*step) * imag(velocity*(place(middle-0.5)-place(middle+0.5)))
	}
	return drag / o.Reference.Area, err
}

// wallForce is a force over the dynamic pressure, with its place along the unrolled wing.
type wallForce struct {
	along float64
	force r3.Vec
}

// wallForces integrates surface.csv. Its rows are each face's Gauss points, last first, and the polynomial through them gives the face's normal.
func wallForces(o outcome) (forces []wallForce, err error) {
	wall, err := o.surface("x", "y", "z", "y0", "cp")
	if err != nil {
		return nil, err
	}
	placeOf := func(row int) r3.Vec { return r3.Vec{X: wall["x"][row], Y: wall["y"][row], Z: wall["z"][row]} }
	const n = wingletOrder + 1
	if len(wall["cp"])%(n*n) != 0 {
		return nil, errors.New("surface.csv does not hold squares of points")
	}
	for first := 0; first < len(wall["cp"]); first += n * n {
		rule := element.Line.Quadrature(2*n - 1)
		slopes := slopesAt(rule.Points)
		for i := range n * n {
			var a, b r3.Vec
			for j := range n {
				a, b = r3.Add(a, r3.Scale(slopes[i%n][j], placeOf(first+i/n*n+j))), r3.Add(b, r3.Scale(slopes[i/n][j], placeOf(first+j*n+i%n)))
			}
			forces = append(forces, wallForce{wall["y0"][first+i], r3.Scale(rule.Weights[i%n]*rule.Weights[i/n]*wall["cp"][first+i], r3.Cross(a, b))})
		}
	}
	return forces, nil
}

// slopesAt returns the matrix that differentiates the polynomial through some points on a line.
func slopesAt(points []mesh.Point) (slopes [][]float64) {
	products := make([]float64, len(points))
	for i, p := range points {
		products[i] = 1
		for _, q := range slices.Delete(slices.Clone(points), i, i+1) {
			products[i] *= p[0] - q[0]
		}
	}
	for i, p := range points {
		row := make([]float64, len(points))
		for j, q := range points {
			if j != i {
				row[j] = products[i] / products[j] / (p[0] - q[0])
			}
		}
		row[i] = -floats.Sum(row)
		slopes = append(slopes, row)
	}
	return slopes
}

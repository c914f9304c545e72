package generate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"camber/internal/remedy"
	"camber/mesh"
	"camber/mesh/remesh"
)

const (
	defaultElements = 2000
	maxElements     = 4_000_000
	defaultFarfield = 10000
	maxFarfield     = 1e8
	minWallSpacing  = 1e-8
)

// Settings says how large a mesh to make. A zero value stands for the default.
type Settings struct {
	// Elements is the rough number of elements, 2000 by default. The geometry
	// sets a floor, of about 100 for one airfoil.
	Elements int
	// Farfield is the radius of the outer circle, in the bodies' own units:
	// 10000 by default.
	Farfield float64
	// WallSpacing is the height of the first element off a wall, in chords: about
	// 1e-3 for laminar flow, and 1e-5 to 1e-4 for turbulent. With it the mesh has
	// a boundary layer and a wake, which need about 1000 elements or more. By
	// default it has neither.
	WallSpacing float64
	// Outer, if not nil, is the outer boundary in place of the circle.
	Outer *remesh.Curve
	// UpperHalf meshes only the flow above y = 0, for one symmetric body with a sharp trailing edge and no Outer.
	UpperHalf bool
	// Rescued, if not nil, is told of each remedy that the mesher uses: see [remesh.Settings].
	Rescued interface {
		Record(name string, cause error)
	}
}

// checked returns the settings with the default number of elements filled in.
func (s Settings) checked() (Settings, error) {
	if s.Elements < 0 || s.Elements > maxElements {
		return s, fmt.Errorf("the number of elements is %d; it must be from 1 to %d", s.Elements, maxElements)
	}
	if s.WallSpacing != 0 && !(s.WallSpacing >= minWallSpacing && s.WallSpacing <= 1) {
		return s, fmt.Errorf("the wall spacing is %g; it must be from %g to 1", s.WallSpacing, minWallSpacing)
	}
	s.Elements = cmp.Or(s.Elements, defaultElements)
	return s, nil
}

// Curves returns the bodies followed by the far field, a circle around the
// point (0.5, 0) named "farfield". Those are the boundaries of the mesh from
// Airfoils, as remesh.Adapt needs them. The circle does not depend on the
// bodies, so it stays in place when their shapes change.
func Curves(bodies []remesh.Curve, s Settings) []remesh.Curve {
	if s.Outer != nil {
		return append(slices.Clip(bodies), *s.Outer)
	}
	radius := s.radius()
	if s.UpperHalf {
		return []remesh.Curve{upperHalf(bodies[0], radius)}
	}
	return append(slices.Clip(bodies), remesh.Curve{Name: "farfield", Kind: mesh.Farfield, At: func(t float64) mesh.Point {
		sin, cos := math.Sincos(math.Pi * math.Mod(t+1, 2))
		return mesh.Point{farfieldCentre[0] + radius*cos, farfieldCentre[1] + radius*sin}
	}})
}

var farfieldCentre = mesh.Point{0.5, 0}

func (s Settings) radius() float64 {
	if s.Farfield == 0 {
		return defaultFarfield
	}
	return s.Farfield
}

// Airfoils meshes the flow around bodies with cubic triangles. Each body runs
// counter-clockwise from its trailing edge, and has its nose near t = 0. A blunt
// trailing edge is a base between corners, at one or both ends of the range of t.
func Airfoils(bodies []remesh.Curve, s Settings) (*mesh.Mesh, error) {
	s, err := s.checked()
	if err != nil {
		return nil, err
	}
	shapes, err := survey(bodies, s)
	if err != nil {
		return nil, err
	}
	curves := Curves(bodies, s)
	return withCount(s.Elements, func(scale float64) (*mesh.Mesh, error) {
		return remesh.Settings{Rescued: remedy.To(s.Rescued)}.Generate(curves, func(p mesh.Point) remesh.Metric {
			size := math.Inf(1)
			for i := range shapes {
				size = min(size, shapes[i].size(p, scale))
			}
			thinnest := layerSize{size: size}
			for i := range shapes {
				if shapes[i].layer != nil {
					shapes[i].layer.thin(&thinnest, p, scale)
				}
			}
			return thinnest.metric(size)
		})
	})
}

// survey measures the bodies, and checks that they fit in the far field.
func survey(bodies []remesh.Curve, s Settings) ([]body, error) {
	radius := s.radius()
	if len(bodies) == 0 {
		return nil, errors.New("there is no airfoil to mesh")
	}
	if !(radius > 0 && radius <= maxFarfield) {
		return nil, fmt.Errorf("the far-field radius is %g; it must be positive and at most %g", radius, float64(maxFarfield))
	}
	shapes := make([]body, len(bodies))
	for i, curve := range bodies {
		if curve.At == nil {
			return nil, fmt.Errorf("airfoil %q has no function At", curve.Name)
		}
		for _, t := range curve.Corners {
			if !(math.Abs(t) < 1) {
				return nil, fmt.Errorf("airfoil %q has a corner at t = %g, outside (-1, 1)", curve.Name, t)
			}
		}
		shapes[i] = newBody(curve, s)
		if chord := shapes[i].chord; !(chord > 0) || math.IsInf(chord, 0) {
			return nil, fmt.Errorf("airfoil %q has a chord of %g", curve.Name, chord)
		}
		for _, p := range shapes[i].polygon {
			if reach := distance(p, farfieldCentre); reach > 0.9*radius && s.Outer == nil {
				return nil, fmt.Errorf("the far-field radius %g is too small for airfoil %q, which reaches %.3g from its centre", radius, curve.Name, reach)
			}
		}
	}
	return shapes, nil
}

// Where the count falls by less than leastPower of the sizes, the geometry has set its floor. Larger sizes would then only spoil the mesh.
const leastPower = 0.15

// withCount finds, by a secant search, the scale of the sizes that gives the target number of elements, or that floor.
func withCount(target int, generate func(scale float64) (*mesh.Mesh, error)) (*mesh.Mesh, error) {
	const maxTrials, closeEnough = 8, 0.04
	var best *mesh.Mesh
	// The first trial is never large: it only has to find the constant in
	// count = constant / scale^2.
	scale, bestMiss := math.Sqrt(defaultElements/float64(min(target, defaultElements))), math.Inf(1)
	power, lastScale, lastRatio := 2.0, scale, 1.0
	for range maxTrials {
		m, err := generate(scale)
		if err != nil {
			return nil, err
		}
		ratio := float64(len(m.Elements)) / float64(target)
		step := math.Log(scale / lastScale)
		if step > math.Ln2 && ratio > 1 && math.Log(lastRatio/ratio) < leastPower*step {
			break
		}
		if miss := math.Abs(ratio - 1); miss < bestMiss {
			best, bestMiss = m, miss
		}
		if bestMiss <= closeEnough {
			break
		}
		// Curvature, the steepest growth and a boundary layer each fix part of a
		// mesh, and so lower that power.
		if math.Abs(step) > 0.02 {
			power = min(max(math.Log(lastRatio/ratio)/step, 0.5), 2)
		}
		lastScale, lastRatio = scale, ratio
		scale *= math.Pow(ratio, 1/power)
	}
	return best, nil
}

package generate

import (
	"math"

	"camber/mesh"
	"camber/mesh/remesh"
)

// upperHalf returns the boundary of the flow above y = 0. It follows a body's upper side from the nose at t = -1 to the tail at 0,
// then the wake's line of symmetry, the far field, and the line ahead of the nose.
func upperHalf(body remesh.Curve, radius float64) remesh.Curve {
	nose, tail := body.At(0)[0], body.At(-1)[0]
	// Along the lines the parameter is the logarithm of the distance from the body, as the elements' sizes are.
	away := func(share, length float64) float64 {
		return (tail - nose) * math.Expm1(share*math.Log1p(length/(tail-nose)))
	}
	half := remesh.Curve{Name: body.Name, Kind: mesh.Wall, Pieces: []remesh.Piece{
		{Start: 0, Name: "symmetry_behind", Kind: mesh.Symmetry}, {Start: 0.25, Name: "farfield", Kind: mesh.Farfield}, {Start: 0.75, Name: "symmetry_ahead", Kind: mesh.Symmetry},
	}}
	half.At = func(t float64) mesh.Point {
		switch {
		case t > -1 && t < 0:
			return body.At(-1 - t)
		case t >= 0 && t <= 0.25:
			return mesh.Point{tail + away(4*t, farfieldCentre[0]+radius-tail)}
		case t > 0.25 && t < 0.75:
			sin, cos := math.Sincos(2 * math.Pi * (t - 0.25))
			return mesh.Point{farfieldCentre[0] + radius*cos, radius * sin}
		case t >= 0.75:
			return mesh.Point{nose - away(4*(1-t), nose-farfieldCentre[0]+radius)}
		}
		return mesh.Point{nose}
	}
	for _, t := range body.Corners {
		if t < 0 {
			half.Corners = append([]float64{-1 - t}, half.Corners...)
		}
	}
	return half
}

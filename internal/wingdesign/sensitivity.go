package wingdesign

import (
	"camber/internal/sensitivity"
	"camber/mesh"
)

// Sensitivity returns, as the coefficients of a B-spline on the wall, the density that package sensitivity describes.
// byPoints is as for [Design.Pullback].
func (d *Design) Sensitivity(byPoints []mesh.Point) ([]float64, error) {
	byWall, err := d.pullbackVolume(byPoints)
	if err != nil {
		return nil, err
	}
	hats, points := make([]sensitivity.Hat, len(byWall)), d.present.points
	for _, q := range d.quadrature() {
		normal := cross(q.tangents[0].at(points), q.tangents[1].at(points))
		for _, t := range q.place {
			hats[t.node].Area += q.weight * t.weight * norm(normal)
			addScaled(&hats[t.node].Normal, q.weight*t.weight, normal)
		}
	}
	density := make([]float64, len(byPoints))
	for n, hat := range hats {
		hat.Gradient = byWall[n]
		density[n] = hat.Density()
	}
	return density, nil
}

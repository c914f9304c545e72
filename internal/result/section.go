package result

import (
	"math"
	"slices"

	"camber/mesh/element"
)

// Section is an airfoil at unit chord. Its surfaces run from the leading edge aft.
type Section struct {
	Name         string
	Upper, Lower []element.Point
}

// ThicknessAt interpolates the thickness at a fraction of the chord.
func (s Section) ThicknessAt(x float64) float64 { return heightAt(s.Upper, x) - heightAt(s.Lower, x) }

func heightAt(surface []element.Point, x float64) float64 {
	after := slices.IndexFunc(surface, func(p element.Point) bool { return p[0] >= x })
	if after <= 0 {
		return math.NaN()
	}
	a, b := surface[after-1], surface[after]
	return a[1] + (x-a[0])/(b[0]-a[0])*(b[1]-a[1])
}

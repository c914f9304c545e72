package flow

import "math"

// The least Cp is taken as minus a norm of the suction, which is -Cp where that is positive: (integral of suction^p / size)^(1/p).
// That is smooth, and has a limit as the mesh is refined. It lies below every Cp of the wall if the peak is wider than the size,
// or is at a quadrature point that stands for more than that. It is about 2% below a sharp peak, and 6% below a flat roof.
const (
	suctionPower = 128
	// The size is this share of the reference's area, by dimension.
	planePeak, spacePeak = 1e-4, 1e-6
	// These bound the suction, so that its power neither vanishes nor overflows.
	leastSuction, mostSuction = 0.01, 100
)

func (f *Flow) peakSize() float64 {
	if f.dim == 3 {
		return spacePeak * f.settings.Reference.Area
	}
	return planePeak * f.settings.Reference.Area
}

// suctionShare returns a wall point's part of the norm's power.
func (f *Flow) suctionShare(cp, area float64) float64 {
	return math.Pow(min(max(-cp, 0), mostSuction), suctionPower) * area / f.peakSize()
}

func leastCpOf(power float64) float64 {
	return -math.Pow(power+math.Pow(leastSuction, suctionPower), 1.0/suctionPower)
}

// byPower returns the derivative of the least Cp by the norm's power.
func byPower(leastCp float64) float64 {
	return leastCp / (suctionPower * math.Pow(leastCp, suctionPower))
}

// eachTotal visits the walls, as for [OfWall], whose least Cp a boundary is part of.
func (r role) eachTotal(visit func(wall int)) {
	if r.counted {
		visit(-1)
	}
	if r.tracked >= 0 {
		visit(r.tracked)
	}
}

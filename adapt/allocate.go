package adapt

import "math"

// Rate returns how fast an output's error falls with the number of elements,
// at best: as that number to the power -(2p+1)/2.
func Rate(order int) float64 { return float64(order) + 0.5 }

// Shares returns the fractions of a total cost, or of a total tolerance, that
// operating points should get, given their present errors and costs. They even
// out the error removed per added cost (Chen & Fidkowski 2020, equations 29 to 31).
func Shares(errors, costs []float64, order int) []float64 {
	rate := Rate(order)
	shares, total := make([]float64, len(errors)), 0.0
	for i, err := range errors {
		shares[i] = math.Pow(max(math.Abs(err), 1e-100), 1/(rate+1)) * math.Pow(costs[i], rate/(rate+1))
		total += shares[i]
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

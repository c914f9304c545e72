package opt_test

import (
	"fmt"
	"log"

	"camber/opt"
)

// disk is to minimize x + y inside the circle of radius sqrt 2.
type disk struct{ x, y float64 }

func (d *disk) Evaluate(constraints, x []float64) (float64, error) {
	d.x, d.y = x[0], x[1]
	constraints[0] = 2 - d.x*d.x - d.y*d.y
	return d.x + d.y, nil
}

func (d *disk) Gradient(objective []float64, constraints [][]float64) error {
	objective[0], objective[1] = 1, 1
	constraints[0][0], constraints[0][1] = -2*d.x, -2*d.y
	return nil
}

func Example() {
	result, err := opt.Minimize(&disk{}, opt.Space{Start: []float64{1, 0}, Inequalities: 1}, opt.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f, multiplier %.4f\n", result.Reason, result.X, result.Multipliers[0])
	// Output: optimal at [-1.0000 -1.0000], multiplier 0.5000
}

package shape_test

import (
	"fmt"
	"log"

	"camber/shape"
)

func Example() {
	base, _, err := shape.Load("naca0012")
	if err != nil {
		log.Fatal(err)
	}
	design, err := shape.CST(base, 2)
	if err != nil {
		log.Fatal(err)
	}
	x, gradient := []float64{0.03, 0}, make([]float64, 2)
	area := shape.Area(design.Airfoil(x))
	area.Gradient(gradient, design, x)
	fmt.Printf("area %.4f, gradient %.4f\n", area.Value, gradient)
	// Output: area 0.0897, gradient [0.2667 -0.2667]
}

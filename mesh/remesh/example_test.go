package remesh_test

import (
	"fmt"
	"log"
	"math"

	"camber/mesh"
	"camber/mesh/remesh"
)

// Mesh a disc, then halve every edge.
func Example() {
	curves := []remesh.Curve{{Name: "rim", At: func(t float64) mesh.Point {
		return mesh.Point{math.Cos(math.Pi * t), math.Sin(math.Pi * t)}
	}}}
	coarse, err := remesh.Generate(curves, func(mesh.Point) remesh.Metric { return remesh.Isotropic(0.1) })
	if err != nil {
		log.Fatal(err)
	}
	metric := remesh.ImpliedField(coarse)
	for node := range metric {
		metric[node] = metric[node].Scale(4)
	}
	fine, err := remesh.Adapt(coarse, curves, metric)
	if err != nil {
		log.Fatal(err)
	}
	ratio, _ := fine.MinJacobian()
	fmt.Printf("%.1f times the elements, valid: %t\n", float64(len(fine.Elements))/float64(len(coarse.Elements)), ratio > 0)
	// Output: 4.0 times the elements, valid: true
}

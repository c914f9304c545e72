package deform_test

import (
	"fmt"
	"log"

	"camber/mesh"
	"camber/mesh/deform"
	"camber/mesh/element"
	"camber/mesh/generate"
)

func Example() {
	square := generate.Box(element.Quadrilateral, 1, [3]int{2, 2}, func(p mesh.Point) mesh.Point { return p })
	square.Boundaries[2].Kind = mesh.Wall // the floor
	deformation, err := deform.InverseDistance(square)
	if err != nil {
		log.Fatal(err)
	}
	wall := make([]mesh.Point, len(deformation.WallNodes()))
	for i := range wall {
		wall[i] = mesh.Point{0, 0.1}
	}
	shift := make([]mesh.Point, len(square.Nodes))
	deformation.Apply(shift, wall)
	// The centre is as near to each of the three fixed sides as to the floor.
	centre := square.Elements[0].Corner(3)
	fmt.Printf("%v moves by %.3f\n", square.Nodes[centre], shift[centre])
	// Output: [0.5 0.5 0] moves by [0.000 0.025 0.000]
}

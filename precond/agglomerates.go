package precond

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/linalg/dense"
)

// mostShapes counts the functions of an agglomerate in space: a constant, and one for each coordinate.
const mostShapes = 4

// A coordinate that adds less than flatShare of its variation to the functions before it gives no function of its own.
const flatShare = 1e-6

// agglomerates is the transfer between rows and groups of them. A group's functions are orthonormal in its members' weights.
type agglomerates struct {
	fine, coarse *linalg.Layout
	count        int
	// of gives each local row's group. Shapes gives that group's functions in terms of the row's own, by the row's function.
	of     []int32
	shapes [][]float64
	// shares holds each owned row's part of its group's weight.
	shares []float64

	// weights and coordinates describe the owned groups, as [Problem] does rows.
	weights     []float64
	coordinates [][][3]float64
}

// newAgglomerates takes the group of each owned row. It is collective.
func newAgglomerates(l level, groupOf []int32) *agglomerates {
	fine := l.matrix.Layout()
	a := &agglomerates{fine: fine, count: l.count, shapes: make([][]float64, len(fine.Global)), shares: make([]float64, fine.Owned)}
	// A row's message holds its group, the number of that group's functions, and its shape.
	const header = 2
	lengths := make([]int, len(fine.Global))
	for row := range lengths {
		lengths[row] = header + fine.Size(row)/l.count*mostShapes
	}
	messages := linalg.NewLayout(fine.Comm, fine.Neighbors, fine.Global, lengths, fine.Owned)
	values := make([]float64, messages.LenWithGhosts())
	var members [][]int32
	for row, group := range groupOf {
		if int(group) == len(members) { // pairUp numbers the groups as they first appear
			members = append(members, nil)
		}
		members[group] = append(members[group], int32(row))
	}
	for group, rows := range members {
		functions := a.addGroup(l, rows)
		for _, row := range rows {
			copy(messages.Block(values, int(row)), append([]float64{float64(group), float64(functions)}, a.shapes[row]...))
		}
	}
	messages.Halo.Fill(values[messages.Len():], values)
	groups, sizes := make([]int32, len(fine.Global)), make([]int, len(fine.Global))
	for row := range groups {
		message := messages.Block(values, row)
		groups[row], sizes[row] = int32(message[0]), int(message[1])*l.count
		a.shapes[row] = message[header:][:fine.Size(row)/l.count*int(message[1])]
	}
	a.coarse, a.of, _ = numberGroups(fine, groups, func(member int) int { return sizes[member] })
	return a
}

// addGroup makes a group's functions orthonormal by the Gram-Schmidt method, and returns their number.
func (a *agglomerates) addGroup(l level, rows []int32) int {
	total := 0.0
	for _, row := range rows {
		total += l.weights[row]
	}
	// A vector lists the coefficients of all members, each times the root of its member's share.
	var constant []float64
	var places [3][]float64
	for _, row := range rows {
		a.shares[row] = l.weights[row] / total
		root, modes := math.Sqrt(a.shares[row]), l.coordinates(int(row))[:a.fine.Size(int(row))/a.count]
		constant = append(append(constant, root), make([]float64, len(modes)-1)...)
		for _, mode := range modes {
			for k := range places {
				places[k] = append(places[k], root*mode[k])
			}
		}
	}
	functions, coordinates := [][]float64{constant}, make([][3]float64, mostShapes)
	for k, place := range places {
		var variation float64
		for i, function := range functions {
			coordinates[i][k] = floats.Dot(function, place)
			floats.AddScaled(place, -coordinates[i][k], function)
			if i == 0 {
				variation = floats.Norm(place, 2)
			}
		}
		if left := floats.Norm(place, 2); left > flatShare*max(variation, flatShare*math.Abs(coordinates[0][k])) {
			coordinates[len(functions)][k], functions = left, append(functions, floats.ScaleTo(place, 1/left, place))
		}
	}
	at := 0
	for _, row := range rows {
		for range a.fine.Size(int(row)) / a.count {
			for _, function := range functions {
				a.shapes[row] = append(a.shapes[row], function[at]/math.Sqrt(a.shares[row]))
			}
			at++
		}
	}
	a.weights, a.coordinates = append(a.weights, total), append(a.coordinates, coordinates[:len(functions)])
	return len(functions)
}

func (a *agglomerates) share(row int, applies bool) float64 {
	if applies {
		return a.shares[row]
	}
	return 1
}

func (a *agglomerates) restrict(dst, src []float64, transposed bool) {
	clear(dst)
	for row, group := range a.of[:a.fine.Owned] {
		sum, block := a.coarse.Block(dst, int(group)), a.fine.Block(src, row)
		dense.TransMulAdd(sum, a.share(row, !transposed), a.shapes[row], block, len(sum)/a.count, len(block)/a.count, a.count)
	}
}

func (a *agglomerates) addProlonged(dst, src []float64, transposed bool) {
	for row, group := range a.of[:a.fine.Owned] {
		block, value := a.fine.Block(dst, row), a.coarse.Block(src, int(group))
		dense.MulAdd(block, a.share(row, transposed), a.shapes[row], value, len(block)/a.count, len(value)/a.count, a.count)
	}
}

// sumRows sets dst, which is in single precision, to the Galerkin matrix of the groups.
func (a *agglomerates) sumRows(dst, matrix *stored) {
	clear(dst.values.single)
	largest := 0
	for row := range a.shapes {
		largest = max(largest, a.fine.Size(row))
	}
	tests, tried, trials := make([]float32, largest*mostShapes*a.count), make([]float32, largest*mostShapes*a.count), make([]float32, largest*mostShapes)
	for row, group := range a.of[:a.fine.Owned] {
		// Tests takes a column of a block to the group's equations.
		height, coarseHeight := a.fine.Size(row), a.coarse.Size(int(group))
		clear(tests)
		for own := range height / a.count {
			for coarse, value := range a.shapes[row][own*coarseHeight/a.count:][:coarseHeight/a.count] {
				for equation := range a.count {
					tests[(own*a.count+equation)*coarseHeight+coarse*a.count+equation] = float32(a.shares[row] * value)
				}
			}
		}
		columns, values, sums := matrix.Columns(row), matrix.singles(row), dst.values.single[dst.start[group]:]
		for i, first := range columns {
			inGroup := func(column int32) bool { return a.of[column] == a.of[first] }
			if slices.ContainsFunc(columns[:i], inGroup) {
				continue
			}
			// Tried sums the row's blocks in one group, times that group's functions.
			functions := a.coarse.Size(int(a.of[first])) / a.count
			clear(tried)
			for _, column := range columns[i:] {
				if !inGroup(column) {
					continue
				}
				own := len(a.shapes[column]) / functions
				for j := range own {
					for k, value := range a.shapes[column][j*functions:][:functions] {
						trials[k*own+j] = float32(value)
					}
				}
				dense.MulAdd32(tried, 1, trials, values[matrix.offset(row, column):], functions, own, a.count*height)
			}
			dense.MulAdd32(sums[dst.offset(int(group), a.of[first]):], 1, tried, tests, functions*a.count, height, coarseHeight)
		}
	}
}

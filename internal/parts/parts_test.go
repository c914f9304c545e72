package parts

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"camber/adapt"
	"camber/internal/hexforest"
	"camber/internal/testsystem"
	"camber/internal/vortex"
	"camber/mesh/element"
	"camber/parallel"
)

var like = adapt.Solution{Order: 1, Count: 2, Family: element.TotalDegree}

func randomElements(leaves []hexforest.Leaf) (elements []Element, s adapt.Solution) {
	random, s := rand.New(rand.NewPCG(1, 1)), like
	for _, leaf := range leaves {
		block := make([]float64, 4*like.Count)
		for i := range block {
			block[i] = random.NormFloat64()
		}
		elements, s.Blocks = append(elements, Element{leaf, block}), append(s.Blocks, block)
	}
	return elements, s
}

func TestAnyRanksFetchWhatOneRankWouldTransfer(t *testing.T) {
	roots := vortex.Mesh(element.Hexahedron, 1, 2)
	from, to := testsystem.Split(roots, 3, 1).Leaves, testsystem.Split(roots, 3, 2).Leaves
	for _, leaves := range [][]hexforest.Leaf{from, to} { // which puts the roots in many homes
		for i := range leaves {
			leaves[i].Root *= rootsTogether
		}
	}
	elements, s := randomElements(from)
	want := hexforest.Transfer(3, to, from, s)
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		var held []Element
		for i := comm.Rank(); i < len(elements); i += comm.Size() {
			held = append(held, elements[i])
		}
		first, last := comm.Rank()*len(to)/comm.Size(), (comm.Rank()+1)*len(to)/comm.Size()
		if got := Fetch(comm, held, to[first:last], like); !slices.EqualFunc(got.Blocks, want.Blocks[first:last], slices.Equal) {
			t.Errorf("rank %d has other blocks", comm.Rank())
		}
		return nil
	})
}

func TestAPartComesBackWholeOrNotAtAll(t *testing.T) {
	elements, _ := randomElements(testsystem.Split(vortex.Mesh(element.Hexahedron, 1, 2), 2, 1).Leaves[:3])
	folder := t.TempDir()
	for output, inFile := range map[string]bool{folder: true, "": false, filepath.Join(folder, "not here"): false} {
		r := Store(elements, output, 0xabc, 7)
		if got, err := r.Load(folder); err != nil || !reflect.DeepEqual(got, elements) || (r.File != "") != inFile || inFile && IDOf(r.File) != 0xabc {
			t.Errorf("in %q: the file %q, and %v", output, r.File, err)
		}
	}
	r := Store(elements, folder, 1, 0)
	path := filepath.Join(folder, Folder, r.File)
	data, _ := os.ReadFile(path)
	for at := range data {
		flipped := slices.Clone(data)
		flipped[at] ^= 0x80
		for _, damaged := range [][]byte{flipped, data[:at]} {
			os.WriteFile(path, damaged, 0o644)
			if _, err := r.Load(folder); err == nil {
				t.Fatalf("damage at byte %d went unnoticed", at)
			}
		}
	}
}

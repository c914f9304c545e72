package parallel

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func onRanks(t *testing.T, body func(*Comm)) {
	for _, ranks := range []int{1, 2, 3, 4, 7, 8} {
		if err := Run(ranks, func(c *Comm) error { body(c); return nil }); err != nil {
			t.Fatal(err)
		}
	}
}

// Each rank owns an item of two values and one of one, and has every other rank's first as a ghost.
func TestHalo(t *testing.T) {
	onRanks(t, func(c *Comm) {
		offsets := []int{0, 2, 3}
		var neighbors []Neighbor
		var want []float64
		for r := range c.Size() {
			if next := int32(len(offsets) - 1); r != c.Rank() {
				neighbors = append(neighbors, Neighbor{Rank: r, Send: []int32{0}, First: next, Last: next + 1})
				offsets, want = append(offsets, offsets[next]+2), append(want, float64(r), 1)
			}
		}
		halo := NewHalo(c, neighbors, offsets, 2)
		owned, ghosts := []float64{float64(c.Rank()), 1, 9}, make([]float64, len(want))
		halo.Fill(ghosts, owned)
		if !slices.Equal(ghosts, want) {
			t.Errorf("ghosts are %v, want %v", ghosts, want)
		}
		halo.Accumulate(owned, ghosts)
		if !slices.Equal(owned, []float64{float64(c.Rank() * c.Size()), float64(c.Size()), 9}) {
			t.Errorf("accumulated %v", owned)
		}
	})
}

func TestFailureEndsAllRanks(t *testing.T) {
	for _, fail := range []func() error{func() error { return errors.New("boom") }, func() error { panic("boom") }} {
		for culprit := range 3 {
			err := Run(3, func(c *Comm) error {
				if c.Rank() == culprit {
					return fail()
				}
				for {
					c.Sum(1)
				}
			})
			if err == nil || !strings.Contains(err.Error(), "boom") {
				t.Errorf("rank %d failed, and Run returned %v", culprit, err)
			}
		}
	}
}

func ExampleRun() {
	err := Run(4, func(c *Comm) error {
		if sum := c.Sum(float64(c.Rank())); c.Rank() == 0 {
			fmt.Println(sum)
		}
		return nil
	})
	fmt.Println(err)
	// Output:
	// 6
	// <nil>
}

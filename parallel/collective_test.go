package parallel_test

import (
	"testing"

	"camber/parallel"
	"camber/parallel/internal/exercise"
)

func TestCollectives(t *testing.T) {
	for _, ranks := range []int{1, 2, 3, 4, 7, 8} {
		if err := parallel.Run(ranks, exercise.Collectives); err != nil {
			t.Error(err)
		}
	}
}

package design

import (
	"errors"
	"io"
	"strings"
	"testing"

	"camber/internal/remedy"
)

func TestStepBackEndsWhereAFreshAnalysisAgrees(t *testing.T) {
	for _, c := range []struct {
		agreesFrom, want int
		stalled          error
		says             string
	}{
		{0, 0, nil, ""},
		{2, 2, nil, "1/4 of the way to that, where a fresh analysis agrees"},
		{3, 3, remedy.Failf("no steady flow"), "1/8 of the way to that, where a fresh analysis agrees"},
		{mostHalvings + 1, mostHalvings, nil, "disagrees even at 1/16"},
	} {
		halvings := 0
		err := stepBack(&halvings, func() (bool, error) {
			if halvings < c.agreesFrom {
				return false, c.stalled
			}
			return true, nil
		})
		if halvings != c.want || (err == nil) != (c.says == "") || err != nil && !(remedy.IsFailure(err) && strings.Contains(err.Error(), c.says)) {
			t.Errorf("%+v: %d halvings, and %v", c, halvings, err)
		}
	}
}

func TestStepBackStopsAtAnErrorThatIsNoFailureOfTheFlow(t *testing.T) {
	halvings := 1
	err := stepBack(&halvings, func() (bool, error) { return false, io.ErrShortWrite })
	if !errors.Is(err, io.ErrShortWrite) || halvings != 1 {
		t.Errorf("%d halvings, and %v", halvings, err)
	}
}

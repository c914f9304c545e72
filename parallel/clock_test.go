package parallel

import (
	"testing"
	"time"
)

// The network here is so slow that the ranks' own work is lost in the rounding.
func TestTheVirtualClockFollowsTheCriticalPath(t *testing.T) {
	for ranks, want := range map[int]time.Duration{1: 0, 2: 2 * time.Hour, 5: 8 * time.Hour} {
		err := Simulate(ranks, Network{Latency: time.Hour, Bandwidth: 8000 / time.Hour.Seconds()}, func(c *Comm) error {
			started, baton := c.Now(), make([]float64, 1000)
			if c.Rank() > 0 {
				c.receiveFloats(c.Rank()-1, baton)
			}
			if c.Rank()+1 < ranks {
				c.sendFloats(c.Rank()+1, baton)
			} else if got := c.Now().Sub(started).Round(time.Minute); got != want {
				t.Errorf("a relay of %d ranks takes %v, want %v", ranks, got, want)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestTheVirtualClockCountsWorkAndNotWaiting(t *testing.T) {
	const work = 20 * time.Millisecond
	err := Simulate(3, Network{Bandwidth: 1e10}, func(c *Comm) error {
		started := c.transport.(*clocked).started
		for from := threadTime(); c.Rank() == 1 && threadTime()-from < work; {
		}
		if c.Rank() == 2 {
			time.Sleep(10 * work)
		}
		c.Sum(0)
		if got := c.Now().Sub(started); got < work/2 || got >= 10*work {
			t.Errorf("rank %d is at %v, after one rank has worked for %v", c.Rank(), got, work)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

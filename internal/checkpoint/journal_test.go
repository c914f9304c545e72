package checkpoint

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"camber/internal/parts"
)

func TestPartsLastAsLongAsACheckpointOrTheRunNeedsThem(t *testing.T) {
	folder, j := t.TempDir(), new(Journal)
	j.Attach(NewWriter(folder, "optimize", nil), Checkpoint{})
	solve := func(id parts.ID) State {
		j.Hold(0, id)
		record := parts.Store([]parts.Element{{Block: []float64{float64(id)}}}, folder, id, 0)
		return State{Points: []Point{{Solution: parts.Solution{ID: id, Records: []parts.Record{record}}}}}
	}
	check := func(when string, err error, want ...parts.ID) {
		t.Helper()
		var left []parts.ID
		entries, _ := os.ReadDir(filepath.Join(folder, parts.Folder))
		for _, entry := range entries {
			left = append(left, parts.IDOf(entry.Name()))
		}
		if err != nil || !slices.Equal(left, want) {
			t.Errorf("%s: the parts of %v are left, want %v: %v", when, left, want, err)
		}
	}
	check("at first", j.Save(solve(1)), 1)
	check("with the checkpoint before", j.Save(solve(2)), 1, 2)
	third := solve(3)
	check("with a flow that is in no checkpoint yet", j.AddTrial(Trial{}), 2, 3)
	check("at last", j.Save(third), 2, 3)
	if forgotten := j.Forgotten(); !slices.Equal(forgotten, []parts.ID{1, 2}) {
		t.Errorf("the ranks may forget %v", forgotten)
	}

	os.Remove(filepath.Join(folder, parts.Folder, third.Points[0].Solution.Records[0].File))
	if c, notices, err := Read(folder); err != nil || c.State.Points[0].Solution.ID != 2 || !strings.Contains(notices[0], "missing") {
		t.Errorf("without a part: %+v, %q, %v", c, notices, err)
	}
}

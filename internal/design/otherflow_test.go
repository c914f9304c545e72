package design

import (
	"errors"
	"testing"

	"camber/internal/checkpoint"
	"camber/internal/remedy"
)

func TestRecordToKeep(t *testing.T) {
	records := make([]checkpoint.Record, 10)
	for i := range records {
		records[i].Iteration = i
	}
	const none = -1
	broken := errors.New("the disk is full")
	for _, c := range []struct {
		name string
		// From the record of the iteration edge on, an analysis disagrees and returns beyond.
		edge    int
		beyond  error
		want    int
		wantErr error
	}{
		{"a second flow", 7, nil, 5, nil},
		{"no flow at all", 7, remedy.Failf("unsteady"), 5, nil},
		{"one flow throughout", 10, nil, none, nil},
		{"only the first design is left", 2, nil, none, nil},
		{"an error that is not the flow's", 7, broken, none, broken},
	} {
		kept, err := recordToKeep(records, func(r checkpoint.Record) (bool, error) {
			if r.Iteration >= c.edge {
				return false, c.beyond
			}
			return true, nil
		})
		got := none
		if kept != nil {
			got = kept.Iteration
		}
		if got != c.want || !errors.Is(err, c.wantErr) {
			t.Errorf("%s: kept %d with error %v, want %d with %v", c.name, got, err, c.want, c.wantErr)
		}
	}
}

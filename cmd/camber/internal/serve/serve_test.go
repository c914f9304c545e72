package serve

import (
	"encoding/json"
	"strings"
	"testing"

	"camber"
)

// line is any line of the output, with the fields that the tests read.
type line struct {
	Protocol int
	ID       json.RawMessage
	Event    *event
	Error    *failure
	Result   *struct {
		Converged bool
		Points    []json.RawMessage
	}
}

// exchange returns the replies to some requests, without the events.
func exchange(t *testing.T, requests ...string) (replies []line) {
	t.Helper()
	var out strings.Builder
	defaults := Defaults{Overrides: []string{"geometry.airfoil=naca0012", "flow.mach=0.5", "mesh.elements=200", "solver.order=1", "design.variables=2"}}
	if err := camber.Open(t.Context(), 2, func(s *camber.Session) error {
		return Run(t.Context(), s, defaults, "test", strings.NewReader(strings.Join(requests, "\r\n\n")), &out)
	}); err != nil {
		t.Fatal(err)
	}
	for text := range strings.Lines(out.String()) {
		var l line
		if err := json.Unmarshal([]byte(text), &l); err != nil {
			t.Fatalf("%v in %s", err, text)
		} else if l.Event == nil {
			replies = append(replies, l)
		}
	}
	if len(replies) != 1+len(requests) || replies[0].Protocol != Protocol {
		t.Fatalf("%d requests got\n%s", len(requests), &out)
	}
	return replies[1:]
}

func TestBadRequestsAreAnsweredAndTheSessionLives(t *testing.T) {
	steps := [][2]string{
		{`not JSON`, "one JSON object"},
		{`[1]`, "one JSON object"},
		{`null`, "method must be"},
		{`{"method": "fly"}`, `"fly"`},
		{`{"method": "evaluate", "x": [0, 0]}`, "send open first"},
		{`{"method": "open", "case": "missing.toml"}`, "missing.toml"},
		{`{"method": "open", "set": ["flow.mahc=1"]}`, "mahc"},
		{`{"method": "open", "x": []}`, `no field "x"`},
		{`{"method": "open"}`, ""},
		{`{"method": "evaluate", "x": "0"}`, "x cannot hold the string"},
		{`{"method": "evaluate", "x": [0, 1e999]}`, "x cannot hold"},
		{`{"method": "evaluate", "x": [0, null]}`, "2 finite numbers"},
		{`{"method": "evaluate", "x": [0, 0], "alpha": [100]}`, "alpha must be"},
		{`{"method": "evaluate", "x": [-9, 9]}`, "not_converged"},
		{`{"method": "outputs", "x": [0, 0]}`, "needs the field outputs"},
		{`{"method": "outputs", "x": [0, 0], "outputs": ["root_bending"]}`, "half wing"},
		{`{"method": "write", "x": [0, 0], "folder": "serve.go/in"}`, "folder"},
		{`{"method": "run", "command": "fly"}`, `"fly"`},
		{`{"method": "run", "command": "polar"}`, "a sweep needs"},
		{`{"method": "evaluate", "x": [0, 0` + strings.Repeat(" ", longestRequest) + `]}`, "MiB"},
		{`{"method": "run", "command": "polar", "sweep": "alpha", "values": [0, 1]}`, ""},
		{`{"id": {"any": "value"}, "method": "evaluate", "x": [0, 0.001]}`, ""},
	}
	var requests []string
	for _, step := range steps {
		requests = append(requests, step[0])
	}
	replies := exchange(t, requests...)
	for i, r := range replies {
		if want := steps[i][1]; (want == "") != (r.Error == nil) || (want == "") != (r.Result != nil) || r.Error != nil && !strings.Contains(r.Error.Kind+r.Error.Message, want) {
			t.Errorf("%.80s got %+v, want %q", requests[i], r.Error, want)
		}
	}
	if last := replies[len(replies)-1]; string(last.ID) != `{"any":"value"}` || len(last.Result.Points) != 1 {
		t.Errorf("the last reply has the id %s", last.ID)
	}
}

func TestClosingTheInputCancelsOnlyWhatAsksForIt(t *testing.T) {
	replies := exchange(t, `{"method": "run", "command": "solve"}`, `{"method": "run", "command": "adapt", "set": ["adapt.tolerance=1e-11"], "cancel_on_close": true}`)
	if !replies[0].Result.Converged || replies[1].Error == nil || !strings.Contains(replies[1].Error.Message, "the end of the input") {
		t.Errorf("%+v, then %+v", replies[0].Error, replies[1].Error)
	}
}

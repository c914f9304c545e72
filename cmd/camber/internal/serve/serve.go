// Package serve puts a session behind lines of JSON. docs/serve.md states the protocol.
package serve

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"camber"
)

// Protocol is raised only by a change that would break a client. Methods and fields may be added without that.
const Protocol = 1

// longestRequest is in bytes, and far above that of the largest design.
const longestRequest = 16 << 20

// Defaults is the case of a request that names none. Its overrides come before any request's own.
type Defaults struct {
	Path      string
	Overrides []string
}

// server holds what lasts from one request to the next.
type server struct {
	session  *camber.Session
	defaults Defaults
	out      *json.Encoder
	// problem is nil until one is opened. It tells its events to whichever request is current.
	problem *camber.Problem
	current request
	// unwritten is the first failure to write.
	unwritten error
}

// Run greets, and answers each line of in until that ends or ctx does. An error means that the session or the output has failed.
func Run(ctx context.Context, session *camber.Session, defaults Defaults, version string, in io.Reader, out io.Writer) error {
	s := &server{session: session, defaults: defaults, out: json.NewEncoder(out)}
	s.out.SetEscapeHTML(false)
	s.send(greeting{Protocol, version})
	inputOpen, inputClosed := context.WithCancelCause(ctx)
	defer inputClosed(nil)
	// A few lines are read ahead, so that the input's end is seen during the work.
	lines := make(chan []byte, 16)
	go func() {
		readLines(in, lines)
		inputClosed(errors.New("the end of the input"))
	}()
	for s.unwritten == nil {
		select {
		case <-ctx.Done():
			return nil
		case line, open := <-lines:
			if !open {
				return nil
			}
			if err := s.answer(ctx, inputOpen, line); err != nil {
				return err
			}
		}
	}
	return fmt.Errorf("camber: writing a reply: %w", s.unwritten)
}

// readLines passes on each line that is not blank, cut off just past longestRequest.
func readLines(in io.Reader, lines chan<- []byte) {
	defer close(lines)
	for reader := bufio.NewReader(in); ; {
		var line []byte
		err := bufio.ErrBufferFull
		for err == bufio.ErrBufferFull {
			var piece []byte
			piece, err = reader.ReadSlice('\n')
			if len(line) <= longestRequest {
				line = append(line, piece...)
			}
		}
		if len(bytes.TrimSpace(line)) > 0 {
			lines <- line
		}
		if err != nil {
			return
		}
	}
}

// answer replies to one line. It returns an error only if the session cannot go on.
func (s *server) answer(ctx, inputOpen context.Context, line []byte) error {
	var r reply
	var err error
	s.current, err = parse(line)
	if s.current.CancelOnClose {
		ctx = inputOpen
	}
	if err == nil {
		err = s.carryOut(ctx, &r)
	}
	r.ID, r.Error = s.current.ID, failureOf(err)
	s.send(r)
	if r.Error != nil && r.Error.Kind == fatal {
		return err
	}
	return nil
}

func (s *server) send(line outgoing) {
	if s.unwritten == nil {
		s.unwritten = s.out.Encode(line)
	}
}

func (s *server) tell(e camber.Event) {
	if told := eventOf(e); told.Kind == notice || s.current.Progress {
		s.send(news{s.current.ID, told})
	}
}

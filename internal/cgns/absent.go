//go:build !cgns

package cgns

import "io"

// Available says whether this build has the library.
const Available = false

// ReadMesh returns [ErrAbsent].
func ReadMesh(string, int) (*Node, error) { return nil, ErrAbsent }

func write(io.Writer, []*Node) error { return ErrAbsent }

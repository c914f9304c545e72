// Package cgns reads and writes CGNS files through the system's library, in a build with the tag "cgns".
//
// It uses only the library's lowest layer, which knows a file as a tree of nodes. The layer above that
// refuses the files of any later major version, though their meshes are laid out just the same.
package cgns

import (
	"bytes"
	"errors"
	"slices"
	"strings"
)

// ErrAbsent is the error of a build without the library.
var ErrAbsent = errors.New("this camber was built without CGNS; install the library (Debian's libcgns-dev), and build with `go build -tags cgns ./cmd/camber` or by ./run.sh")

// Node is one of a file's. At most one of Text, Integers and Reals holds its data, in Fortran's order.
type Node struct {
	Name, Label string
	// Dims may be left out of a node to be written, if its data is a plain list.
	Dims     []int
	Text     string
	Integers []int
	Reals    []float64
	Children []*Node
}

// All returns the children that have a label. A nil node has none.
func (n *Node) All(label string) (found []*Node) {
	if n == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.Children), func(child *Node) bool { return child.Label != label })
}

// Child returns the child of a name, or else an empty node.
func (n *Node) Child(name string) *Node {
	for _, child := range n.Children {
		if child.Name == name {
			return child
		}
	}
	return new(Node)
}

// Word returns the text without the padding that some writers give it.
func (n *Node) Word() string { return strings.TrimRight(n.Text, " \x00") }

// Starts reports whether data is the start of a CGNS file, in HDF5 or in ADF.
func Starts(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\x89HDF\r\n")) || bytes.Contains(data[:min(len(data), 32)], []byte("ADF Database Version"))
}

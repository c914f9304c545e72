//go:build cgns

package cgns

/*
#cgo LDFLAGS: -lcgns
#include <stdlib.h>
#include <cgnslib.h>
#include <cgns_io.h>

// Only HDF5 converts between types, so each node is read as it is stored.
static int read_data(int file, double id, const char *type, void *data) {
#if CGNS_VERSION >= 4000
	return cgio_read_all_data_type(file, id, type, data);
#else
	return cgio_read_all_data(file, id, data);
#endif
}
*/
import "C"

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync"
	"unsafe"
)

// Available says whether this build has the library.
const Available = true

// meshLabels are those of the nodes that make up a mesh. Solutions and all else are passed over.
var meshLabels = []string{
	"CGNSBase_t", "Zone_t", "ZoneType_t", "GridCoordinates_t", "Rind_t", "DataArray_t", "Elements_t", "IndexRange_t", "IndexArray_t", "ZoneBC_t", "BC_t",
	"GridLocation_t", "FamilyName_t", "Family_t", "FamilyBC_t", "ZoneGridConnectivity_t", "OversetHoles_t",
}

// deepest is more than the depth of a mesh's tree, and ends a loop of links.
const deepest = 8

// file is an open one. mostValues bounds the length of its arrays.
type file struct {
	number     C.int
	mostValues int
}

func check(status C.int) error {
	if status == 0 {
		return nil
	}
	var message [C.CGIO_MAX_ERROR_LENGTH + 1]C.char
	C.cgio_error_message(&message[0])
	return errors.New(C.GoString(&message[0]))
}

// withFile opens a file, and calls use with its root.
func withFile(path string, mode, format C.int, use func(f file, root C.double) error) error {
	var f file
	var root C.double
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	if err := check(C.cgio_open_file(name, mode, format, &f.number)); err != nil {
		return err
	}
	err := check(C.cgio_get_root_id(f.number, &root))
	if err == nil {
		err = use(f, root)
	}
	return errors.Join(err, check(C.cgio_close_file(f.number)))
}

// readTree reads the nodes of a file's meshes in this process.
func readTree(path string, mostValues int) (root *Node, err error) {
	root = new(Node)
	return root, withFile(path, C.CGIO_MODE_READ, C.CGIO_FILE_NONE, func(f file, id C.double) error {
		f.mostValues = mostValues
		return f.readChildren(root, id, 0)
	})
}

func (f file) readChildren(parent *Node, id C.double, depth int) error {
	var count C.int
	if err := check(C.cgio_number_children(f.number, id, &count)); err != nil || count == 0 {
		return err
	} else if count < 0 || int(count) > f.mostValues || depth > deepest {
		return fmt.Errorf("the node %q has %d children, at a depth of %d", parent.Name, count, depth)
	}
	ids := make([]C.double, count)
	if err := check(C.cgio_children_ids(f.number, id, 1, count, &count, &ids[0])); err != nil {
		return err
	}
	for _, id := range ids[:count] {
		var name, label [C.CGIO_MAX_NAME_LENGTH + 1]C.char
		if err := errors.Join(check(C.cgio_get_name(f.number, id, &name[0])), check(C.cgio_get_label(f.number, id, &label[0]))); err != nil {
			return err
		}
		child := &Node{Name: C.GoString(&name[0]), Label: C.GoString(&label[0])}
		if !slices.Contains(meshLabels, child.Label) {
			continue
		}
		if err := f.readData(child, id); err != nil {
			return fmt.Errorf("the node %q: %w", child.Name, err)
		}
		if err := f.readChildren(child, id, depth+1); err != nil {
			return err
		}
		parent.Children = append(parent.Children, child)
	}
	return nil
}

func (f file) readData(n *Node, id C.double) (err error) {
	var kind [C.CGIO_MAX_NAME_LENGTH + 1]C.char
	var rank C.int
	var dims [C.CGIO_MAX_DIMENSIONS]C.cgsize_t
	if err := check(C.cgio_get_data_type(f.number, id, &kind[0])); err != nil || C.GoString(&kind[0]) == "MT" {
		return err
	}
	if err := check(C.cgio_get_dimensions(f.number, id, &rank, &dims[0])); err != nil || rank == 0 {
		return err
	}
	count := 1
	for _, dim := range dims[:rank] {
		if dim < 1 || int(dim) > f.mostValues/count {
			return errors.New("it is larger than the file could hold")
		}
		n.Dims, count = append(n.Dims, int(dim)), count*int(dim)
	}
	read := func(data unsafe.Pointer) error { return check(C.read_data(f.number, id, &kind[0], data)) }
	switch C.GoString(&kind[0]) {
	case "C1":
		var text []byte
		text, err = readAs[byte, byte](count, read)
		n.Text = string(text)
	case "I4":
		n.Integers, err = readAs[int32, int](count, read)
	case "I8":
		n.Integers, err = readAs[int64, int](count, read)
	case "R4":
		n.Reals, err = readAs[float32, float64](count, read)
	case "R8":
		n.Reals, err = readAs[float64, float64](count, read)
	}
	return err
}

type number interface {
	byte | int32 | int64 | int | float32 | float64
}

func converted[From, To number](values []From) []To {
	to := make([]To, len(values))
	for i, value := range values {
		to[i] = To(value)
	}
	return to
}

func readAs[Stored, Kept number](count int, read func(unsafe.Pointer) error) ([]Kept, error) {
	stored := make([]Stored, count)
	err := read(unsafe.Pointer(&stored[0]))
	return converted[Stored, Kept](stored), err
}

// library is held while it writes, since its state is global.
var library sync.Mutex

// version is that of the standard that the files follow, which has all elements up to degree 4. A reader refuses a later one than its own.
const version = 3.3

// write writes an HDF5 file. The library needs one of its own, which is then copied.
func write(w io.Writer, bases []*Node) error {
	scratch, err := os.CreateTemp("", "camber-*.cgns")
	if err != nil {
		return err
	}
	defer os.Remove(scratch.Name())
	scratch.Close()
	library.Lock()
	err = withFile(scratch.Name(), C.CGIO_MODE_WRITE, C.CGIO_FILE_HDF5, func(f file, root C.double) error {
		return f.writeAll(root, append([]*Node{{Name: "CGNSLibraryVersion", Label: "CGNSLibraryVersion_t", Reals: []float64{version}}}, bases...))
	})
	library.Unlock()
	if err != nil {
		return err
	}
	written, err := os.Open(scratch.Name())
	if err != nil {
		return err
	}
	defer written.Close()
	_, err = io.Copy(w, written)
	return err
}

func (f file) writeAll(parent C.double, nodes []*Node) error {
	for _, n := range nodes {
		kind, count, data := "MT", 0, unsafe.Pointer(nil)
		switch {
		case n.Text != "":
			kind, count, data = "C1", len(n.Text), unsafe.Pointer(&[]byte(n.Text)[0])
		case n.Integers != nil:
			kind, count, data = "I4", len(n.Integers), unsafe.Pointer(&converted[int, int32](n.Integers)[0])
		case n.Label == "CGNSLibraryVersion_t":
			kind, count, data = "R4", 1, unsafe.Pointer(new(float32(n.Reals[0])))
		case n.Reals != nil:
			kind, count, data = "R8", len(n.Reals), unsafe.Pointer(&n.Reals[0])
		}
		if count > math.MaxInt32 {
			return fmt.Errorf("%s has %d values, which is too many for one array", n.Name, count)
		}
		dims, rank := [C.CGIO_MAX_DIMENSIONS]C.cgsize_t{C.cgsize_t(count)}, max(len(n.Dims), min(count, 1))
		for i, dim := range n.Dims {
			dims[i] = C.cgsize_t(dim)
		}
		var id C.double
		text := func(s string) *C.char { return (*C.char)(unsafe.Pointer(&[]byte(s + "\x00")[0])) }
		if err := check(C.cgio_new_node(f.number, parent, text(n.Name), text(n.Label), text(kind), C.int(rank), &dims[0], data, &id)); err != nil {
			return fmt.Errorf("the node %q: %w", n.Name, err)
		}
		if err := errors.Join(f.writeAll(id, n.Children), check(C.cgio_release_id(f.number, id))); err != nil {
			return err
		}
	}
	return nil
}

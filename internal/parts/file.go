package parts

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"camber/internal/hexforest"
)

// Folder holds the parts' files, within an output folder.
const Folder = "checkpoint.parts"

// A stored part is its magic line and then, for each element: the root, the three levels, the three indices,
// the number of values and those values. Levels are bytes, the other integers have 32 bits, and all is little-endian.
const magic, headerBytes = "camber part 1\n", 4 + 3 + 3*4 + 4

// Record is a checkpoint's entry for one part: a file in [Folder], or else the data itself.
type Record struct {
	File string
	Sum  [sha256.Size]byte
	Data []byte
}

// Store returns the record of a rank's part. It writes the file into an output folder, unless that is empty or the write fails.
func Store(elements []Element, output string, id ID, rank int) Record {
	data := encode(elements)
	r := Record{File: fmt.Sprintf("%016x-%d", uint64(id), rank), Sum: sha256.Sum256(data)}
	if output == "" || write(filepath.Join(output, Folder, r.File), data) != nil {
		r.File, r.Data = "", data
	}
	return r
}

// write needs no temporary name, since no checkpoint names the file until it is whole.
func write(path string, data []byte) error {
	if err := os.Mkdir(filepath.Dir(path), 0o755); err != nil && !errors.Is(err, os.ErrExist) {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Sync(), file.Close())
}

// IDOf returns the solution that a file in [Folder] belongs to, or 0 if it is no part.
func IDOf(file string) ID {
	text, _, _ := strings.Cut(file, "-")
	id, _ := strconv.ParseUint(text, 16, 64)
	return ID(id)
}

// Load returns a record's elements, given the output folder.
func (r Record) Load(output string) ([]Element, error) {
	data := r.Data
	if r.File != "" {
		var err error
		data, err = os.ReadFile(filepath.Join(output, Folder, filepath.Base(r.File)))
		if err != nil {
			return nil, fmt.Errorf("a part of its flow is missing: %w", err)
		}
	}
	elements, whole := decode(data)
	if !whole || sha256.Sum256(data) != r.Sum {
		return nil, fmt.Errorf("its part %s is damaged or cut short", filepath.Join(Folder, r.File))
	}
	return elements, nil
}

func encode(elements []Element) []byte {
	size, order := len(magic), binary.LittleEndian
	for _, e := range elements {
		size += headerBytes + 8*len(e.Block)
	}
	data := append(make([]byte, 0, size), magic...)
	for _, e := range elements {
		data = append(order.AppendUint32(data, uint32(e.Leaf.Root)), e.Leaf.Level[:]...)
		for _, index := range e.Leaf.Index {
			data = order.AppendUint32(data, uint32(index))
		}
		data = order.AppendUint32(data, uint32(len(e.Block)))
		for _, value := range e.Block {
			data = order.AppendUint64(data, math.Float64bits(value))
		}
	}
	return data
}

func decode(data []byte) (elements []Element, whole bool) {
	data, whole = bytes.CutPrefix(data, []byte(magic))
	order := binary.LittleEndian
	for whole && len(data) >= headerBytes {
		leaf := hexforest.Leaf{Root: int32(order.Uint32(data)), Level: [3]uint8(data[4:])}
		for axis := range leaf.Index {
			leaf.Index[axis] = int32(order.Uint32(data[7+4*axis:]))
		}
		count := int(order.Uint32(data[headerBytes-4:]))
		data = data[headerBytes:]
		if len(data) < 8*count {
			return nil, false
		}
		block := make([]float64, count)
		for i := range block {
			block[i] = math.Float64frombits(order.Uint64(data[8*i:]))
		}
		elements, data = append(elements, Element{leaf, block}), data[8*count:]
	}
	return elements, whole && len(data) == 0
}

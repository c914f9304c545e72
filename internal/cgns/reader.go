//go:build cgns

package cgns

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// A damaged file can crash the library, or send it round a loop. So a second copy of the program reads it, and hands the tree back.

// readerVariable is set in that copy's environment, to the most values in an array and the file's path.
const readerVariable = "CAMBER_CGNS_READER"

// The reader gets leastPatience, and a second for each slowestRead bytes.
const leastPatience, slowestRead = 20 * time.Second, 2e6

// reading is the reader's answer.
type reading struct {
	Root    *Node
	Failure string
}

func init() {
	limit, path, isReader := strings.Cut(os.Getenv(readerVariable), " ")
	if !isReader {
		return
	}
	var mostValues int
	fmt.Sscan(limit, &mostValues)
	root, err := readTree(path, mostValues)
	answer := reading{Root: root}
	if err != nil {
		answer = reading{Failure: err.Error()}
	}
	// The library may print to standard output, so the answer has a descriptor of its own.
	if gob.NewEncoder(os.NewFile(3, "answer")).Encode(answer) != nil {
		os.Exit(1)
	}
	os.Exit(0)
}

// ReadMesh returns the root of a file, with the nodes that make up its meshes. No array may have more than mostValues.
func ReadMesh(path string, mostValues int) (*Node, error) {
	info, noFile := os.Stat(path)
	program, noProgram := os.Executable()
	if err := errors.Join(noFile, noProgram); err != nil {
		return nil, err
	}
	from, to, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer from.Close()
	ctx, stop := context.WithTimeout(context.Background(), leastPatience+time.Duration(info.Size()/slowestRead)*time.Second)
	defer stop()
	reader := exec.CommandContext(ctx, program)
	reader.Env, reader.ExtraFiles = append(os.Environ(), fmt.Sprint(readerVariable, "=", mostValues, " ", path), "HDF5_USE_FILE_LOCKING=FALSE"), []*os.File{to}
	err = reader.Start()
	to.Close()
	if err != nil {
		return nil, fmt.Errorf("starting the CGNS reader: %w", err)
	}
	var answer reading
	if err := errors.Join(gob.NewDecoder(bufio.NewReader(from)).Decode(&answer), reader.Wait()); err != nil {
		answer.Failure = "the CGNS library gave no answer"
	}
	if answer.Failure != "" {
		return nil, fmt.Errorf("the file is damaged or cut short: %s", strings.Join(strings.Fields(answer.Failure), " "))
	}
	if answer.Root == nil {
		return new(Node), nil
	}
	return answer.Root, nil
}

package dispatch

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"

	"camber/adapt"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/parts"
	"camber/parallel"
)

// Parts of a solution with fewer values than leastInFiles go into the checkpoint itself, which is then one file.
const leastInFiles = 500_000

// keeper is what a rank holds of the solutions in space. Those in a plane are small, and rank 0 holds them whole.
type keeper struct {
	kept   map[parts.ID][]parts.Element
	output storage
}

// storage is an output folder for checkpoints, or none. A rank that does not see the probe there does not share it with rank 0.
type storage struct {
	Folder, Probe string
	shared        bool
}

// StoreIn says which folder the ranks are to write their parts of solutions into, until the command ends.
func (d *Dispatcher) StoreIn(folder string) error {
	probe, err := os.CreateTemp(folder, ".probe")
	if err != nil {
		return fmt.Errorf("output folder %s cannot be written: %w", folder, errors.Unwrap(err))
	}
	defer os.Remove(probe.Name())
	defer probe.Close()
	s := storage{Folder: folder, Probe: probe.Name()}
	parallel.Broadcast(d.world, instruction{Storage: &s})
	d.useStorage(s)
	return nil
}

func (d *Dispatcher) useStorage(s storage) {
	_, err := os.Stat(s.Probe)
	s.shared = err == nil
	d.output = s
	d.world.Sum(0) // the probe stays until all have looked
}

// solutionOf returns a flow's present solution, on its group's leader. The ranks keep one in space, until it is dropped.
func (d *Dispatcher) solutionOf(f *flow.Flow) parts.Solution {
	if f.Dim() < 3 {
		return parts.Solution{Solution: f.Solution()}
	}
	s, values := parts.Solution{Solution: f.Own(), ID: parallel.Broadcast(d.group, parts.ID(rand.Uint64()|1))}, 0
	for i, leaf := range f.Leaves() {
		d.kept[s.ID], values = append(d.kept[s.ID], parts.Element{Leaf: leaf, Block: s.Blocks[i]}), values+len(s.Blocks[i])
	}
	s.Blocks = nil
	if folder := d.output.Folder; folder != "" {
		if d.group.Sum(float64(values)) < leastInFiles || !d.output.shared {
			folder = ""
		}
		s.Records = parallel.Gather(d.group, parts.Store(d.kept[s.ID], folder, s.ID, d.group.Rank()))
	}
	return s
}

// Drop lets the ranks forget some solutions.
func (d *Dispatcher) Drop(ids ...parts.ID) { d.dropped = append(d.dropped, ids...) }

// deposit gives each of the first ranks some elements of a solution to keep.
type deposit struct {
	ID    parts.ID
	Ranks int
}

// Deposit hands a checkpoint's solution to the ranks, one part at a time.
func (d *Dispatcher) Deposit(s parts.Solution, output string) error {
	for first := 0; first < len(s.Records); first += d.Ranks() {
		round := s.Records[first:min(first+d.Ranks(), len(s.Records))]
		parallel.Broadcast(d.world, instruction{Deposit: &deposit{s.ID, len(round)}})
		var failure error
		for rank, record := range round {
			elements, err := record.Load(output)
			if err != nil {
				failure = fmt.Errorf("the checkpoint changed while it was read: %w", err)
			}
			if rank == 0 {
				d.kept[s.ID] = append(d.kept[s.ID], elements...)
			} else {
				parallel.Send(d.world, rank, elements)
				d.world.Flush()
			}
		}
		if failure != nil {
			return failure
		}
	}
	return nil
}

func (d *Dispatcher) takeDeposit(given deposit) {
	if d.world.Rank() < given.Ranks {
		d.kept[given.ID] = append(d.kept[given.ID], parallel.Receive[[]parts.Element](d.world, 0)...)
	}
}

// fetch returns a kept solution on a flow's own elements. It is collective over all ranks; those of other groups pass nil.
func (d *Dispatcher) fetch(s parts.Solution, f *flow.Flow) adapt.Solution {
	var wanted []hexforest.Leaf
	if f != nil {
		wanted = f.Leaves()
	}
	return parts.Fetch(d.world, d.kept[s.ID], wanted, s.Solution)
}

package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"camber/mesh"
	"camber/mesh/generate"
	"camber/mesh/remesh"
	"camber/partition"
	"camber/shape"
)

var scaledCases = []struct {
	example  string
	elements int
}{{"wing-rectangular", 6000}, {"naca0012-transonic", 8000}}

func (s *runner) solveOn(l launch, example string, size int) (outcome, error) {
	return s.converge(fmt.Sprint(example, "-", size, "-", l.ranks), l, "solve", s.example(example), "--set", elements(size))
}

// serial returns the seconds in which rank 0 worked alone.
func (o outcome) serial() float64 {
	return o.Phases["mesh"] + o.Phases["partition"] + o.Phases["output"]
}

func timedScaling(s *runner) error {
	var curves []curve
	for _, c := range scaledCases {
		for _, weak := range []bool{false, true} {
			kind := map[bool]string{false: "strong", true: "weak"}[weak]
			t := s.table(c.example+", "+kind+" scaling. Messages, bytes and memory are those of the busiest rank",
				"Ranks | Elements | Seconds | Of which serial | Speed-up | Efficiency | Of the solve alone | Newton steps | Krylov iterations | Messages | MB sent | Peak MB")
			times, first := curve{name: c.example + ", " + kind}, outcome{}
			for i, ranks := range s.ranks {
				size := c.elements
				if weak {
					size = c.elements / 2 * ranks
				}
				o, err := s.solveOn(launch{ranks: ranks, mpi: s.mpi}, c.example, size)
				if err != nil {
					return err
				}
				if i == 0 {
					first = o
				}
				var messages, sent, peak float64
				for _, rank := range o.Usage {
					messages, sent, peak = max(messages, float64(rank.Messages)), max(sent, float64(rank.Bytes)/(1<<20)), max(peak, rank.Megabytes)
				}
				work, more := float64(o.dof())/float64(first.dof()), float64(ranks)/float64(s.ranks[0])
				speedUp, p := work*first.Seconds/o.Seconds, o.Points[0]
				t.rowf("%d | %d | %.1f | %.1f | %.2f | %.0f%% | %.0f%% | %d | %d | %.0f | %.0f | %.0f", ranks, p.Elements, o.Seconds, o.serial(), speedUp, 100*speedUp/more,
					100*work*first.Phases["flow"]/o.Phases["flow"]/more, p.NewtonIterations, p.LinearIterations, messages, sent, peak)
				times.add(float64(ranks), o.Seconds)
			}
			curves = append(curves, times)
		}
	}
	return s.plot("ranks", "seconds", curves)
}

func growth(s *runner) error {
	t := s.table("Ten times the elements, on 2 ranks", "Case | Elements | Seconds | MB | Elements | Seconds | MB | Time ratio | Memory ratio")
	for _, c := range scaledCases {
		small, first := s.solveOn(s.twoRanks(), c.example, 2000)
		large, second := s.solveOn(s.twoRanks(), c.example, 20000)
		if err := errors.Join(first, second); err != nil {
			return err
		}
		t.rowf("%s | %d | %.1f | %.0f | %d | %.1f | %.0f | %.1f | %.1f", c.example, small.Mesh.Elements, small.Seconds, small.megabytes,
			large.Mesh.Elements, large.Seconds, large.megabytes, large.Seconds/small.Seconds, large.megabytes/small.megabytes)
	}
	return nil
}

// manyRanks counts what does not depend on how many cores the ranks share.
func manyRanks(s *runner) error {
	t, first := s.table("naca0012-transonic on goroutine ranks, oversubscribed", "Ranks | Elements | Krylov iterations | Ratio"), 0
	for _, ranks := range []int{2, 8, 64} {
		o, err := s.solveOn(launch{ranks: ranks}, "naca0012-transonic", 8000)
		if err != nil {
			return err
		}
		first = cmp.Or(first, o.Points[0].LinearIterations)
		t.rowf("%d | %d | %d | %.2f", ranks, o.Points[0].Elements, o.Points[0].LinearIterations, float64(o.Points[0].LinearIterations)/float64(first))
	}
	// This wing is just large enough for the ranks to write files of their own.
	solve := []string{"solve", s.example("wing-rectangular"), "--set", elements(10_500)}
	written, err := s.converge("written", launch{ranks: 7}, solve...)
	if err != nil {
		return err
	}
	t = s.table("A wing's checkpoint, written on 7 ranks", "Resumed on | Newton steps added | Change of cd")
	for _, ranks := range []int{2, 16} {
		o, err := s.converge(fmt.Sprint("resumed-", ranks), launch{ranks: ranks, resumes: written.folder}, solve...)
		if err != nil {
			return err
		}
		t.rowf("%d | %d | %.0e", ranks, o.Points[0].NewtonIterations-written.Points[0].NewtonIterations, o.Points[0].CD-written.Points[0].CD)
	}
	return nil
}

func rankMemory(s *runner) error {
	if !s.mpi {
		return errors.New("the memory of each rank can be told apart only under MPI")
	}
	o, err := s.converge("gradient", launch{ranks: 32, mpi: true},
		append([]string{"gradient", s.example("wing-rectangular")}, set(elements(cmp.Or(s.elements, 25_000)), "design.gradients=cd")...)...)
	if err != nil {
		return err
	}
	var peaks []float64
	for _, rank := range o.Usage {
		peaks = append(peaks, rank.Megabytes)
	}
	slices.Sort(peaks)
	median := peaks[len(peaks)/2]
	s.table("A wing's flow and gradient on 32 MPI ranks: peak memory in MB", "Elements | Rank 0 | Median rank | Ratio").
		rowf("%d | %.0f | %.0f | %.2f", o.Mesh.Elements, o.Usage[0].Megabytes, median, o.Usage[0].Megabytes/median)
	return nil
}

func partitions(s *runner) error {
	section, _, err := shape.Load("naca0012")
	if err != nil {
		return err
	}
	airfoil, first := generate.Airfoils([]remesh.Curve{{Name: "airfoil", Kind: mesh.Wall, At: section.At}}, generate.Settings{Elements: 8000})
	grid, second := generate.Wing(shape.Wing{{Airfoil: section, Chord: 1}, {Airfoil: section, Chord: 1, LeadingEdge: mesh.Point{0, 1.5}}}, generate.WingSettings{})
	if err := errors.Join(first, second); err != nil {
		return err
	}
	t := s.table("Partitions of the element graph, with equal weights", "Elements | Parts | Imbalance | Edges cut | By gpmetis | Ratio")
	for _, m := range []*mesh.Mesh{airfoil, grid.Sample(14000).Mesh} {
		links, err := m.Links()
		if err != nil {
			return err
		}
		graph := partition.Graph{Start: []int32{0}}
		for _, faces := range links {
			for _, link := range faces {
				if link.Element >= 0 {
					graph.Neighbors = append(graph.Neighbors, link.Element)
				}
			}
			graph.Start = append(graph.Start, int32(len(graph.Neighbors)))
		}
		for _, parts := range []int{2, 8, 64} {
			owner, sizes, cut := graph.Partition(parts), make([]int, parts), 0
			for e, part := range owner {
				sizes[part]++
				for _, other := range graph.Neighbors[graph.Start[e]:graph.Start[e+1]] {
					if owner[other] > part {
						cut++
					}
				}
			}
			peer, err := s.metisCut(graph, parts)
			if err != nil {
				return err
			}
			t.rowf("%d %vs | %d | %.1f%% | %d | %d | %.2f", len(owner), m.Elements[0].Shape, parts, 100*(float64(slices.Max(sizes)*parts)/float64(len(owner))-1), cut, peer, float64(cut)/float64(peer))
		}
	}
	return nil
}

func (s *runner) metisCut(g partition.Graph, parts int) (int, error) {
	var text bytes.Buffer
	fmt.Fprintln(&text, len(g.Start)-1, len(g.Neighbors)/2)
	for v, end := range g.Start[1:] {
		for _, other := range g.Neighbors[g.Start[v]:end] {
			fmt.Fprint(&text, other+1, " ")
		}
		fmt.Fprintln(&text)
	}
	path := filepath.Join(s.folder, "elements.graph")
	if err := os.WriteFile(path, text.Bytes(), 0o644); err != nil {
		return 0, err
	}
	output, err := exec.Command("gpmetis", path, fmt.Sprint(parts)).Output()
	cut := regexp.MustCompile(`Edgecut: *(\d+)`).FindSubmatch(output)
	if cut == nil {
		return 0, fmt.Errorf("gpmetis, from Debian's package metis, gave no edge cut: %v", err)
	}
	return strconv.Atoi(string(cut[1]))
}

// Command bench runs Camber's validation and speed studies. Start it with
// ./run.sh bench STUDY. Each study prints tables and writes them as JSON.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/spf13/pflag"
)

var studies = []struct {
	name, about string
	run         func(*runner) error
}{
	{"kernels", "block products against gonum; the 3D residual and products against the limits of a core", kernels},
	{"accuracy", "drag error against wall time, beside SU2", accuracy},
	{"wing-accuracy", "time to the ONERA M6's drag within 3 counts, beside SU2", wingAccuracy},
	{"speed-up", "the headline runs beside another binary", speedUp},
	{"scaling", "the next three studies", func(s *runner) error {
		return errors.Join(timedScaling(s), simulatedInviscid(s), simulatedTurbulent(s))
	}},
	{"timed-scaling", "strong and weak scaling on a wing and an airfoil, on this machine's cores", timedScaling},
	{"simulated-wing", "a design iteration of 100,000 elements on up to 256 ranks, by a virtual clock", simulatedInviscid},
	{"simulated-rans-wing", "the same for a turbulent wing", simulatedTurbulent},
	{"growth", "time and memory for ten times the elements", growth},
	{"low-mach", "time at Mach 0.05 against that at Mach 0.5", lowMach},
	{"adjoint-costs", "three adjoints against one, and an estimate against a solve", adjointCosts},
	{"many-ranks", "an airfoil's iterations on up to 64 ranks; a checkpoint of 7 ranks resumed on 2 and 16", manyRanks},
	{"rank-memory", "rank 0's memory beside the median rank's, on 32 MPI ranks", rankMemory},
	{"partitions", "imbalance and edge cut, beside gpmetis", partitions},
	{"network", "one run across two network namespaces, over TCP", network},
	{"validation", "every case with a published or exact value; fails outside their bands", validation},
	{"files", "other people's airfoils and meshes", files},
	{"cgns", "the ONERA M6 on a structured CGNS grid", validCGNS.run},
	{"optimizers", "SciPy's, pyOptSparse's and OpenMDAO's examples, beside the built-in optimizer and differences", otherOptimizers},
	{"python-cost", "an evaluation through Python against one in Go", pythonCost},
	{"kills", "optimizations killed and resumed 50 times", kills},
	{"faults", "killed ranks, a full disk and a read-only folder under mpirun", faults},
	{"order", "order of accuracy on curved triangles, quadrilaterals and hexahedra", order},
	{"gcrot", "GCROT against restarted FGMRES on adjoints", gcrot},
	{"forces", "inviscid forces on the default mesh; the quickest part of the validation", validForces.run},
	{"fixed", "those forces, and an optimization on the same mesh", fixedMesh},
	{"scales", "the same optimum for a scaled, offset or squared objective", scales},
	{"ranks", "the same forces on any number of ranks", ranks},
	{"gradients", "adjoint gradients against differences, and their cost", gradients},
	{"cold-starts", "100 random sections and conditions from the free stream", coldStarts},
	{"estimates", "error estimates against the true error; dof needed by each method", validEstimates.run},
	{"adaptive", "the adaptive NACA 0012 optimization, analysed afresh", validAdaptive.run},
	{"two-point", "the two-point optimization, analysed afresh", validTwoPoint.run},
	{"fidelity", "the two-point optimization beside a fixed mesh of the same true error", fidelity},
	{"fidelity-methods", "the same by each adaptive method", fidelityMethods},
	{"lift-to-drag", "cl/cd by multimesh adaptation, also with finite volumes", liftToDrag},
	{"bodies", "two and three airfoils: multimesh, MOESS and weighted sums", severalBodies},
	{"xie", "Xie's three optimizations, in the reduced and the super-reduced form", xie},
	{"inverse", "known airfoils recovered from their pressure", inverse},
	{"wings", "the rectangular wing and the ONERA M6, refined and adapted", validWings.run},
	{"wing-bases", "the tensor basis against the total-degree basis", wingBases},
	{"wing-gradient", "a wing's gradient by 300 variables against differences, and its cost", wingGradient},
	{"wing-inverse", "inverse design of a wing", wingInverse},
	{"wing-induced", "the induced-drag optimization, analysed on a finer mesh", validInducedDrag.run},
	{"free-tip", "the same with a tip that may turn, analysed by adaptation", freeTip},
	{"collocated", "the ONERA M6 adapted in the collocated basis and in the default one", collocatedWing},
	{"winglets", "upright winglets against the drag of their wakes", winglets},
	{"cants", "winglets at angles from 0 to 90 degrees", cants},
	{"morph", "the ONERA M6 made straight, and a plate made a blended wing with winglets", morph},
	{"wing-transonic", "the ONERA M6 optimization, analysed on a finer mesh", wingTransonicDrag},
	{"wing-memory", "memory of each rank, and 15 million unknowns", wingMemory},
	{"random-wings", "10 random wings from the free stream", randomWings},
	{"hp", "the inviscid wings adapted to half a count, beside uniform refinement", hpWings},
	{"bump", "NASA's turbulent bump in a channel, adapted", validBump.run},
	{"turbulent-wing", "the turbulent ONERA M6, beside FUN3D's pressures and SU2's time", validTurbulentWing.run},
	{"random-rans-wings", "20 random turbulent wings from the free stream", randomTurbulentWings},
	{"wing-coverage", "the error bars of six of those against far finer meshes", wingCoverage},
	{"crm", "a transport wing's optimization, analysed afresh", transportOnePoint},
	{"crm-three-point", "the same at three lifts", transportThreePoints},
	{"viscous-order", "orders of the state and of an output, on a manufactured viscous flow", viscousOrder},
	{"viscous", "laminar and turbulent flows with published values", validViscous.run},
	{"viscous-gradients", "turbulent gradients against differences", viscousGradients},
	{"laminar-design", "the laminar optimization, adapted on drag alone and on drag and lift", validLaminarDesign.run},
	{"turbulent-design", "the turbulent optimization, with and without a limit on the moment", validTurbulentDesign.run},
	{"three-point", "the turbulent three-point optimization, analysed afresh", threePointOptimization},
	{"buildable", "a turbulent section under a designer's constraints, measured afresh", buildableSection},
	{"adodg-1", "the ADODG's first case, analysed afresh", adodgSection},
	{"three-element", "NASA's high-lift airfoil, adapted", validThreeElement.run},
	{"rigging", "its flap placed for lift, and analysed afresh", flapRigging},
	{"random-layouts", "20 random high-lift systems with coves, from the free stream", randomLayouts},
	{"coverage", "how often the truth lies inside the error bar, on 65 random cases", coverage},
	{"wedges", "supersonic double wedges against shock-expansion theory", wedges},
	{"random-wedges", "the error bars of 30 random double wedges, against the same theory", randomWedges},
	{"random-rans", "20 random turbulent flows adapted to 1 count", randomTurbulent},
	{"random-adapt", "20 random sections and conditions adapted to 0.1 count", randomAdaptations},
	{"random-optimize", "10 random sections and conditions optimized to 1 count", randomOptimizations},
}

// runner carries out one study and holds its tables.
type runner struct {
	Study    string   `json:"study"`
	Hardware string   `json:"hardware"`
	Tables   []*table `json:"tables"`

	camber, examples, folder, peer, data string
	// baseline is another camber binary to compare with, or empty.
	baseline string
	// ranks and simulated are the counts of the scaling studies. Elements, unless 0, is the size of their wing.
	ranks, simulated []int
	elements         int
	mpi              bool
	seed             uint64
}

type table struct {
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Rows    [][]string `json:"rows"`
}

// table starts a table, which is printed as Markdown while it grows. Cells are separated by " | ".
func (s *runner) table(title, columns string) *table {
	t := &table{Title: title, Columns: strings.Split(columns, " | ")}
	s.Tables = append(s.Tables, t)
	fmt.Printf("\n%s\n\n| %s |\n%s|\n", title, columns, strings.Repeat("|---", len(t.Columns)))
	return t
}

func (t *table) rowf(format string, values ...any) {
	row := fmt.Sprintf(format, values...)
	t.Rows = append(t.Rows, strings.Split(row, " | "))
	fmt.Printf("| %s |\n", row)
}

func hardware() string {
	model := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
			model = string(match[1])
		}
	}
	return fmt.Sprintf("%s, %d cores, %s", model, runtime.NumCPU(), runtime.Version())
}

func main() {
	log.SetFlags(0)
	var base runner
	pflag.StringVar(&base.camber, "camber", "camber", "the camber binary")
	pflag.StringVar(&base.baseline, "baseline", "", "another camber binary, for the coverage and speed-up studies to compare with")
	pflag.StringVar(&base.examples, "examples", "examples", "the folder of example cases")
	pflag.StringVar(&base.folder, "out", filepath.Join("out", "bench"), "where results go")
	pflag.BoolVar(&base.mpi, "mpi", false, "the binary runs under mpirun")
	pflag.Uint64Var(&base.seed, "seed", 1, "the seed of the random studies")
	pflag.IntSliceVar(&base.ranks, "ranks", []int{1, 2}, "the rank counts of the scaling study")
	pflag.IntSliceVar(&base.simulated, "simulated-ranks", []int{1, 2, 64, 256}, "the rank counts of the virtual clock")
	pflag.IntVar(&base.elements, "elements", 0, "the size of the wing in a study of many ranks, in place of its own")
	pflag.StringVar(&base.peer, "peer", filepath.Join("..", "shared", "peer"), "the folder of SU2's grid generator and settings")
	pflag.StringVar(&base.data, "data", filepath.Join("..", "shared", "data"), "the folder of public airfoils and meshes")
	pflag.Parse()
	for _, study := range studies {
		if pflag.Arg(0) == study.name {
			base.Study, base.Hardware = study.name, hardware()
			if err := base.carryOut(study.run); err != nil {
				log.Fatal("bench: ", err)
			}
			return
		}
	}
	fmt.Println("usage: ./run.sh bench STUDY [--out DIR] [--seed N] [--ranks 1,2,4] [--simulated-ranks 2,64] [--elements N] [--peer DIR] [--data DIR] [--baseline BINARY]")
	for _, study := range studies {
		fmt.Printf("  %-18s %s\n", study.name, study.about)
	}
	if pflag.NArg() > 0 {
		os.Exit(2)
	}
}

func (s *runner) carryOut(study func(*runner) error) error {
	fmt.Println(s.Hardware)
	if err := os.MkdirAll(s.folder, 0o755); err != nil {
		return err
	}
	failure := study(s)
	data, err := json.MarshalIndent(s, "", "  ")
	if err == nil {
		err = os.WriteFile(filepath.Join(s.folder, s.Study+".json"), data, 0o644)
	}
	return errors.Join(failure, err)
}

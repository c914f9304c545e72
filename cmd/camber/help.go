package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"camber/internal/cgns"
	"camber/parallel/mpi"
)

// commands is in the order of the help.
var commands = []struct{ name, summary, details string }{
	{"init", "write a commented case file", `camber init [EXAMPLE] [FILE.toml]

Writes case.toml, or the named file, and never replaces one. The default example is "airfoil".

  camber init
  camber init wing-rectangular wing.toml`},
	{"mesh", "build or read the mesh, check it and write it", `camber mesh [CASE.toml] [FLAGS]

  camber mesh --airfoil rae2822 --mach 0.7 --set mesh.elements=5000
  camber mesh --airfoil naca4412 --mach 0.3 --set mesh.generator=hyperbolic`},
	{"solve", "flow and forces on that mesh", `camber solve [CASE.toml] [FLAGS]

  camber solve --airfoil naca2412 --mach 0.5 --alpha 2
  camber solve --airfoil naca0012 --mach 0.5 --reynolds 5000 --set flow.model=laminar`},
	{"adapt", "forces with error bars, on adapted meshes", `camber adapt [CASE.toml] [FLAGS]

By default it adapts until the drag's error bar is under one count.

  camber adapt --airfoil naca0012 --mach 0.8 --alpha 1.25
  camber adapt --airfoil rae2822 --mach 0.75 --cl 0.7 --set adapt.outputs=cl/cd --set adapt.tolerance=0.5`},
	{"polar", "a sweep over alpha, cl or Mach, with an error bar on each point", `camber polar [CASE.toml] --alpha|--cl|--mach FROM:TO:STEP [FLAGS]

A list such as 0,2,5 serves too. The meshes are adapted where the case has [adapt].
A point that fails is marked, and the sweep goes on. The table is polar.csv.

  camber polar --airfoil naca2412 --mach 0.3 --alpha -2:4:2
  camber polar --airfoil rae2822 --cl 0.5 --mach 0.7,0.74,0.78 --set adapt.tolerance=1e-4`},
	{"gradient", "adjoint gradients by shape, alpha and Mach number", `camber gradient [CASE.toml] [--check] [FLAGS]

--check compares each derivative with its central difference, and fails with status 1 if one is off.

  camber gradient --airfoil naca0012 --mach 0.5 --alpha 2 --set design.variables=4 --check`},
	{"optimize", "shape optimization; adaptive where the case has [adapt]", `camber optimize [CASE.toml] [FLAGS]

The new shape is optimized.dat, or optimized.wing.

  camber optimize --airfoil rae2822 --mach 0.75 --cl 0.7 --set 'design.constraints=area>=100%' --set adapt.tolerance=1e-4`},
	{"serve", "answer lines of JSON on standard input, for Python and other programs", `camber serve [CASE.toml] [--ranks N] [--set KEY=VALUE]

Each line is a request, and gets a line in reply; docs/serve.md has them all. It ends when its input does.
A case or keys given here serve the requests that name none.

  echo '{"method": "run", "command": "solve"}' | camber serve --airfoil naca0012 --mach 0.5`},
	{"version", "the version and how it was built", "camber version"},
}

const flagsHelp = `
Flags:
  --out DIR          where results go (default: out/CASE-COMMAND)
  --ranks N          ranks inside this process (default: one for each core)
  --resume           go on from the checkpoint in the output folder
  --max-time 30m     checkpoint and stop before that time; so do SIGTERM, SIGINT and SIGUSR1
                     (of these, mpirun passes on only SIGUSR1 and waits)
  --profile FILE     write a CPU profile, for go tool pprof
  --set KEY=VALUE    override a key of the case; repeatable
  --airfoil, --mach, --alpha, --cl, --reynolds, --order
                     short for those keys, so that no case file is needed

Exit status: 0 converged; 1 failed; 2 bad input; 3 stopped short, with results so far written.
`

func commandNames() (names []string) {
	for _, c := range commands {
		names = append(names, c.name)
	}
	return names
}

// help describes a command, or all of them.
func help(name string) string {
	var list strings.Builder
	for _, c := range commands {
		fmt.Fprintf(&list, "  %-10s %s\n", c.name, c.summary)
		if own := fmt.Sprintf("camber %s: %s.\n\nUsage: %s\n", c.name, c.summary, c.details); name == c.name && name == "init" {
			return own + "\nExamples:\n" + listExamples()
		} else if name == c.name && name == "version" {
			return own
		} else if name == c.name {
			return own + flagsHelp
		}
	}
	return "Camber analyses and optimizes airfoils and wings.\n\nUsage: camber COMMAND [CASE.toml] [FLAGS]\n\nCommands:\n" + list.String() +
		"\nStart with `camber init`. For a command's examples, run `camber help COMMAND`.\n" + flagsHelp
}

func version() string {
	release, ranks := "(unknown version)", "without MPI"
	if info, ok := debug.ReadBuildInfo(); ok {
		release = info.Main.Version
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				release = fmt.Sprintf("%s, commit %.12s", release, setting.Value)
			}
		}
	}
	if mpi.Available {
		ranks = "with MPI"
	}
	formats := map[bool]string{false: "without CGNS", true: "with CGNS"}[cgns.Available]
	return fmt.Sprintf("camber %s, %s, %s/%s, %s, %s\n", release, runtime.Version(), runtime.GOOS, runtime.GOARCH, formats, ranks)
}

#!/usr/bin/env bash
# Builds Camber, then runs it, its tests or its benchmarks.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
camber=$root/.build/camber

usage() {
	cat <<'TEXT'
usage: ./run.sh                        optimize the default example
       ./run.sh [-np N] COMMAND ARGS   run camber; through mpirun where MPI is installed
       ./run.sh test                   all tests and lint
       ./run.sh bench [STUDY]          validation and speed studies; with no name, list them
       ./run.sh package                static archives for Linux and macOS, in dist/
TEXT
}

have() { command -v "$1" >/dev/null; }

# Prints the build tag of CGNS, if its library is installed.
cgns_tag() {
	if printf '#include <cgns_io.h>\nint main(void) { return cgio_cleanup == 0; }\n' |
		"${CC:-cc}" -x c - ${CGO_CFLAGS-} ${CGO_LDFLAGS-} -lcgns -o /dev/null 2>/dev/null; then
		echo cgns
	fi
}

# Sets mpi to yes if the binary it builds can run under mpirun.
build() {
	local cgns
	cgns=$(cgns_tag)
	mpi=no
	if have mpirun && have mpicc; then
		if CC=mpicc go build -C "$root" -tags "mpi,$cgns" -o "$camber" ./cmd/camber; then
			mpi=yes
			return
		fi
		echo "run.sh: the MPI build failed; building without MPI" >&2
	fi
	go build -C "$root" -tags "$cgns" -o "$camber" ./cmd/camber
}

# Says that some tests cannot run, which in CI is a failure.
skip() {
	echo "$1"
	[ -z "${CI-}" ]
}

test_python() {
	if have ruff; then
		ruff check --quiet python
		ruff format --quiet --check python
	else
		skip "ruff is not installed: Python's lint is skipped."
	fi
	if have mypy && have python3 && python3 -c 'import scipy' 2>/dev/null; then
		build
		(cd python && mypy --no-error-summary && CAMBER=$camber python3 -m unittest discover --start-directory tests)
	else
		skip "mypy or SciPy is not installed: Python's type check and tests are skipped."
	fi
}

check_generated() {
	local copy
	copy=$(mktemp -d)
	cp -R go.mod go.sum linalg dg internal "$copy"
	(cd "$copy" && go generate ./linalg/dense ./dg/physics)
	if ! diff -rq linalg "$copy/linalg" || ! diff -rq dg "$copy/dg"; then
		echo "generated files are out of date: run go generate ./..." >&2
		return 1
	fi
	rm -r "$copy"
}

run_tests() {
	cd "$root"
	local cgns unformatted staticcheck=$root/.build/staticcheck
	unformatted=$(gofmt -l .)
	if [ -n "$unformatted" ]; then
		printf 'gofmt would change:\n%s\n' "$unformatted" >&2
		return 1
	fi
	GOBIN=$root/.build go install honnef.co/go/tools/cmd/staticcheck@v0.8.2
	cgns=$(cgns_tag)
	[ -n "$cgns" ] || skip "The CGNS library is not installed: its tests are skipped."
	go vet -tags "$cgns" ./...
	"$staticcheck" -tags "$cgns" ./...
	go vet ./internal/cgns
	"$staticcheck" ./internal/cgns
	(cd linalg/dense/internal/asmgen && go vet . && "$staticcheck" .)
	GOARCH=arm64 go vet ./linalg/...
	if have mpirun && have mpicc; then
		CC=mpicc go vet -tags mpi ./parallel/...
		CC=mpicc "$staticcheck" -tags mpi ./parallel/...
	else
		echo "MPI is not installed: the MPI tests are skipped."
	fi
	check_generated
	# Ranks poll while they have a core each, so packages that run side by side get one thread. The command's tests follow with all.
	go list ./... | grep -vx camber/cmd/camber | xargs go test -tags "$cgns" -cpu 1
	go test -tags "$cgns" ./cmd/camber
	test_python
}

# The archives have no MPI and no CGNS, which must be the site's own.
make_archives() {
	local target name
	go build -C "$root" -o .build/notices ./internal/notices
	for target in linux/amd64 linux/arm64 darwin/arm64; do
		name=camber-${target/\//-}
		rm -rf "${root:?}/.build/$name"
		mkdir -p "$root/dist" "$root/.build/$name/examples"
		(
			cd "$root"
			export CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/}
			.build/notices ./cmd/camber >".build/$name/THIRD-PARTY-NOTICES.txt"
			go build -trimpath -ldflags=-s -o ".build/$name/camber" ./cmd/camber
		)
		cp -R "$root/README.md" "$root/docs" "$root/.build/$name"
		cp "$root"/examples/*.toml "$root/.build/$name/examples"
		tar -C "$root/.build" -czf "$root/dist/$name.tar.gz" "$name"
		echo "$root/dist/$name.tar.gz"
	done
}

run_camber() {
	build
	if [ -z "$ranks" ]; then
		exec "$camber" "$@"
	elif [ $mpi = yes ]; then
		# Open MPI would refuse root, as in a container, and more ranks than cores.
		export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
		exec mpirun -np "$ranks" "$camber" "$@"
	fi
	exec "$camber" "$@" --ranks "$ranks"
}

if ! have go; then
	echo "run.sh: Go is not installed; see https://go.dev/dl" >&2
	exit 1
fi
ranks=
if [ "${1-}" = -np ]; then
	if ! [[ ${2-} =~ ^[1-9][0-9]*$ ]]; then
		echo "run.sh: -np needs a number of ranks" >&2
		exit 2
	fi
	ranks=$2
	shift 2
fi
case ${1-} in
"") run_camber optimize "$root/examples/rae2822-two-point.toml" ;;
test) run_tests ;;
package) make_archives ;;
bench)
	build
	go build -C "$root" -o "$root/.build/bench" ./bench
	exec "$root/.build/bench" --camber "$camber" --examples "$root/examples" --mpi=$([ $mpi = yes ] && echo true || echo false) "${@:2}"
	;;
-h | --help) usage ;;
*) run_camber "$@" ;;
esac

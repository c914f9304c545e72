# Sourced by the trials of launchers. It builds camber into $work/NAME/camber for each of Debian's two MPIs, and without any.
# Each MPI's folder also gets its own mpirun, mpicc and libmpi.so, since Debian gives those names to one MPI only.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
libraries=/usr/lib/$(gcc -dumpmachine)
failures=0

# with_mpi NAME COMMAND... runs a command with that MPI as the only one in sight.
with_mpi() { PATH=$work/$1:$PATH CGO_LDFLAGS=-L$work/$1 CGO_CFLAGS="-O2 -DWITH_$1" CC=mpicc "${@:2}"; }

build_all() {
	mkdir -p "$work"/{openmpi,mpich,plain}
	ln -sf "$libraries/openmpi/lib/libmpi.so" "$work/openmpi/libmpi.so"
	ln -sf "$libraries/libmpich.so" "$work/mpich/libmpi.so"
	for mpi in openmpi mpich; do
		for tool in mpirun mpicc; do
			printf '#!/bin/sh\nexec %s "$@"\n' "$(command -v "$tool.$mpi")" >"$work/$mpi/$tool"
			chmod +x "$work/$mpi/$tool"
		done
		with_mpi $mpi go build -C "$root" -tags mpi -o "$work/$mpi/camber" ./cmd/camber
	done
	go build -C "$root" -o "$work/plain/camber" ./cmd/camber
}

# expect TRIAL WANTED GOT prints a row of the table, and counts a failure.
expect() {
	echo "| $1 | $2 | $3 |"
	[ "$2" = "$3" ] || failures=$((failures + 1))
}

# outcome TEXT COMMAND... prints the command's exit status, and how often its output has the text.
outcome() {
	local output status=0
	output=$("${@:2}" 2>&1) || status=$?
	echo "status $status, said $(grep -c -- "$1" <<<"$output" || true) time(s)"
}

start_table() { printf '\n| Trial | Wanted | Got |\n|---|---|---|\n'; }

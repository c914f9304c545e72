#!/usr/bin/env bash
# Tries Camber under Open MPI's launcher and MPICH's, each also with the other's binary. It fails if a trial does.
# It needs Debian's openmpi-bin, libopenmpi-dev, mpich, libmpich-dev and strace.
set -euo pipefail
work=$(realpath -m "${1:-out/bench/launchers}")
rm -rf "$work/runs"
source "$(dirname "$0")/mpis.sh"
build_all
small=(solve --airfoil naca0012 --mach 0.5 --order 1 --set mesh.elements=300)

# stopped_by SIGNAL MPI signals the launcher during an optimization, and says what is left.
stopped_by() {
	local folder=$work/runs/$2-$1 status=0
	mkdir -p "$folder"
	"$work/$2/mpirun" -np 2 "$work/$2/camber" optimize "$root/examples/naca0012-drag.toml" --set mesh.elements=4000 --out "$folder" >"$folder.log" 2>&1 &
	until grep -q 'trial shape 2' "$folder.log" || ! kill -0 $!; do sleep 0.1; done
	kill "-$1" $!
	wait $! || status=$?
	echo "status $status, $(grep -qs "stopped by SIG$1" "$folder/result.json" && echo results || echo no results)"
}

# side_by_side MPI solves two like points on two ranks over TCP, and one of them alone. Each point's mesh is a long message.
side_by_side() {
	local seconds=() points
	for points in 1 2; do
		OMPI_MCA_pml=ob1 OMPI_MCA_btl=tcp,self OMPI_MCA_btl_tcp_if_include=lo UCX_TLS=tcp,self UCX_NET_DEVICES=lo MPIR_CVAR_NOLOCAL=1 \
			"$work/$1/mpirun" -np $points "$work/$1/camber" solve "$root/examples/naca0012-transonic.toml" --set mesh.elements=8000 \
			--set point.1.alpha=1.25 --set point.$points.alpha=1.25 --out "$work/runs/$1-tcp-$points" >/dev/null 2>&1
		seconds+=("$(sed -n 's/^ *"seconds": \([0-9.]*\).*/\1/p' "$work/runs/$1-tcp-$points/result.json" | head -1)")
	done
	echo "$1: two points took ${seconds[1]} s, and one ${seconds[0]} s" >>"$work/runs/times.txt"
	awk "BEGIN { print (${seconds[1]} < 1.5 * ${seconds[0]} ? \"side by side\" : \"in turn\") }"
}

# renames MPI traces a run's system calls, and says whether the folder is synced once for each file that is renamed into place, and after the last.
renames() {
	local folder=$work/runs/$1-traced
	"$work/$1/mpirun" -np 2 sh -c 'exec strace -f -y -e trace=/^rename,fsync -o "$0.trace.$$" "$@"' "$folder" "$work/$1/camber" "${small[@]}" --out "$folder" >/dev/null 2>&1
	awk -v folder="<$folder>" '
		/rename.*\(/ && !/checkpoint.previous/ { renames++; waiting = 1 }
		/fsync\(/ && index($0, folder) { syncs++; waiting = 0 }
		END { print (renames && syncs >= renames && !waiting ? "synced" : "not synced") }' "$folder".trace.*
}

start_table
for pair in "openmpi mpich" "mpich openmpi"; do
	read -r mpi other <<<"$pair"
	launch=$work/$mpi/mpirun
	expect "$mpi: the tests of the transport and its collectives" "status 0, said 1 time(s)" "$(outcome ^ok with_mpi "$mpi" go test -C "$root" -count=1 ./parallel/mpi)"
	expect "$mpi: its own binary" "status 0, said 1 time(s)" "$(outcome converged "$launch" -np 3 "$work/$mpi/camber" "${small[@]}" --out "$work/runs/$mpi")"
	expect "$mpi: the binary of $other" "status 2, said 1 time(s)" "$(outcome 'different MPIs' "$launch" -np 3 "$work/$other/camber" "${small[@]}" --out "$work/runs/refused")"
	expect "$mpi: the binary without MPI, on 1 rank" "status 0, said 1 time(s)" "$(outcome converged "$launch" -np 1 "$work/plain/camber" "${small[@]}" --out "$work/runs/$mpi-plain")"
	# Once it has passed on a signal, MPICH's launcher ends with status 0, though rank 0 ends with 3.
	expect "$mpi: SIGUSR1 to the launcher" "status $([ "$mpi" = mpich ] && echo 0 || echo 3), results" "$(stopped_by USR1 "$mpi")"
	echo "| $mpi: SIGTERM to the launcher | nothing is promised | $(stopped_by TERM "$mpi") |"
	expect "$mpi: the folder after each rename" synced "$(renames "$mpi")"
	expect "$mpi: two points over TCP" "side by side" "$(side_by_side "$mpi")"
done
cat "$work/runs/times.txt"
exit $((failures > 0))

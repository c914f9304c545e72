#!/usr/bin/env bash
# Starts a Slurm of one node, runs examples/slurm.sh under it with a time limit that forces a resume, and stops it.
# It needs root, what launchers.sh needs, and Debian's slurmctld, slurmd, slurm-client and iproute2.
#
# Slurm runs in namespaces of its own. Its network has only the loopback, which is why it needs no authentication,
# and all its processes end with this script.
set -euo pipefail
work=$(realpath -m "${1:-out/bench/slurm}")
source "$(dirname "$0")/mpis.sh"
if [ -z "${CAMBER_SLURM_INSIDE-}" ]; then
	build_all
	CAMBER_SLURM_INSIDE=1 exec unshare --net --uts --pid --mount-proc --fork --kill-child "$0" "$work"
fi

start_slurm() {
	hostname localhost
	ip link set lo up
	# The C library resolves no name, not even localhost, unless the machine has an address beside 127.0.0.1.
	ip address add 127.0.0.2/8 dev lo
	rm -rf "$work"/{state,spool,runs}
	mkdir -p "$work"/{state,spool,runs}
	export SLURM_CONF=$work/slurm.conf
	cat >"$SLURM_CONF" <<-TEXT
		ClusterName=trial
		SlurmctldHost=localhost(127.0.0.1)
		AuthType=auth/none
		CredType=cred/none
		SlurmUser=root
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		SelectType=select/cons_tres
		StateSaveLocation=$work/state
		SlurmdSpoolDir=$work/spool
		SlurmctldPidFile=$work/slurmctld.pid
		SlurmdPidFile=$work/slurmd.pid
		SlurmctldLogFile=$work/slurmctld.log
		SlurmdLogFile=$work/slurmd.log
		SlurmdParameters=config_overrides
		NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
		PartitionName=all Nodes=localhost Default=YES State=UP
	TEXT
	slurmctld
	slurmd
	for _ in {1..100}; do
		[ "$(sinfo -h -o %t 2>/dev/null)" = idle ] && return
		sleep 0.2
	done
	echo "Slurm did not start; see the logs in $work" >&2
	return 1
}

# submit MPI FLAGS... waits for a job of the example script, and says how it ended.
submit() {
	local log=$work/runs/$1-$RANDOM.log status=0
	(cd "$work/$1" && sbatch --quiet --wait --nodes=1 --output="$log" "${@:2}" "$root/examples/slurm.sh" "$root/examples/rae2822-two-point.toml" --out "$work/runs/$1") || status=$?
	echo "status $status: $(grep -o 'resuming\|stopped by SIG[A-Z0-9]*\|^Done' "$log" | uniq | xargs)"
}

start_slurm
trap 'scontrol shutdown' EXIT
small=(solve --airfoil naca0012 --mach 0.5 --order 1 --set mesh.elements=300)
start_table
for pair in "openmpi pmix" "mpich pmi2"; do
	read -r mpi SLURM_MPI_TYPE <<<"$pair"
	export SLURM_MPI_TYPE
	expect "$SLURM_MPI_TYPE: srun -n 1 of the binary without MPI" "status 0, said 1 time(s)" "$(outcome converged srun -n 1 "$work/plain/camber" "${small[@]}" --out "$work/runs/plain-$mpi")"
	expect "$mpi: a job of one minute, on 1 rank" "status 3: stopped by SIGUSR1" "$(submit "$mpi" --ntasks-per-node=1 --time=1 --signal=USR1@30)"
	expect "$mpi: the same job with more time, on 2" "status 0: resuming Done" "$(submit "$mpi" --ntasks-per-node=2 --time=30)"
done
expect "mpich: srun with no MPI plug-in" "status 2, said 1 time(s)" "$(outcome 'different MPIs' srun --mpi=none -n 2 "$work/mpich/camber" "${small[@]}" --out "$work/runs/refused")"
exit $((failures > 0))

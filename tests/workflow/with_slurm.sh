#!/usr/bin/env bash
# Run a command beside a one-node Slurm of its own, which sees only a private loopback network.
set -euo pipefail

if [ -z "${VTIFLOW_TEST_SLURM:-}" ]; then
  for program in munged slurmctld slurmd ip unshare; do
    command -v "$program" >/dev/null || {
      echo "$program is missing: apt-get install slurm-wlm munge iproute2" >&2
      exit 1
    }
  done
  VTIFLOW_TEST_SLURM=1 exec unshare --net --mount "$0" "$@"
fi

state=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$state"' EXIT
chmod 755 "$state"
mkdir "$state/etc" "$state/spool" "$state/saved"

ip link set lo up
ip addr add 127.0.0.2/8 dev lo # the daemons resolve no name unless an address besides 127.0.0.1 exists
cat >"$state/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/saved
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=86400
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mount --bind "$state/etc" /etc/slurm # the executor drops SLURM_CONF before its nested srun

mungekey --create --keyfile "$state/munge.key"
munged --foreground --key-file "$state/munge.key" --socket "$state/munge.socket" \
  --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" >"$state/daemons.log" 2>&1 &
daemons+=($!)

await() {
  for _ in $(seq 150); do
    "$@" && return
    sleep 0.2
  done
  cat "$state/daemons.log" >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]; }

await test -S "$state/munge.socket"
slurmctld -D -c >>"$state/daemons.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >>"$state/daemons.log" 2>&1 &
daemons+=($!)
await node_is_idle

"$@"

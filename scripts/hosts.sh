# MPI over TCP between hosts, which are network namespaces of this machine. It needs Linux and root.

hosts=(1 2 3)
# Reserved for benchmarks (RFC 2544), and seen only within the namespaces.
subnet=198.18.0

remove_hosts() {
  local name
  for name in switch "${hosts[@]}"; do
    ip netns pids "photism-$name" 2>/dev/null | xargs --no-run-if-empty kill -9 2>/dev/null || true
    ip netns delete "photism-$name" 2>/dev/null || true
  done
}

make_hosts() {
  ip netns add photism-switch
  ip -n photism-switch link add switch up type bridge
  local host
  for host in "${hosts[@]}"; do
    ip netns add "photism-$host"
    ip -n photism-switch link add "port$host" up master switch type veth peer name eth0 netns "photism-$host"
    ip -n "photism-$host" address add "$subnet.$host/24" dev eth0
    ip -n "photism-$host" link set eth0 up
    ip -n "photism-$host" link set lo up
    # mpirun waits for a vanished host until TCP gives up, which this brings from a quarter of an hour to 100 s.
    ip netns exec "photism-$host" sh -c 'echo 8 >/proc/sys/net/ipv4/tcp_retries2'
  done
  # This stands in for ssh.
  cat >enter <<'ENTER'
#!/bin/sh
host=${1##*.}
shift
exec ip netns exec "photism-$host" unshare --uts sh -c "hostname host$host; $*"
ENTER
  chmod +x enter
}

# Runs the program with a rank on each host.
on_hosts() {
  local addresses=("${hosts[@]/#/$subnet.}")
  ./enter "${addresses[0]}" timeout 300 mpirun --allow-run-as-root --bind-to none --host "$(IFS=,; echo "${addresses[*]}")" \
    --mca plm_rsh_agent "$PWD/enter" --mca pml ob1 --mca btl self,tcp --mca mpi_yield_when_idle 1 \
    "$PHOTISM" run --threads 1 "$@"
}

test_hosts() {
  ((EUID == 0)) || fail "Only root can make network namespaces."
  has ip || install_packages iproute2 iproute2 iproute iproute2
  need_mpi
  cargo test --locked --features photism/mpi --test program --no-run
  local code=0
  folder=$(mktemp -d)
  trap 'remove_hosts; rm -rf "$folder"' EXIT
  cd "$folder"
  make_hosts
  "$PHOTISM" example star_forming_cloud >cloud.toml
  echo -e '[[star]]\nposition = ["1 pc", "2 pc", "3 pc"]\nmass = "1e3 Msun"' >>cloud.toml

  "$PHOTISM" run cloud.toml --set time.max_steps=14 --out alone
  on_hosts cloud.toml --set time.max_steps=7 --out apart
  on_hosts cloud.toml --set time.max_steps=14 --out apart --resume
  cmp alone/history.csv apart/history.csv

  # The last host's cable is pulled in the midst of a run, so nothing tells the others.
  (until (($(wc -l <apart/history.csv) > 18)); do sleep 0.2; done; ip -n photism-switch link set port3 down) &
  on_hosts cloud.toml --out apart --resume 2>errors || code=$?
  cat errors >&2
  ((code != 0 && code != 124)) || fail "The job ended with code $code when a host vanished."
  grep --quiet "has heard nothing of rank" errors || fail "The job did not say that a host had vanished."
  "$PHOTISM" run cloud.toml --set time.max_steps=15 --out apart --resume
  echo "Three hosts have the bits of one process, and a host that vanishes ends their job."
}

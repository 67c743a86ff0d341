# Starting, finding and stopping the stack's processes. Sourced by local-stack, which sets $dir.

fail() {
  echo "error: $*" >&2
  exit 1
}

listens() { (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# A process's start time, which tells it from a later one with the same id. Nothing for a dead one or a zombie.
birth() { sed 's/.*) //' "/proc/$1/stat" 2>/dev/null | awk '$1 != "Z" {print $20}' || true; }

record() {
  echo "$2" >"$dir/pids/$1"
  birth "$2" >"$dir/state/$1.birth"
}

is_alive() { [ -s "$dir/state/$1.birth" ] && [ -f "$dir/pids/$1" ] && [ "$(birth "$(<"$dir/pids/$1")")" = "$(<"$dir/state/$1.birth")" ]; }

# launch NAME COMMAND...: in a session of its own, so that it outlives this script and its terminal.
launch() {
  setsid "${@:2}" </dev/null >>"$dir/logs/$1.log" 2>&1 8>&- &
  record "$1" $!
}

# await NAME COMMAND...: waits until the command succeeds, for as long as that process lives.
await() {
  local deadline=$((SECONDS + 180))
  until "${@:2}"; do
    if ! is_alive "$1" || [ $SECONDS -ge $deadline ]; then
      tail -n 20 "$dir/logs/$1.log" >&2
      fail "$1 did not come up. Its log is $dir/logs/$1.log. 'deploy/local-stack down $dir' stops the rest."
    fi
    sleep 0.2
  done
}

# stop SIGNAL NAME...: asks, and kills whatever is still there after half a minute.
stop() {
  local name deadline=$((SECONDS + 30))
  for name in "${@:2}"; do
    ! is_alive "$name" || kill -s "$1" "$(<"$dir/pids/$name")" 2>/dev/null || true
  done
  for name in "${@:2}"; do
    while is_alive "$name"; do
      [ $SECONDS -lt $deadline ] || kill -s KILL "$(<"$dir/pids/$name")" 2>/dev/null || true
      sleep 0.1
    done
    rm -f "$dir/pids/$name"
  done
}

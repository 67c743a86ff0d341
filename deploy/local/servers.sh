# The stack's own PostgreSQL and RabbitMQ, from Debian's packages. Sourced by local-stack.

missing() { fail "$1 is not installed. On Debian or Ubuntu: apt-get install postgresql rabbitmq-server"; }

postgres_programs() {
  local initdb
  initdb=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
  [ -x "$initdb" ] || initdb=$(command -v initdb) || missing PostgreSQL
  dirname "$initdb"
}

postgres_is_ready() { "$(postgres_programs)/pg_isready" --quiet --host 127.0.0.1 --port "$stack_postgres_port" --username shock --dbname postgres; }

start_postgres() {
  is_alive postgres && return
  local programs data=$dir/postgres/data as=()
  programs=$(postgres_programs)

  # PostgreSQL refuses to run as root. If its own user cannot reach DIR, the data goes where it can.
  [ "$(id -u)" != 0 ] || as=(setpriv --reuid=postgres --regid=postgres --clear-groups)
  if [ ! -e "$dir/postgres" ]; then
    if "${as[@]}" test -x "$dir"; then mkdir "$dir/postgres"; else ln -s "$(mktemp -d /tmp/shock-postgres.XXXXXX)" "$dir/postgres"; fi
    [ "$(id -u)" != 0 ] || chown postgres: "$dir/postgres/"
  fi

  data=$(readlink -f "$dir/postgres")/data
  if [ ! -f "$data/PG_VERSION" ]; then
    (cd / && "${as[@]}" sh -c 'umask 077 && cat >"$1"' sh "$data.password" <<<"$stack_password" &&
      "${as[@]}" "$programs/initdb" --pgdata "$data" --username shock --pwfile "$data.password" --auth scram-sha-256 --encoding UTF8 --locale C) \
      >>"$dir/logs/postgres.log" 2>&1 || fail "initdb failed. See $dir/logs/postgres.log."
    rm "$data.password"
  fi

  # After a kill, the old server's children must be gone before its lock file may go.
  local deadline=$((SECONDS + 60))
  while [ -n "$(find /proc/[0-9]*/cwd -maxdepth 0 -lname "$data" 2>/dev/null || true)" ]; do
    [ $SECONDS -lt $deadline ] || fail "processes of the last PostgreSQL are still using $data."
    sleep 0.2
  done
  rm -f "$data/postmaster.pid"
  (cd / && launch postgres "${as[@]}" "$programs/postgres" -D "$data" -p "$stack_postgres_port" -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=200)
}

start_rabbitmq() {
  is_alive rabbitmq && return

  # The rabbitmq-server on the PATH is a wrapper that would use the system's own folders.
  local home=$dir/rabbitmq server=/usr/lib/rabbitmq/bin/rabbitmq-server
  [ -x "$server" ] || missing RabbitMQ
  (umask 077 && mkdir -p "$home")
  printf 'listeners.tcp.1 = 127.0.0.1:%s\ndefault_user = shock\ndefault_pass = %s\n' "$stack_amqp_port" "$stack_password" >"$home/rabbitmq.conf"
  echo '[].' >"$home/plugins"
  rm -f "$home/pid"
  is_alive epmd || launch epmd epmd -address 127.0.0.1 -port "$stack_epmd_port"
  await epmd listens "$stack_epmd_port"
  launch rabbitmq env HOME="$home" ERL_EPMD_PORT="$stack_epmd_port" ERL_CRASH_DUMP="$home/crash.dump" \
    ERL_AFLAGS='-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}' RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS='+sbwt none +sbwtdcpu none +sbwtdio none' \
    RABBITMQ_NODENAME="shock$stack_amqp_port@localhost" RABBITMQ_DIST_PORT="$stack_erlang_port" RABBITMQ_PID_FILE="$home/pid" \
    RABBITMQ_CONF_ENV_FILE="$home/none.conf" RABBITMQ_CONFIG_FILE="$home/rabbitmq.conf" RABBITMQ_ADVANCED_CONFIG_FILE="$home/none.config" \
    RABBITMQ_ENABLED_PLUGINS_FILE="$home/plugins" RABBITMQ_MNESIA_BASE="$home/data" RABBITMQ_LOG_BASE="$home/logs" "$server"

  # What was launched is only a shell around the server.
  await rabbitmq test -s "$home/pid"
  record rabbitmq "$(<"$home/pid")"
}

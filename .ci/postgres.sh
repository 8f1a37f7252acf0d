# Sourced by .ci/run: a throwaway PostgreSQL cluster on loopback.

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# PostgreSQL refuses to run as root.
as_postgres() {
  if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

find_postgres() {
  local initdb
  initdb=$(command -v initdb || ls /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1 || true)
  [ -n "$initdb" ] && PG_BIN=$(dirname "$initdb")
}

# Some tests reach PostgreSQL through a pooler or over TLS, and are skipped without pgbouncer and openssl.
install_postgres() {
  find_postgres && PATH=$PATH:/usr/sbin type pgbouncer openssl >/dev/null 2>&1 && return
  as_root apt-get update -q
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy postgresql pgbouncer openssl
  find_postgres
}

stop_postgres() {
  as_postgres "$PG_BIN/pg_ctl" -D "$PG_FOLDER/data" -m immediate stop >/dev/null || true
  rm -rf "$PG_FOLDER"
}

# Exports TEST_DATABASE_URL, which moves the tests to this cluster. It needs no fsync, as the tests that crash a
# PostgreSQL start one of their own.
start_postgres() {
  local port
  port=$(node -e "const s = require('node:net').createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close(); })")
  PG_FOLDER=$(mktemp -d /tmp/gatehouse-postgres.XXXXXX)
  [ "$(id -u)" != 0 ] || chown postgres "$PG_FOLDER"
  trap stop_postgres EXIT
  as_postgres "$PG_BIN/initdb" -D "$PG_FOLDER/data" -U postgres -A trust -E UTF8 --locale=C.UTF-8 --no-sync >/dev/null
  as_postgres "$PG_BIN/pg_ctl" -D "$PG_FOLDER/data" -l "$PG_FOLDER/log" -w \
    -o "-p $port -k $PG_FOLDER -c listen_addresses=127.0.0.1 -c fsync=off -c max_connections=300" start >/dev/null
  export TEST_DATABASE_URL="postgres://postgres@127.0.0.1:$port/postgres"
}

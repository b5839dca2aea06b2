# shellcheck shell=bash
# Functions that install what the tests need and run a throw-away PostgreSQL.
# Source this file from a script whose working directory is the repository's root.

TARGET_DIR=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")

fail() {
  echo "error: $*" >&2
  exit 1
}

# Prints a command, then runs it.
step() {
  printf '\n==> %s\n' "$*"
  "$@"
}

# Runs a step beside the script, which meanwhile waits for downloads. `join` waits for it.
beside() {
  BESIDE_LOG=$(mktemp)
  step "$@" &>"$BESIDE_LOG" &
  BESIDE_PID=$!
}

join() {
  local status=0
  wait "$BESIDE_PID" || status=$?
  cat "$BESIDE_LOG" && rm "$BESIDE_LOG"
  return "$status"
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  command -v dpkg-query >/dev/null ||
    fail "this script needs Debian or a system like it, for the packages: $*"
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    echo "These packages are missing: ${missing[*]}"
    if ! command -v sudo >/dev/null || ! sudo true; then
      fail "run this as root, then try again: apt-get install ${missing[*]}"
    fi
    as_root=(sudo)
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  step "${apt[@]}" update
  step "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
}

# Installs the pinned Python packages in a virtual environment, and puts that on the PATH.
install_python_packages() {
  local venv=$TARGET_DIR/venv pins=tests/e2e/requirements.txt
  if ! cmp --silent "$pins" "$venv/requirements.txt" || ! "$venv/bin/pytest" --version &>/dev/null; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    step python3 -m venv --clear "$venv"
    step "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$pins"
    cp "$pins" "$venv/requirements.txt"
  fi
  export PATH=$venv/bin:$PATH
}

# Sets PG_BIN to the directory with PostgreSQL's programs, unless it is set already.
install_postgres() {
  [[ -n ${PG_BIN:-} ]] || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null ||
    install_packages postgresql
  PG_BIN=${PG_BIN:-$(dirname "$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)")}
  export PG_BIN
}

# Starts an empty PostgreSQL on a free loopback port and sets POSTGRES_URL. An argument has more
# of the server's options.
# It takes the script's EXIT trap, which stops the server and removes its files.
start_postgres() {
  install_postgres
  POSTGRES_DIR=$(mktemp --directory /tmp/cardpass-postgres.XXXXXX)
  trap stop_postgres EXIT
  ((EUID != 0)) || chown postgres "$POSTGRES_DIR"
  local port
  port=$(free_port)
  run_postgres initdb --pgdata data --username postgres --auth trust \
    --encoding UTF8 --locale C.UTF-8 --no-sync >/dev/null
  run_postgres pg_ctl start --pgdata data --log log --wait --silent --options \
    "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300 ${1:-}" ||
    fail "PostgreSQL did not start: $(cat "$POSTGRES_DIR/log")"
  export POSTGRES_URL=postgres://postgres@127.0.0.1:$port/postgres
}

stop_postgres() {
  if [[ -f $POSTGRES_DIR/data/postmaster.pid ]]; then
    run_postgres pg_ctl stop --pgdata data --mode immediate --wait --silent || true
  fi
  rm -rf "$POSTGRES_DIR"
}

# Runs one of PostgreSQL's programs in the server's directory. They refuse to run as root.
run_postgres() {
  local as_owner=()
  ((EUID != 0)) || as_owner=(runuser -u postgres --)
  env --chdir "$POSTGRES_DIR" "${as_owner[@]}" "$PG_BIN/$1" "${@:2}"
}

free_port() {
  python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

# Installs conda-forge's packages in a folder of their own, $TARGET_DIR/tools/NAME.
install_conda_packages() {
  local prefix=$TARGET_DIR/tools/$1 wanted=${*:2}
  [[ $(cat "$prefix/wanted" 2>/dev/null) != "$wanted" ]] || return 0
  command -v micromamba >/dev/null ||
    fail "micromamba is missing, for the packages: $wanted. See https://mamba.readthedocs.io"
  rm -rf "$prefix"
  step micromamba create --yes --quiet --prefix "$prefix" --override-channels \
    --channel conda-forge "${@:2}"
  echo "$wanted" >"$prefix/wanted"
}

# Puts a Rust with the phones' standard libraries on the PATH. It is the oldest that the phone's
# crates promise to build with.
use_phone_rust() {
  # The bindings come from the usual Rust, which their generator needs.
  if [[ -z ${CARDPASS_BIN:-} ]]; then
    cargo build --locked -p cardpass-ffi -p cardpass-bindgen
    export CARDPASS_BIN=$TARGET_DIR/debug
  fi
  install_conda_packages rust rust=1.93.1 rust-std-aarch64-linux-android=1.93.1 \
    rust-std-aarch64-apple-ios=1.93.1
  unset RUSTC_WORKSPACE_WRAPPER
  export PATH=$TARGET_DIR/tools/rust/bin:$PATH CARGO_TARGET_DIR=$TARGET_DIR/cross
}

# shellcheck shell=bash
# Functions that run and time steps, install what the tests need, and run a throw-away PostgreSQL.
# Source this file from a script whose working directory is the repository's root.

TARGET_DIR=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")

fail() {
  echo "error: $*" >&2
  exit 1
}

# Has a command run when the script ends, before those that were named earlier.
at_exit() {
  AT_EXIT="$1; ${AT_EXIT:-}"
  # shellcheck disable=SC2064 # The list is meant as it is now.
  trap "set +e; $AT_EXIT" EXIT
}

# Prints a command, runs it, and prints how long it took.
step() {
  local began=$SECONDS command="$*" timing
  printf '\n==> %s\n' "$command"
  "$@"
  printf -v timing '%5d s  %.90s' $((SECONDS - began)) "$command"
  echo "<== $timing"
  [[ -z ${STEP_TIMES:-} ]] || echo "$timing" >>"$STEP_TIMES"
}

# Has the script end with a list of its steps' times, and the total.
list_times_at_exit() {
  STEP_TIMES=$(mktemp)
  at_exit list_times
}

list_times() {
  printf '\nThe steps that finished, some of them side by side:\n'
  cat "$STEP_TIMES"
  rm "$STEP_TIMES"
  printf '%5d s  in all (%d min %d s)\n' "$SECONDS" $((SECONDS / 60)) $((SECONDS % 60))
}

BESIDE_PIDS=()
BESIDE_LOGS=()

# Starts a command in the background. It ends with the script, if `join` has not waited for it.
beside() {
  local log
  log=$(mktemp)
  printf '\nIn the background: %s\n' "$*"
  ((${#BESIDE_PIDS[@]})) || at_exit stop_beside
  # With job control it gets a process group, which can be stopped as a whole.
  set -m
  "$@" </dev/null &>"$log" &
  set +m
  BESIDE_PIDS+=($!)
  BESIDE_LOGS+=("$log")
}

# Waits for each background command, prints its output, and fails if it has failed.
join() {
  local job status=0
  printf '\nWaiting for the background.\n'
  for job in "${!BESIDE_PIDS[@]}"; do
    wait "${BESIDE_PIDS[job]}" || status=$?
    cat "${BESIDE_LOGS[job]}"
    rm "${BESIDE_LOGS[job]}"
    unset 'BESIDE_PIDS[job]' 'BESIDE_LOGS[job]'
    ((status == 0)) || return "$status"
  done
}

stop_beside() {
  local job
  for job in "${!BESIDE_PIDS[@]}"; do
    kill -- "-${BESIDE_PIDS[job]}" 2>/dev/null
    rm -f "${BESIDE_LOGS[job]}"
  done
  BESIDE_PIDS=()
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

# Installs the system's Python, unless there is one that can make virtual environments.
install_python() {
  python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
}

python_is_at_least() {
  python3 -c "import sys; sys.exit(sys.version_info < (3, ${1#3.}))"
}

# Makes a virtual environment with the packages of a requirements file, unless it has them.
make_venv() {
  local python=$1 venv=$2 pins=$3
  if cmp --silent "$pins" "$venv/requirements.txt" && "$venv/bin/pip" --version &>/dev/null; then
    return
  fi
  step "$python" -m venv --clear "$venv"
  # Most of the files are never imported, so they are not compiled beforehand.
  step "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement "$pins"
  cp "$pins" "$venv/requirements.txt"
}

# Installs the pinned Python packages in a virtual environment, and puts that on the PATH.
install_python_packages() {
  local python=python3
  install_python
  if ! python_is_at_least 3.11; then
    install_conda_packages python python=3.11
    python=$TARGET_DIR/tools/python/bin/python3
  fi
  make_venv "$python" "$TARGET_DIR/venv" tests/e2e/requirements.txt
  export PATH=$TARGET_DIR/venv/bin:$PATH
}

# Puts conda-forge's Node.js on the PATH, unless the system has npm and Node.js 20 or later.
install_node() {
  local is_recent='process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'
  if command -v npm >/dev/null && node --eval "$is_recent" 2>/dev/null; then
    return
  fi
  install_conda_packages node nodejs=22
  export PATH=$TARGET_DIR/tools/node/bin:$PATH
}

# Installs the npm packages that a folder's lock file names, unless it has them.
install_npm_packages() {
  install_node
  ! cmp --silent "$1/package-lock.json" "$1/node_modules/.wanted" || return 0
  step npm ci --prefix "$1" --no-audit --no-fund
  cp "$1/package-lock.json" "$1/node_modules/.wanted"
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
# The server and its files go when the script ends.
start_postgres() {
  install_postgres
  POSTGRES_DIR=$(mktemp --directory /tmp/cardpass-postgres.XXXXXX)
  at_exit stop_postgres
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
  local installer=$TARGET_DIR/tools/conda
  install_python
  python_is_at_least 3.10 || fail "installing $wanted needs Python 3.10 or later as python3"
  make_venv python3 "$installer" tests/conda/requirements.txt
  rm -rf "$prefix"
  step "$installer/bin/python" tests/conda/install.py "$prefix" "${@:2}"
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

# Shared by the scripts in tools/ and .ci/. They run from the root of the repository.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Installs the Debian packages that are missing.
need() {
  local missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# install_into LIBRARY [MAKEVARS LINE]...
# Builds from a copy, so that no object file is stale or left behind.
install_into() {
  local library=$1 copy
  shift
  copy=$(mktemp -d -p "$scratch")
  mkdir -p "$library" "$copy/prw"
  tar -c --exclude '*.o' --exclude '*.so' DESCRIPTION LICENSE NAMESPACE R inst man src |
    tar -x -C "$copy/prw"
  printf '%s\n' "$@" >"$copy/Makevars"
  R_MAKEVARS_USER="$copy/Makevars" MAKEFLAGS="-j$(nproc)" \
    R CMD INSTALL --no-test-load -l "$library" "$copy/prw" >"$copy/log" 2>&1 ||
    { cat "$copy/log"; return 1; }
}

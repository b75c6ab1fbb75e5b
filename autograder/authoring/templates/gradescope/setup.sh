#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image.
set -euo pipefail
umask 022
root="$(dirname "$(dirname "$(readlink -f "$0")")")"

python=3.10 # the oldest that course.yml allows
if ! python3 -c "import sys; sys.exit(sys.version_info < (${python/./, }))"; then
  echo "error: this needs Python $python or later. Choose a base image that has it." >&2
  exit 1
fi
if ! python3 -c 'import ctypes, ensurepip; ctypes.CDLL("libseccomp.so.2")' 2>/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq python3-venv libseccomp2
fi

# Student code imports from the venv, so it lies beside the folder with the key, and not in it.
python3 -m venv "$root-venv"
"$root-venv/bin/python" -m pip install --quiet --requirement "$root/source/requirements.txt"

# An image in which the solution falls short of full marks must not be built.
bash "$root/source/run_autograder" --prove

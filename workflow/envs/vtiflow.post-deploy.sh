#!/usr/bin/env bash
# Let the conda environment import the vtiflow that runs the workflow. A copy of its own could fall behind the
# code hashes that decide what reruns. The folder is searched last, so the environment's own libraries win.
set -euo pipefail

packages=$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
echo 'import os, sys; sys.path += filter(None, [os.environ.get("VTIFLOW_IMPORT_FROM")])' >"$packages/vtiflow.pth"

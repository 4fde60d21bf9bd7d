#!/usr/bin/env bash
# Installs what is missing, builds gr-suzuki, and runs an OFDM link through it.
source "$(dirname "$0")/common.sh"
build
mkdir -p build/examples
logged "$python" "$(command -v grcc)" -o build/examples examples/ofdm_link_headless.grc
echo
PYTHONPATH="$PYTHONPATH:build/examples" "$python" scripts/first_run.py
echo
echo "To install the block for Python and Companion: sudo cmake --install build"
echo "To watch the channel and steer it:             gnuradio-companion examples/live_demo.grc"

#!/usr/bin/env bash
# Installs what is missing, builds gr-suzuki, and runs an OFDM link through it.
source "$(dirname "$0")/common.sh"
build
mkdir -p build/examples
"$python" "$(command -v grcc)" -o build/examples examples/ofdm_link_headless.grc >build/grcc.log 2>&1 ||
    { cat build/grcc.log; exit 1; }
echo "Running examples/ofdm_link_headless.grc:"
# The receiver would log every header that a fade spoils.
GR_CONF_LOG_LOG_LEVEL=warn "$python" build/examples/ofdm_link_headless.py
echo "To install the block for Python and Companion: sudo cmake --install build"

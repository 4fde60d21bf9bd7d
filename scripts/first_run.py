"""Runs examples/ofdm_link_headless.grc, once generated, and prints what the channel does to it."""

import contextlib
import io

import ofdm_link_headless as link

SNRS_DB = (20, 30, 40)
ROWS = {
    "No channel": ["--bypass", "1"],
    "Rayleigh fading": ["--sigma-db", "0"],
    "Fading and 6 dB shadowing": ["--sigma-db", "6"],
}


def delivered(*arguments: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as report:
        link.main(options=link.argument_parser().parse_args(arguments))
    return report.getvalue().split()[0]


def print_row(label: str, cells: list[str]) -> None:
    print(f"  {label:<26}" + "".join(f"{cell:>8}" for cell in cells), flush=True)


print("OFDM packets delivered intact, of 500, with no error correction:\n")
print_row("Mean SNR", [f"{snr_db} dB" for snr_db in SNRS_DB])
for label, arguments in ROWS.items():
    print_row(label, [delivered(*arguments, "--snr-db", str(snr_db)) for snr_db in SNRS_DB])
print("\nFading sinks a few of a packet's carriers; shadowing sinks them all at once.")
print("This plain receiver also loses a few packets to the longest echoes, at any SNR.")

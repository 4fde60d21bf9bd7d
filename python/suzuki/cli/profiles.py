"""List the profiles, or show one."""

import argparse

import numpy as np

from ..analysis.headroom import headroom_db
from ..profiles.catalogue import load_profile, profile_names
from ..profiles.profile import Profile, no_repair_warning
from .arguments import add_profile_options, profile_from
from .terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("profile", nargs="?", help="a name, or a CSV or JSON file")
    add_profile_options(parser)


def run(options: argparse.Namespace) -> int:
    if options.profile is not None:
        _show(profile_from(options))
    elif {options.delay_spread, options.correlation} != {None} or options.sigma_db is not None:
        raise ValueError("name the profile that these options change")
    else:
        _list()
    return 0


def _list() -> None:
    print(f"{'name':<18}{'paths':>5}{'RMS spread':>13}  source")
    for name in profile_names():
        with no_repair_warning():
            profile = load_profile(name)
        spread = f"{profile.rms_delay_spread * 1e9:.0f} ns"
        print(f"{name:<18}{len(profile.delays):>5}{spread:>13}  {profile.source}")


def _show(profile: Profile) -> None:
    print(printable(": ".join(filter(None, [profile.name, profile.source])) or "(no name)"))
    print(
        f"{len(profile.delays)} paths, RMS delay spread {profile.rms_delay_spread * 1e9:.1f} ns\n"
    )
    print("path   delay (ns)  power (dB)  sigma (dB)  K (linear)  occupancy  spectrum")
    for k, spectrum in enumerate(profile.spectrum):
        print(
            f"{k + 1:>4}{profile.delays[k] * 1e9:>13.2f}{profile.powers_db[k]:>12.2f}"
            f"{profile.sigma_db[k]:>12.2f}{profile.k_factor[k]:>12.4g}"
            f"{profile.occupancy[k]:>11.3g}  {spectrum}"
        )
    if np.count_nonzero(profile.achieved_correlation) > len(profile.delays) <= 24:
        print("\nAchieved correlation of the shadowing")
        for row in profile.achieved_correlation:
            print(" ".join(f"{rho:5.2f}" for rho in row))
    steady, ofdm = headroom_db(profile, 1e-4)
    print(
        f"\nHeadroom over the mean power, for 1 sample in 10,000 clipped: "
        f"{steady:.1f} dB for a constant envelope, {ofdm:.1f} dB for OFDM"
    )

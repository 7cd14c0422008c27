"""The README's measured numbers. Each phrase here comes from the tables, and must stand in it."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from workflow.core.paper import FOUR_DIGITS
from workflow.core.paths import ROOT
from workflow.publish.summary import tally
from workflow.toolkit.curves import solves_to_reach, within_limits

Tables = Mapping[str, pd.DataFrame]


def misquoted(tables: Tables) -> Iterator[str]:
    text = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    for phrase in (*_of_the_paper(tables), *_of_the_map(tables), *_of_the_library(tables)):
        if phrase not in text:
            yield f"the tables give {phrase!r}, which it does not say"


def _of_the_paper(tables: Tables) -> Iterator[str]:
    ledger = tables["ledger"].set_index("claim")
    share = (ledger["holds"] / ledger["setups"]).map("{:.0%}".format)
    count = ledger["holds"].astype(str) + " of " + ledger["setups"].astype(str)

    def verdict(*claims: str) -> str:
        return f"**{' or '.join(ledger.loc[list(claims), 'verdict'].unique()).capitalize()}:**"

    yield tally(ledger)
    yield f"is run on {ledger.at['stable_to_zero', 'setups']} *set-ups*"
    plane, space = "limit_in_the_plane", "limit_in_space"
    yield f"{verdict(plane, space)} it keeps four digits in {share[plane]} of our 2-D cases"
    yield f"and {share[space]} of the 3-D ones"
    yield f"{verdict('applies_to_weights')} four digits in {share['applies_to_weights']}"
    patches, subdomains = "applies_to_partitions", "applies_to_subdomains"
    yield f"{verdict(patches, subdomains)} in {share[patches]} and {share[subdomains]}"
    yield f"{verdict('quarter_is_good')} in {share['quarter_is_good']}"
    flat = tables["flat_limits"].query("epsilon == 0").set_index("kernel")["error"]
    lead = int(flat["gaussian"] / flat.min()) + 1
    yield f"{verdict('flat_limit_depends_on_kernel')} under {lead} times"
    yield f"{verdict('cp_fails_beside_pole')} it keeps four digits there"
    gains = re.findall(r"([\d.]+) with \d digits", ledger.at["poisson_gain", "measured"])
    two, four, six = (
        f"{float(gain):.0f}" if float(gain) >= 10 else f"{float(gain):.1f}" for gain in gains
    )
    yield f"{verdict('poisson_gain')} RA's least error is {six}, {four} or {two} times"
    yield f"{verdict('ra_beats_cp')} in {count['ra_beats_cp']} set-ups"
    floor = f"{float(ledger.at['error_floor', 'measured']):.0e}"
    yield f"{verdict('error_floor')} {floor} in the set-up of our figures"
    yield f"within tenfold of 1e-9 in {count['error_floor']}"
    yield f"{verdict('stable_to_zero')} in {count['stable_to_zero']} set-ups"
    solves = solves_to_reach(tables["convergence"], 1e-8)
    yield f"{verdict('ra_converges_faster')} {solves['ra']:g} against {solves['cp-published']:g}"
    yield f"{verdict('cost_against_multiprecision', 'ratios_to_stable_methods')} we lack"


def _of_the_map(tables: Tables) -> Iterator[str]:
    """The sizes that the README names as examples, less any at which its words do not hold."""
    rows = within_limits(tables["node_limit"]).query("task != 'smooth'")
    lost = (rows["error"] > 0.1).groupby([rows["dimension"], rows["nodes"]]).mean()
    bands = (str(size) for size in (84, 120) if lost[3, size] >= 0.5)
    yield f"such as around {' and '.join(bands)} nodes in 3-D"
    others = rows[rows["kernel"] != "gaussian"]
    beyond = (
        f"{size} in {dimension}-D"
        for dimension, size in {2: 65, 3: 200}.items()
        if (others.query("dimension == @dimension and nodes > @size")["error"] > FOUR_DIGITS).mean()
        >= 0.8
    )
    yield f"at nearly every size above {' and '.join(beyond)}."


def _of_the_library(tables: Tables) -> Iterator[str]:
    for method, rows in tables["reliability"].groupby("method"):
        right = rows["outcome"] == "right"
        accurate = right | (rows["error"] <= FOUR_DIGITS)
        name = {"auto": "`auto`", "ra": "the paper", "scipy": "it can take"}[str(method)]
        yield f"{name} | {right.sum()} of {len(rows)} | {accurate.sum()} |"
    targets, cells = (
        table.assign(ratio=table["seconds"] / table["yardstick_seconds"])
        for table in (tables["speed_targets"], tables["speed_map"])
    )
    scattered = targets.query("job == 'scattered_stencils'")["ratio"]
    yield f"cost [about {scattered.median():.0f} Direct solves]"
    mapped = cells.query("task == 'stencil' and geometry == 'scattered'")["ratio"]
    yield f"and up to {max(scattered.max(), mapped.max()):.0f} at any ε"
    flat = cells.query("task == 'stencil' and epsilon == 0").groupby("geometry")["ratio"].max()
    lattice, sphere = (f"{float(f'{flat[name]:.2g}'):,.0f}" for name in ("lattice", "sphere"))
    yield f"up to about {lattice} Direct solves on a lattice, and {sphere} on a sphere"
    largest = targets.query("job == 'interpolation' and case.str.startswith('2-D, N = 1000')")
    yield f"1000 in 2-D take up to {largest['seconds'].max():.0f} seconds"

"""Prints today's layout, the moves from it, and the trade-off of moves against cycle time."""

from collections.abc import Sequence

from service.cli.output.text import print_table, say
from service.solving.verdict import gap_in_words
from service.solving.view import staffing_in_words
from solvers.evaluate.score import ScoredLayout
from solvers.model.placement import Move, Placement
from solvers.rebalance.trade_off import TradeOff, TradeOffStep
from solvers.result import Result
from solvers.words import counted, plain

MOST_VIOLATIONS_SHOWN = 20
MOST_MOVES_IN_A_ROW = 12


def show_today(today: ScoredLayout) -> None:
    result = today.result
    fullest = max(result.stations, key=lambda station: station.share)
    figures = f"highest load {plain(fullest.share)} {result.time_unit} at {fullest.code}"
    say(f"Today: {staffing_in_words(result)}, {figures}, SSAL {plain(result.metrics['ssal'] or 0)}")
    for violation in today.violations[:MOST_VIOLATIONS_SHOWN]:
        say(f"  ! {violation}")
    if len(today.violations) > MOST_VIOLATIONS_SHOWN:
        say(f"  ! and {len(today.violations) - MOST_VIOLATIONS_SHOWN:,} more; --json lists all")
    say()


def show_moves(result: Result, start: Placement | None = None) -> None:
    if result.moves is None:
        return
    moved = sum(bool(move.source and move.target) for move in result.moves)
    say()
    say(f"{counted(moved, 'task')} moved" if moved else "No task moved")
    if result.moves:
        rows = ((move.task, move.source or "(new)", move.target or "(removed)") for move in result.moves)
        print_table(["Task", "From", "To"], rows)
    if start and result.layout and (changes := start.restaffing_to(result.layout.placement)):
        say()
        print_table(["Station", "Operators today", "Then"], changes)


def show_trade_off(trade_off: TradeOff) -> None:
    show_today(trade_off.today)
    best = trade_off.unconstrained
    if best.cycle_time is None:
        say(f"No layout: {best.reason}")
        return
    highest = trade_off.today.result.cycle_time
    rows = (_row(step, highest) for step in trade_off.steps)
    print_table(["Moves", f"Cycle time ({best.time_unit})", "Gain", "Proof", "Tasks that move"], rows)
    say()
    say(f"With any number of moves: {plain(best.cycle_time)} {best.time_unit}, {_proof(best)}.")
    say("For the whole layout of a row, give its number as --max-moves, without --trade-off.")


def _row(step: TradeOffStep, today: float | None) -> Sequence[object]:
    result = step.result
    if result.cycle_time is None:
        return step.max_moves, None, "", "no layout" if result.status == "infeasible" else "none found", ""
    gain = f"{100 * (1 - result.cycle_time / today):.1f}%" if today else ""
    moved = [move for move in result.moves or () if move.source and move.target]
    listed = _in_a_row(moved) if len(moved) == step.max_moves else f"as with {len(moved)}"
    return step.max_moves, result.cycle_time, gain, _proof(result), listed


def _proof(result: Result) -> str:
    return gap_in_words(result.status, result.gap or 0).lower()


def _in_a_row(moves: Sequence[Move]) -> str:
    shown = ", ".join(f"{move.task} {move.source}>{move.target}" for move in moves[:MOST_MOVES_IN_A_ROW])
    return shown + (", ... (--json lists all)" if len(moves) > MOST_MOVES_IN_A_ROW else "")

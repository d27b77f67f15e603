"""The same lines as a SimPy model, with a process for each unit. It shares no code with the recurrences."""

from collections.abc import Generator, Sequence
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]
Times = Sequence[Sequence[float]]  # [unit][station]
Passage = tuple[list[float], list[float]]  # each unit's launch, and its end


def free_line(
    times: Times,
    copies: Sequence[int],
    buffers: Sequence[int],
    pace: float = 0.0,
    setups: Sequence[float] = (),
    earliest: Sequence[float] = (),
) -> Passage:
    env, launches, ends = simpy.Environment(), list[float](), list[float]()
    benches = [[simpy.Resource(env) for _ in range(count)] for count in copies]
    shelves = [simpy.Resource(env, places) if places else None for places in buffers]
    vacated = [[0.0] * count for count in copies]

    def take(unit: int, station: int) -> Generator[simpy.Event, Any, Any]:
        copy = unit % copies[station]
        request = benches[station][copy].request()
        yield request
        if station and setups and (left := vacated[station][copy] + setups[unit] - env.now) > 0:
            yield env.timeout(left)
        return request

    def build(unit: int, held: Any, ahead: list[simpy.Event], own: list[simpy.Event]) -> Process:
        """`own` has an event for leaving each station and one for entering the next, which the unit behind awaits."""
        for station, copy in enumerate(unit % count for count in copies):
            yield env.timeout(times[unit][station])
            if ahead and not ahead[2 * station].triggered:
                yield ahead[2 * station]
            shelf, place, following = shelves[station], None, None
            if station + 1 < len(copies) and shelf:
                yield (place := shelf.request())
            elif station + 1 < len(copies):
                following = yield from take(unit, station + 1)
            vacated[station][copy] = env.now
            benches[station][copy].release(held)
            own[2 * station].succeed()
            if shelf and place:
                if ahead and not ahead[2 * station + 1].triggered:
                    yield ahead[2 * station + 1]
                following = yield from take(unit, station + 1)
                shelf.release(place)
                own[2 * station + 1].succeed()
            held = following
        ends.append(env.now)

    def feed() -> Process:
        ahead: list[simpy.Event] = []
        for unit in range(len(times)):
            held = yield from take(unit, 0)
            yield env.timeout(max(setups[unit] if setups else 0, earliest[unit] - env.now if earliest else 0))
            launches.append(env.now)
            own = [env.event() for _ in range(2 * len(copies))]
            env.process(build(unit, held, ahead, own))
            ahead = own
            yield env.timeout(pace)

    env.process(feed())
    env.run()
    return launches, ends


def indexed_line(
    times: Times, copies: Sequence[int], pace: float = 0.0, setups: Sequence[float] = (), earliest: Sequence[float] = ()
) -> Passage:
    env, launches, ends = simpy.Environment(), list[float](), list[float]()
    places = [(station, turn) for station, count in enumerate(copies) for turn in range(count)]

    def drive() -> Process:
        line: list[int | None] = [None] * len(places)
        work, gate_free = dict[int, simpy.Event](), 0.0
        while len(ends) < len(times):
            unit, line = len(launches), [None, *line[:-1]]
            if unit < len(times):
                ready = max(env.now, gate_free + (setups[unit] if setups else 0))
                allowed = earliest[unit] if earliest else 0
                if allowed <= ready or all(each is None for each in line):
                    yield env.timeout(max(ready, allowed) - env.now)
                    line[0] = unit
                    launches.append(env.now)
            needed: list[simpy.Event] = [env.timeout(pace)]
            for on_it, (station, turn) in zip(line, places, strict=True):
                if on_it is not None and turn == 0:
                    work[on_it] = env.timeout(times[on_it][station])
                if on_it is not None and turn == copies[station] - 1:
                    needed.append(work[on_it])
            yield env.all_of(needed)
            gate_free = gate_free if line[0] is None else env.now
            if line[-1] is not None:
                ends.append(env.now)

    env.process(drive())
    env.run()
    return launches, ends


def stopping_line(times: Times, copies: Sequence[int], pace: float, windows: Sequence[float]) -> Passage:
    """The belt goes from mark to mark: a unit reaches a station, the end of a window, or the end of the line."""
    env, launches, left = simpy.Environment(), list[float](), list[float]()
    operators = [[simpy.Resource(env) for _ in range(count)] for count in copies]
    window_ends, arrives, leaves, done = 0, 1, 2, [0.0] * len(times)
    marks = [((unit + sum(copies)) * pace, leaves, unit, 0) for unit in range(len(times))]
    for unit in range(len(times)):
        for station, window in enumerate(windows):
            at = (unit + sum(copies[:station])) * pace
            marks += [(at, arrives, unit, station), (at + window, window_ends, unit, station)]

    def work(unit: int, station: int) -> Process:
        with operators[station][unit % copies[station]].request() as turn:
            yield turn
            yield env.timeout(times[unit][station])
        done[unit] = max(done[unit], env.now)

    def belt() -> Process:
        position, jobs = 0.0, {}
        for mark, event, unit, station in sorted(marks):
            yield env.timeout(mark - position)
            position = mark
            if event == arrives:
                jobs[unit, station] = env.process(work(unit, station))
                launches.extend([env.now] * (station == 0))
            elif event == window_ends:
                yield jobs[unit, station]
            else:
                left.append(env.now)

    env.process(belt())
    env.run()
    return launches, [max(at, *done[: unit + 1]) for unit, at in enumerate(left)]

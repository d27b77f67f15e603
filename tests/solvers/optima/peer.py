"""Every kind of line as one plain CP-SAT model, which shares no code with the searches or the checker."""

from fractions import Fraction
from itertools import combinations, product
from operator import mul

from ortools.sat.python import cp_model

from tests.solvers.optima.lines import SECOND, TOOLS


class Peer:
    """At most so many stations, with two copies or two seats each where the kind has them. Times are whole seconds."""

    def __init__(self, line, demand, kind, stations, rules, cycle=None):
        self.model = model = cp_model.CpModel()
        self.tasks = tasks = {task.id: task for task in line.tasks}
        copies, seats = 1 + (kind == "parallel"), range(1 + (kind in ("two-sided", "crew")))
        share = rules.max_model_load
        self.scale = sum(demand.values()) * copies * (share or 1).numerator  # parts of a second; every load is whole
        self.time = self._times([Fraction(units, sum(demand.values())) for units in demand.values()])
        alone = ([(one == other) / share for other in demand] for one in demand if share)
        loads, work = [self.time, *map(self._times, alone)], sum(self.time.values())
        low, high = (cycle * self.scale,) * 2 if cycle else (work // (stations * copies * len(seats)), work)
        self.cycle = model.new_int_var(low, high, "")
        self.jobs = list(product(range(stations), seats))
        self.does = {(name, job): model.new_bool_var("") for name in tasks for job in self.jobs}
        self.station = {name: model.new_int_var(0, stations - 1, "") for name in tasks}
        for name, task in tasks.items():
            model.add_exactly_one(self.does[name, job] for job in self.jobs)
            model.add(self.station[name] == sum(job[0] * self.does[name, job] for job in self.jobs))
            if kind == "two-sided" and (side := task.attributes["side"]) != "E":
                model.add_bool_or(self.does[name, job] for job in self.jobs if "LR"[job[1]] == side)
        self.counts = {"cycle_time": self.cycle, "stations": model.new_int_var(1, stations, "")}
        self._staff(loads, copies, high if cycle else None)
        self._precedence(stations, kind == "u")
        if len(seats) > 1:
            self._schedule(high)
        self._rules(rules)

    def at_most(self, count, most):
        self.model.add(self.counts[count] <= most)

    def staffing_every_station(self):
        self.model.add_bool_and(self.staffed)

    def with_empty_stations_last(self):
        """Loses no optimum where nothing names a station, and spares proving it again for each place of a gap."""
        staffed = dict(zip(self.jobs, self.staffed, strict=True))
        for (station, _), is_staffed in staffed.items():
            if before := [each for job, each in staffed.items() if job[0] == station - 1]:
                self.model.add_bool_or(before).only_enforce_if(is_staffed)

    def moving_from(self, start):
        stays = (self.does[name, job] for job, names in start.by_seat.items() for name in names)
        self.counts["moves"] = len(self.tasks) - sum(stays)

    def least(self, count):
        """The proved minimum, which then holds for later questions. None if there is no layout."""
        self.model.minimize(self.counts[count])
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = int(count != "cycle_time")  # it only slows a search for the cycle
        status = solver.solve(self.model)
        if status == cp_model.INFEASIBLE:
            return None
        assert status == cp_model.OPTIMAL
        value = solver.value(self.counts[count])
        self.at_most(count, value)
        return Fraction(value, self.scale) if count == "cycle_time" else value

    def _times(self, weights):
        parts = [weight * self.scale / SECOND for weight in weights]
        return {name: int(sum(map(mul, task.times, parts))) for name, task in self.tasks.items()}

    def _sum(self, amounts, job):
        return sum(amount * self.does[name, job] for name, amount in amounts.items())

    def _staff(self, loads, copies, cycle):
        model, staff = self.model, []
        for job in self.jobs:
            people = [model.new_bool_var("") for _ in range(copies)]
            for load in (self._sum(times, job) for times in loads):
                model.add(load <= (cycle * sum(people) if cycle else copies * self.cycle))
                model.add(load <= self.cycle).only_enforce_if(~people[-1])
            model.add_bool_and(~self.does[name, job] for name in self.tasks).only_enforce_if(~people[0])
            model.add_implication(people[-1], people[0])
            model.add(self.counts["stations"] > job[0]).only_enforce_if(people[0])
            staff += people
        self.counts["operators"], self.staffed = sum(staff), staff[::copies]

    def _precedence(self, stations, folded):
        model, place = self.model, dict(self.station)
        for name, station in self.station.items() if folded else ():
            place[name], back = model.new_int_var(0, 2 * stations - 1, ""), model.new_bool_var("")
            model.add(place[name] == station).only_enforce_if(~back)
            model.add(place[name] == 2 * stations - 1 - station).only_enforce_if(back)
        for name, task in self.tasks.items():
            for earlier in task.predecessors:
                model.add(place[earlier] <= place[name])

    def _schedule(self, stride):
        """The stations follow each other on one axis of time, `stride` apart."""
        model, start, work = self.model, {}, ([], [])
        for name, time in self.time.items():
            start[name], right = model.new_int_var(0, stride * len(self.jobs), ""), model.new_bool_var("")
            model.add(start[name] >= stride * self.station[name])
            model.add(start[name] + time <= stride * self.station[name] + self.cycle)
            model.add(right == sum(self.does[name, job] for job in self.jobs if job[1]))
            for intervals, present in zip(work, (~right, right), strict=True):
                intervals.append(model.new_optional_fixed_size_interval_var(start[name], time, present, ""))
        for intervals in work:
            model.add_no_overlap(intervals)
        for name, task in self.tasks.items():
            for earlier in task.predecessors:
                model.add(start[earlier] + self.time[earlier] <= start[name])

    def _rules(self, rules):
        model, station = self.model, self.station
        for name, numbers in [*rules.allowed.items(), *((name, [at]) for name, at in rules.fixed.items())]:
            model.add_bool_or(self.does[name, job] for job in self.jobs if job[0] + 1 in numbers)
        for a, b in (pair for group in rules.together for pair in combinations(group, 2)):
            model.add(station[a] == station[b])
        for a, b in (pair for group in rules.apart for pair in combinations(group, 2)):
            model.add(station[a] != station[b])
        for job, (attribute, most) in product(self.jobs, rules.limits.items()):
            model.add(self._sum({name: t.attributes[attribute] for name, t in self.tasks.items()}, job) <= int(most))
        for job, (attribute, most) in product(self.jobs, rules.kinds.items()):
            has = {tool: model.new_bool_var("") for tool in TOOLS}
            model.add(sum(has.values()) <= most)
            for name, task in self.tasks.items():
                if tool := task.attributes[attribute]:
                    model.add_implication(self.does[name, job], has[tool])

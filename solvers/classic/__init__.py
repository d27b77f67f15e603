"""The published balancing methods, by the name that `--method` takes."""

from solvers.classic.method import Method, Parameter

_RULES = {
    "lpt": "longest task first",
    "spt": "shortest task first",
    "nis": "most immediate successors first",
    "random": "tasks in a random order",
    "stn": "tasks in the order listed",
    "rpw": "greatest ranked positional weight first",
    "g-pt-ub": "greatest time over latest station first",
    "slb": "smallest earliest station first",
    "mslk": "least slack between earliest and latest station first",
    "nip": "most immediate predecessors first",
    "sub": "smallest latest station first",
}
_GENETIC = {
    "population": Parameter("chromosomes", 100, 2, 100_000),
    "subpopulation": Parameter("share of the population, from the top, that breeds", 0.3, 0.01, 1, whole=False),
    "mutation": Parameter("chance that an offspring has two genes swapped", 0.3, 0, 1, whole=False),
    "iterations": Parameter("generations", 100, 0, 10**9),
}
_FORAGING = {
    "population": Parameter("bacteria", 1000, 2, 100_000),
    "iterations": Parameter("generations", 15, 0, 10**9),
    "tumble": Parameter("longest move of a weight; weights start between 0 and 1", 1, 0, 1000, whole=False),
}
_TRIALS = {"runs": Parameter("random layouts at each trial cycle time", None, 1, 10**9)}
_THETA = {"theta": Parameter("the most work at a station, in the product's unit", None, 0, 10**12, whole=False)}

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method(
            "uddin-lastra", "random filling from the lower bound up; least SSAL", "uddin_lastra.UddinLastra", _TRIALS
        ),
        *(Method(name, summary, "priority_rules.PriorityRule") for name, summary in _RULES.items()),
        Method("cpm-lpt", "critical path first, then the longest task", "critical_path.CriticalPath", _THETA),
        Method("gah1", "genetic, cyclic crossover", "genetic.Genetic", _GENETIC),
        Method("gah2", "genetic, forward crossover", "genetic.Genetic", _GENETIC),
        Method("gah3", "genetic, reverse crossover", "genetic.Genetic", _GENETIC),
        Method("gah4", "genetic, cyclic crossover and best-fit stations", "genetic.Genetic", _GENETIC),
        Method("bacterial", "bacterial foraging for task weights", "bacterial.Bacterial", _FORAGING),
        Method("roy-khan", "least balancing loss, then least system loss", "roy_khan.RoyKhan", _TRIALS),
        Method(
            "comsoal",
            "the best of many random layouts",
            "comsoal.Comsoal",
            {"runs": Parameter("random layouts", 1000, 1, 10**9)},
        ),
        Method("kilbridge-wester", "column by column of the precedence graph", "kilbridge_wester.KilbridgeWester"),
        Method(
            "hoffmann",
            "each station in turn gets the load with least idle time",
            "hoffmann.Hoffmann",
            {"sets": Parameter("the most sets of tasks tried at a station", 20_000, 1, 1_000_000)},
        ),
    )
}

"""Compile every kernel once, side by side, so that the test processes and their servers do not each do it."""

from concurrent.futures import ProcessPoolExecutor


def balancer():
    from solvers import two_stage

    two_stage.prepare()


def sequencer():
    from service.solving.sequence_options import SequenceOptions
    from service.solving.sequence_problem import ShiftLoads
    from service.solving.sequencing import sequence

    loads = {f"S{at}": [(7 * model + 3 * at) % 11 + 5 for model in range(20)] for at in range(4)}
    mix = ShiftLoads({f"M{model}": 5 + model for model in range(20)}, loads)
    sequence(mix, SequenceOptions(sequence="overload"), time_limit=0.3)
    sequence(mix, SequenceOptions(), time_limit=0.3)


def placer():
    from service.solving.sequence_options import SequenceOptions
    from service.solving.sequence_problem import ShiftLoads
    from service.solving.sequencing import sequence

    mix = ShiftLoads({f"M{model}": 5 + model for model in range(20)})
    sequence(mix, SequenceOptions(changeovers={"model": True}), time_limit=0.3)


def finish():
    from service.solving.flow.options import FlowOptions
    from service.solving.sequence_problem import ShiftLoads
    from service.solving.sequencing import sequence

    for units in (2, 50):
        mix = ShiftLoads(
            {"A": units, "B": units}, {"S1": [5, 9], "S2": [8, 4]}, flow=FlowOptions(transport="free", variation="5%")
        )
        sequence(mix, time_limit=0.1)


def rules():
    from solvers.rebalance import setting
    from solvers.rules import annealing

    annealing.prepare()
    setting.prepare()


def parallel_stations():
    from solvers.parallel import setting

    setting.prepare()


def shapes():
    from solvers.shapes import setting

    setting.prepare()


def published_methods():
    from solvers.classic import METHODS

    METHODS["rpw"].prepare()


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        searches = balancer, placer, sequencer, finish, parallel_stations, rules, shapes, published_methods
        for compiled in [pool.submit(each) for each in searches]:
            compiled.result()

"""The search: pymoo on several islands, in rounds.

An island's round depends only on its seed and on the population that the last round left. So
the result is the same on any number of workers, and after any interruption.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import InputError
from hullice.studies.optimisation.checkpoint import Checkpoint
from hullice.studies.optimisation.figures import Figures
from hullice.studies.optimisation.problem import Problem
from hullice.studies.workers import Workers
from hullice.units import MAX_ROWS, Floats

Record = dict[str, NDArray[Any]]
Progress = Callable[[int, int], object]  # is told how many are done, and of how many

_ROUND = 10  # generations between checkpoints
_FAILED = 1e3  # the objective and the excess of a design that cannot be made


@dataclass(frozen=True)
class Effort:
    seed: int
    population: int
    generations: int
    islands: int

    def __post_init__(self) -> None:
        for name, least in (("seed", 0), ("population", 8), ("generations", 1), ("islands", 1)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
                raise InputError(f"The {name} must be a whole number from {least}, not {value!r}.")

        if self.designs > MAX_ROWS or self.population > 5000:
            raise InputError(
                f"A study can have {MAX_ROWS:,} designs, 5,000 to a population, and this has "
                f"{self.designs:,}. Take fewer generations or islands, or a smaller population."
            )

    @property
    def designs(self) -> int:
        return int(self.population) * int(self.generations) * int(self.islands)


@dataclass(frozen=True, eq=False)
class Designs:
    """All that were tried, by generation and island. `values` has a column for each variable."""

    generation: NDArray[Any]
    island: NDArray[Any]
    values: Floats
    figures: Figures
    errors: NDArray[Any]


@dataclass(frozen=True, eq=False)
class _Round:
    problem: Problem
    effort: Effort
    island: int
    generations: range
    population: Floats | None


def search(
    problem: Problem,
    effort: Effort,
    workers: Workers,
    checkpoint: Checkpoint,
    progress: Progress,
    part: str = "",
) -> Designs:
    """`part` names one search among several that share the checkpoint."""
    islands = [f"{part}-{i + 1}" if part else f"{i + 1}" for i in range(effort.islands)]
    records: list[Record] = []
    populations: list[Floats | None] = [None] * effort.islands
    done = 0
    for start in range(0, effort.generations, _ROUND):
        generations = range(start, min(start + _ROUND, effort.generations))
        tasks = [_Round(problem, effort, i, generations, p) for i, p in enumerate(populations)]
        kept = [checkpoint.read(island, generations) for island in islands]
        fresh = workers.map(_evolve, [t for t, old in zip(tasks, kept, strict=True) if not old])
        for island, old in enumerate(kept):
            record = old or checkpoint.write(islands[island], generations, next(fresh))
            populations[island] = record.pop("population")
            records.append(record)
            progress(done := done + effort.population * len(generations), effort.designs)
    return _joined(records)


def _joined(records: Sequence[Record]) -> Designs:
    columns = {}
    for name in records[0]:
        kind = object if name == "errors" else None  # as wide text, each would take a kilobyte
        columns[name] = np.concatenate([record[name] for record in records], dtype=kind)
    order = np.lexsort((columns["island"], columns["generation"]))
    figures = {name: values[order] for name, values in columns.items()}
    rest = {name: figures.pop(name) for name in ("generation", "island", "values", "errors")}
    return Designs(figures=figures, **rest)


def _evolve(task: _Round) -> Record:
    """One island's round: the designs that it tried, and the population that it leaves."""
    from pymoo.config import Config

    Config.warnings["not_compiled"] = False  # it would be printed among the results
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.evaluator import Evaluator
    from pymoo.core.problem import Problem as Box
    from pymoo.core.termination import NoTermination
    from pymoo.problems.static import StaticProblem

    problem, effort, pareto = task.problem, task.effort, task.problem.objective == "pareto"
    random = np.random.default_rng([effort.seed, task.island, task.generations.start])
    start = task.population
    if start is None:
        start = random.random((effort.population, len(problem.variables)))
        start[0] = problem.shares([variable.baseline for variable in problem.variables])
    objectives = 2 if pareto else 1
    box = Box(n_var=start.shape[1], n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
    if pareto:
        algorithm = NSGA2(effort.population, sampling=start, eliminate_duplicates=False)
    else:
        algorithm = DE(effort.population, sampling=start, variant="DE/best/1/bin", CR=0.9, F=0.7)
    algorithm.setup(box, termination=NoTermination(), seed=int(random.integers(2**31)))

    # A later round begins by judging again the population that it inherits.
    parts: list[Record] = []
    weights = [0.01 if rule.waivable else 1 for rule in problem.constraints]
    for generation in range(max(task.generations.start - 1, 0), task.generations.stop):
        offspring = algorithm.ask()
        values = problem.values(offspring.get("X"))
        figures, errors = problem.estimated(values)
        aims = [problem.ratio(figures), figures["open_water"] / problem.baseline["open_water"]]
        excess = (np.maximum(problem.excesses(figures), 0) * weights).sum(axis=1, keepdims=True)
        F, G = (np.nan_to_num(a, nan=_FAILED) for a in (np.array(aims[:objectives]).T, excess))
        Evaluator().eval(StaticProblem(box, F=F, G=G), offspring)
        algorithm.tell(infills=offspring)
        if generation in task.generations:
            place = {"generation": generation + 1, "island": task.island + 1}
            parts.append(
                {name: np.full(len(values), number) for name, number in place.items()}
                | {"values": values, "errors": np.array(errors), **figures}
            )
    record = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return record | {"population": algorithm.pop.get("X")}

"""`validate`: every method against the published cases."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from hullice.errors import NotApplicableError
from hullice.methods import surface
from hullice.methods.band import has_band
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.comparison import own_doubts
from hullice.methods.evaluate import Resistance, evaluate
from hullice.methods.method import Method
from hullice.methods.registry import MethodLike, all_methods, choose_methods
from hullice.modeltest.calibration.bows import STATEMENTS, BowScore, bow_score
from hullice.modeltest.calibration.published import (
    Cases,
    araon_presawn,
    ermak_level_ice,
    uikku_level_ice,
)
from hullice.modeltest.calibration.ratings import FleetScore, fleet_score
from hullice.modeltest.calibration.surface_fit import fit_surface
from hullice.notes import unique, warn

_FLEET = (
    "fleet: ships' stated speeds in level ice, which hide margins, with their thrust estimated. "
    "Each has an assumed, typical bow, so the fleet tests nothing about bow angles."
)
BOWS = (
    "The statements on bows are second-hand rankings and ratios, and surface's form was chosen to "
    "meet them, so they are no independent test of it."
)


@dataclass(frozen=True)
class Prediction:
    """One method on one published case, in SI.

    `fitted` says whether the method was fitted on the case, and is None with coefficients of
    the user's own. Where `calculated`, the `published` figure is not a measurement.
    """

    dataset: str
    case: str
    method: str
    speed: float
    thickness: float
    published: float
    predicted: float
    fitted: bool | None
    calculated: bool
    in_range: bool | None

    @property
    def error(self) -> float:
        return self.predicted / self.published - 1


@dataclass(frozen=True)
class Score:
    """One method over several cases. Errors are fractions, and only `bias` keeps their sign.

    `fitted` is true if it was fitted on any of them, and `unfitted_error` is the mean error on
    the rest.
    """

    dataset: str
    method: str
    cases: int
    mean_error: float
    worst_error: float
    bias: float
    fitted: bool | None
    fitted_cases: int | None
    unfitted_error: float | None
    calculated: bool


@dataclass(frozen=True, eq=False)
class Validation:
    """`scores` are by dataset and method, and `overall` by method over all measured cases.

    `fleet` has each level-ice method against ships' ratings, which are not measurements, and
    `bows` each against what is said of bows, which is second-hand.
    """

    predictions: tuple[Prediction, ...] = field(repr=False)
    scores: tuple[Score, ...] = field(repr=False)
    overall: tuple[Score, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    fleet: tuple[FleetScore, ...] = field(default=(), repr=False)
    bows: tuple[BowScore, ...] = field(default=(), repr=False)


def validate(
    methods: MethodLike | Iterable[MethodLike] | None = None,
    coefficients: CoefficientsLike | list[CoefficientsLike] | None = None,
) -> Validation:
    """Run the model tests of ARAON, Uikku and Ermak, the fleet and some bows through methods.

    Parameters
    ----------
    methods
        Names, or your own functions. By default, all that have coefficients.
    coefficients
        One set or a list. Each goes to the method that it names.

    Returns
    -------
    Validation
        Each method's prediction of each case, and its mean errors.

    References
    ----------
    Kim, Ahn, Ju and Shin, on extending a resistance program to pack ice, for ARAON.

    Hu and Zhou (2016), doi:10.1016/j.ijnaoe.2016.01.004, known second-hand, for Uikku.

    Park and Ko. A Study on the Simulation of the Ship in Level Ice, for Ermak.

    Examples
    --------
    >>> [(score.dataset, score.cases) for score in validate("integral").scores]
    [('araon', 3), ('uikku', 10)]
    """
    chosen = choose_methods(methods, coefficients, [m for m in all_methods() if not m.missing])
    predictions: list[Prediction] = []
    notes: list[str] = []
    doubts: list[str] = []
    refusals = []
    for cases in (araon_presawn(), uikku_level_ice(), ermak_level_ice()):
        hull, left_out = cases.hull(), []
        for method in chosen:
            if not (method.level_ice if cases.ice.concentration is None else method.pack_ice):
                continue
            try:
                result = evaluate(hull, cases.ice, cases.speed, method)
            except NotApplicableError as error:
                left_out.append((method.name, str(error)))
                continue
            notes += [cases.note, *hull.assumptions]
            predictions += _predictions(cases, method, result)
            doubts += [f"On {cases.ship}: {text}" for text in own_doubts(result, "below-speed")]
        for why in unique(why for _, why in left_out):
            names = ", ".join(name for name, other in left_out if other == why)
            notes.append(f"Left out of {cases.ship}: {names}. {why}")
            refusals.append(why)
    if not predictions:
        raise NotApplicableError(refusals[0])
    notes += [
        f"{method.name} runs with your coefficients, whose fit may or may not include these cases."
        for method in chosen
        if method.refitted
    ]

    # The released rows keep their places.
    predictions.sort(key=lambda p: p.method == surface.METHOD.name)
    by_dataset: dict[tuple[str, str], list[Prediction]] = {}
    measured: dict[tuple[str, str], list[Prediction]] = {}
    for prediction in predictions:
        by_dataset.setdefault((prediction.dataset, prediction.method), []).append(prediction)
        if not prediction.calculated:
            measured.setdefault(("measured", prediction.method), []).append(prediction)
    warn(doubts)
    return Validation(
        predictions=tuple(predictions),
        scores=tuple(_score(*key, group) for key, group in by_dataset.items()),
        overall=tuple(_score(*key, group) for key, group in measured.items()),
        assumptions=unique(notes, [_FLEET, BOWS], (f"{s.name}: {s.source}." for s in STATEMENTS)),
        fleet=tuple(_on_the_fleet(chosen)),
        bows=tuple(bow_score(method) for method in chosen if method.level_ice),
        warnings=unique(doubts),
    )


def _on_the_fleet(methods: Iterable[Method]) -> Iterator[FleetScore]:
    for method in methods:
        if method.level_ice:
            with suppress(NotApplicableError):
                fitted = has_band(method)
                yield fit_surface().fleet if fitted else fleet_score(method)


def _predictions(cases: Cases, method: Method, result: Resistance) -> list[Prediction]:
    shape = cases.measured.shape
    predicted = np.asarray(result.total if cases.total else result.ice)
    thickness = np.broadcast_to(cases.ice.thickness, shape)
    in_range = np.broadcast_to(np.asarray(result.in_range), shape).tolist()
    return [
        Prediction(
            dataset=cases.ship,
            case=label,
            method=method.name,
            speed=float(cases.speed[index]),
            thickness=float(thickness[index]),
            published=float(cases.measured[index]),
            predicted=float(predicted[index]),
            fitted=None if method.refitted else group in method.fitted_on,
            calculated=cases.calculated,
            in_range=in_range[index],
        )
        for index, (label, group) in enumerate(zip(cases.labels, cases.groups, strict=True))
    ]


def _score(dataset: str, method: str, predictions: list[Prediction]) -> Score:
    errors = np.array([p.error for p in predictions])
    unfitted = [abs(p.error) for p in predictions if p.fitted is False]
    fitted = None if predictions[0].fitted is None else len(errors) - len(unfitted)
    return Score(
        dataset=dataset,
        method=method,
        cases=len(errors),
        mean_error=float(abs(errors).mean()),
        worst_error=float(abs(errors).max()),
        bias=float(errors.mean()),
        fitted=None if fitted is None else fitted > 0,
        fitted_cases=fitted,
        unfitted_error=float(np.mean(unfitted)) if unfitted else None,
        calculated=predictions[0].calculated,
    )

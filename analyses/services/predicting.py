"""Asking a finished analysis for a life or a strength."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from uuid import UUID

from django.db import connection, transaction

from accounts.records import Conflict
from analyses.models import Analysis
from analyses.procedures.prediction import Prediction, Predictor, Question, reproduces
from analyses.services.corrections import correction_notices
from analyses.services.requesting import is_outdated
from specimens.models import Status
from specimens.services.locks import take_turn

OUTDATED = "The runs have changed since this analysis was made. Run it again."
_MOST_KEPT = 16
_CACHE_LOCK = threading.Lock()
# A first answer can take a second. Several at once would all end late, and hold every thread of the server.
_FIRST_ANSWER_LOCK = threading.Lock()


@dataclass
class _Kept:
    """One analysis' place in this process' memory. It is held while a question is answered."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    predictor: Predictor | None = None


def predict(*, analysis: Analysis, question: Question) -> Prediction:
    with held_predictor(analysis) as predictor:
        found = predictor.answer(question)
    notices = correction_notices(analysis)
    if is_outdated(analysis):
        notices.insert(0, OUTDATED)
    return replace(found, warnings=(*notices, *found.warnings))


@contextmanager
def held_predictor(analysis: Analysis) -> Iterator[Predictor]:
    """Nobody else uses it until the block ends."""
    if analysis.status != Status.DONE:
        raise Conflict(f"This analysis is {analysis.status}, so it has no curve to predict from.")
    if not analysis.can_predict:
        raise Conflict("This analysis gives no single curve to predict from.")
    with _CACHE_LOCK:
        kept = _place_for(analysis.pk)
    # A curve remembers its bounds, so questions that come together wait for the first and share its work.
    with kept.lock:
        if kept.predictor is None:
            with _FIRST_ANSWER_LOCK:
                kept.predictor = _predictor_of(analysis)
                yield kept.predictor
        else:
            yield kept.predictor


@lru_cache(maxsize=_MOST_KEPT)
def _place_for(key: UUID) -> _Kept:
    return _Kept()


def _predictor_of(analysis: Analysis) -> Predictor:
    result, asked = analysis.read_result(), (analysis.read_inputs(), analysis.options, analysis.seed)
    if fit := analysis.read_fit():
        found = analysis.procedure.predictor(*asked, fit)
    else:
        with _turn_to_refit():
            found = analysis.procedure.refitted_predictor(result, *asked)
    if not reproduces(found.parameters, result["parameters"]):
        raise Conflict(
            f"Striation now fits these runs differently from version {analysis.software_version}, "
            "which made the analysis. Run it again, and predict from the new one."
        )
    return found


@contextmanager
def _turn_to_refit() -> Iterator[None]:
    """Wait until no other web process is refitting, and keep them waiting meanwhile."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            take_turn("refit for a prediction")
            yield
    else:
        yield  # SQLite has one process, and a transaction would hold up its every writer.

from . import (
    loads as loads,
    methods as methods,
    modeltest as modeltest,
    performance as performance,
    report as report,
    studies as studies,
)
from .assessment.assessing import assess as assess
from .browser.server import app as app
from .errors import HulliceError as HulliceError, HulliceWarning as HulliceWarning
from .geometry.bow import Rules as Rules
from .geometry.hull import Hull as Hull
from .geometry.loading import load as load, parametric as parametric
from .ice import Ice as Ice
from .methods import compare as compare
from .methods.evaluate import Resistance as Resistance, resistance as resistance
from .performance import (
    Propulsion as Propulsion,
    attainable_speed as attainable_speed,
    predict as predict,
    transit as transit,
)
from .simulation.experiment import tank as tank

__version__: str

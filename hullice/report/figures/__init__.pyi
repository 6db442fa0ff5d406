from .basin.modeltest import (
    calibration_figure as calibration_figure,
    plan_figure as plan_figure,
    reduction_figure as reduction_figure,
)
from .basin.tank import tank_figure as tank_figure
from .basin.validation import validation_figure as validation_figure
from .hull.lines import geometry_figure as geometry_figure
from .loads.formulas import loads_figure as loads_figure
from .loads.gauges import gauges_figure as gauges_figure
from .loads.polarclass import polar_class_figure as polar_class_figure
from .routes.heavy_ice import channel_figure as channel_figure, ridge_figure as ridge_figure
from .routes.maps import chart_figure as chart_figure, table_figure as table_figure
from .routes.voyage import voyage_figure as voyage_figure
from .ship.comparison import comparison_figure as comparison_figure
from .ship.power import power_figure as power_figure
from .ship.resistance import resistance_figure as resistance_figure
from .ship.speed import hv_figure as hv_figure, pack_figure as pack_figure
from .study import study_figures as study_figures
from .style import save_figure as save_figure

from .pages.assessment import write_assessment as write_assessment
from .pages.hull import write_report as write_report
from .pages.replay import replay_page as replay_page
from .pages.study import write_study_report as write_study_report

from .case import Case as Case
from .check import check_cases as check_cases
from .reference import template as template
from .yaml_files import merged as merged, parse_assignment as parse_assignment, read_config as read_config

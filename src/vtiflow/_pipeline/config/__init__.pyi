from .case import Case as Case
from .check import check_cases as check_cases
from .ranges import check_against_line as check_against_line, settings_to_check as settings_to_check
from .reference import template as template
from .yaml_files import merged as merged, parse_assignment as parse_assignment, read_config as read_config

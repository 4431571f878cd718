from .gathers import enhance_gathers as enhance_gathers
from .stack import ATTRIBUTES as ATTRIBUTES, stack_crs as stack_crs

from .files import read_well as read_well

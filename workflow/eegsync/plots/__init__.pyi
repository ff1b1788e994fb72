from .heads import connections as connections
from .heads import head_map as head_map
from .style import theme as theme

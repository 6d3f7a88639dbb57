from .caching import region_steps
from .sampling import Regions, Stretch

__all__ = ["Regions", "Stretch", "region_steps"]

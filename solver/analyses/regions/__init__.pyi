from .caching import region_steps as region_steps
from .sampling import Regions as Regions, Stretch as Stretch

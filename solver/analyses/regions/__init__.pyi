from .sampling import Regions, Stretch, region_steps

__all__ = ["Regions", "Stretch", "region_steps"]

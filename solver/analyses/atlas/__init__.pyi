from .charting import Charting as Charting, start_in_gap as start_in_gap
from .following import fate_steps as fate_steps
from .listing import atlas_steps as atlas_steps
from .record import Fate as Fate, Stop as Stop

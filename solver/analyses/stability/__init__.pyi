from .collocation import box_spectrum as box_spectrum
from .counting import count_real as count_real
from .modes import internal_mode_steps as internal_mode_steps
from .periodic import periodic_steps as periodic_steps
from .record import (
    DEFAULT_THRESHOLD as DEFAULT_THRESHOLD,
    Link as Link,
    RealCount as RealCount,
    Stability as Stability,
    parse_threshold as parse_threshold,
    shown_rate as shown_rate,
    unstable_links as unstable_links,
)
from .shapes import eigenfunction_steps as eigenfunction_steps
from .spectra import (
    Eigenvalue as Eigenvalue,
    Modes as Modes,
    PeriodicStability as PeriodicStability,
    known_parts as known_parts,
    listed as listed,
)
from .verdict import (
    linear_stability as linear_stability,
    stability_steps as stability_steps,
    warm_up as warm_up,
)

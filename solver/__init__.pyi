from .analyses.branch.fixed_norm import omegas_at_norm as omegas_at_norm
from .analyses.atlas.listing import atlas as atlas
from .analyses.atlas.record import Fate as Fate
from .analyses.branch.following import Branch as Branch, BranchPoint as BranchPoint, branch as branch
from .analyses.evolution.evolving import evolve as evolve
from .analyses.evolution.record import Evolution as Evolution, Growth as Growth
from .analyses.evolution.run import Run as Run
from .analyses.identify.identifying import identify as identify
from .analyses.identify.record import Identification as Identification
from .analyses.islands.evidence import (
    Evidence as Evidence,
    Finding as Finding,
    coding_evidence as coding_evidence,
)
from .analyses.islands.survey import (
    FixedPoint as FixedPoint,
    Island as Island,
    Islands as Islands,
    find_islands as find_islands,
)
from .analyses.proof.checking import check_certificate as check_certificate
from .analyses.proof.proving import prove as prove
from .analyses.proof.regions import prove_region as prove_region
from .analyses.proof.record import Proof as Proof
from .analyses.proof.all_codes import prove_all_codes as prove_all_codes
from .analyses.regions.caching import coded_regions as coded_regions
from .analyses.regions.sampling import Stretch as Stretch
from .analyses.stability.modes import internal_modes as internal_modes
from .analyses.stability.periodic import periodic_stability as periodic_stability
from .analyses.stability.record import Stability as Stability
from .analyses.stability.shapes import eigenfunctions as eigenfunctions
from .analyses.stability.spectra import (
    BlochWave as BlochWave,
    Mode as Mode,
    Modes as Modes,
    PeriodicStability as PeriodicStability,
)
from .analyses.stability.verdict import linear_stability as linear_stability
from .errors import GapsolError as GapsolError, InputError as InputError, NoSolutionError as NoSolutionError
from .linear.bands import Gap as Gap, Spectrum as Spectrum, spectrum as spectrum
from .model.classes import code_classes as code_classes
from .model.equation import Equation as Equation
from .model.records import (
    Bracket as Bracket,
    Child as Child,
    ErrorEstimate as ErrorEstimate,
    OrbitPoint as OrbitPoint,
)
from .model.settings import Settings as Settings
from .orbit.cell import alphabet as alphabet
from .orbit.defects import Defects as Defects, defect_modes as defect_modes
from .solutions.soliton import Soliton as Soliton
from .solutions.solving import solve as solve
from .solutions.states import (
    BoundedState as BoundedState,
    solve_periodic as solve_periodic,
    solve_wall as solve_wall,
)

__version__: str

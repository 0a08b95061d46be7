"""The caller's side of fraud calls and of honest calls that resemble them, in five languages.

The scripts are model-written and model-labelled, without sight of the detector or its training
data. Their people and details are invented, and no native speaker has reviewed them. Tune on
`dev` only: `test` is for reporting.
"""

from .scripts import LANGUAGES, SETS, Script, load
from .speech import SAMPLE_RATE, Spoken, render

__all__ = ["LANGUAGES", "SAMPLE_RATE", "SETS", "Script", "Spoken", "load", "render"]

"""Smart computing budget allocation: section 4.11 of Wu, Dong and Yang, whose steps are named."""

import numpy as np

from ..problems import Ints
from ..problems.options import Count
from .fronts import merits
from .ledger import Ledger
from .sampling import Refining, Replications, best_of


class Scba(Refining):
    """Wu, Dong and Yang's SCBA: few replications for a newcomer, and ever more for an elite."""

    name = "scba"

    elite: Count = 20
    """Designs in the elite."""
    replications: Replications = 2
    """For a newcomer."""
    elite_replications: Replications = 2
    """More for each of the elite, in each generation."""
    max_replications: Replications = 50
    """Where the elite stops getting more."""

    @property
    def price(self) -> int:
        return self.replications

    def spend(self, ledger: Ledger, designs: Ints) -> None:
        ledger.screen(designs, self.replications)  # steps 1 and 8
        if len(ledger.elite):
            self._challenge(ledger, designs)
        else:
            ledger.elite = best_of(ledger, self.elite, designs)  # step 3
        ledger.learn_effects(ledger.elite)
        ledger.recommend(ledger.elite)

    def _challenge(self, ledger: Ledger, designs: Ints) -> None:
        """Step 9."""
        elite, challengers = ledger.elite, np.setdiff1d(designs, ledger.elite)
        if len(elite) == self.elite:
            merit = merits(ledger.means(np.concatenate([elite, challengers])))
            challengers = challengers[merit[len(elite) :] < merit[: len(elite)].max()]
        level = int(ledger.counts(elite).max())
        ledger.refine(challengers, level)
        ledger.elite = best_of(ledger, self.elite, elite, challengers)
        ledger.refine(ledger.elite, min(level + self.elite_replications, self.max_replications))

"""What the rules say of an objective, a constraint or a problem."""

from vexity import _core
from vexity.expressions.expression import Composite


class Judged(Composite):
    def _model(self) -> _core.Model:
        """The problem that consists of this alone."""
        raise NotImplementedError

    def is_dcp(self, dpp: bool = False) -> bool:
        return self._model().rules() == "convex"

    def is_dgp(self, dpp: bool = False) -> bool:
        return self._model().why_not_geometric() is None

    def is_dqcp(self) -> bool:
        return self._model().is_quasiconvex()

    def is_dpp(self, context: str = "dcp") -> bool:
        """Whatever follows the rules re-solves without being compiled again, wherever its parameters stand."""
        return self.is_dgp() if context.lower() == "dgp" else self.is_dcp()

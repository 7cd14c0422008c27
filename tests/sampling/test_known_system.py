import pytest

from rbfra.compiled.lanes import workspaces
from rbfra.sampling.compiled import CompiledEngine
from rbfra.sampling.dense import DenseEngine
from rbfra.sampling.known_system import gets_known_answer
from rbfra.sampling.uncompiled import RoundedEngine


class Impostor(DenseEngine):
    """Solves in double whatever it claims, or with `spectral` mixes up two lanes."""

    def sample(self, problem, members, epsilons, probes=0):
        if self.spectral:
            epsilons = epsilons[[*range(len(epsilons) - 2), -1, -2]]
        return DenseEngine().sample(problem, members, epsilons, probes)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("evaluates", [False, True])
def test_only_right_engines_pass(is_complex, evaluates):
    engines = DenseEngine(), RoundedEngine(32), Impostor(32), Impostor(spectral=True)
    verdicts = [gets_known_answer(engine, is_complex, evaluates) for engine in engines]
    assert verdicts == [True, True, False, False]


def test_the_proof_leaves_the_workspace_of_the_call_that_set_it_off():
    (taken,) = workspaces((1000, 1))
    assert gets_known_answer(CompiledEngine(32), is_complex=True, evaluates=True)
    assert not taken.any()

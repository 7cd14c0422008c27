from workflow.extras.applications import flat_limit, resolvents
from workflow.extras.applications.settings import ApplicationsSettings

SMALL = ApplicationsSettings(
    epsilons=[0.0, 2.0], hermite_nodes=5, field_nodes=5, resolvent_size=8, noise_levels=[1e-14]
)


def test_auto_meets_the_references_and_direct_does_where_it_can():
    for table in (flat_limit.hermite(SMALL), flat_limit.vector_fields(SMALL)):
        stable = (table["method"] == "auto") | (table["epsilon"] > 0)
        assert (table["error"][stable] <= 1e-10).all()
        assert not (table["error"][~stable] <= 1e-10).any()


def test_vvra_and_its_rival_both_recover_resolvents_from_clean_samples():
    assert (resolvents.resolvents(SMALL)["error"] < 1e-9).all()

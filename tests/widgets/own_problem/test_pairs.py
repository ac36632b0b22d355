"""The race and the rates are each two figures under one name."""

import pytest

import pgdlib as pgd
from pgdbook import widgets


@pytest.mark.parametrize("public", [widgets.Race, widgets.Rates])
def test_a_subclass_gets_the_figure_that_suits_its_problem(public):
    class Mine(public):
        def _compute(self):
            return super()._compute() | {"mine": True}

    book, own = Mine(), Mine(constraint=pgd.L2Ball(1, [0, 1]))
    for figure in (book, own):
        assert isinstance(figure, Mine) and figure.data["mine"]
        assert figure._spec["name"] == public.__name__.lower()
    assert not book._spec["scene"]["own"] and own._spec["scene"]["own"]
    assert not type(own)()._spec["scene"]["own"]


@pytest.mark.parametrize("public", [widgets.Race, widgets.Rates])
def test_a_subclass_may_take_other_arguments(public):
    class Mine(public):
        def __init__(self, kappa, radius, _):
            super().__init__(constraint=radius and pgd.L2Ball(radius), kappa=kappa)

    assert Mine(20, None, 0).data.keys() == public().data.keys()
    assert Mine(20, 1, 0)._spec["scene"]["own"]

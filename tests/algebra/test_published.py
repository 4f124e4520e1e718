"""Values that AUTO-07p and MatCont users have published, to the digits given."""

import pytest

from ecoepi_utils import bifurcations, equilibria


def test_hastings_powell_food_chain(make):
    # AUTO-07p, demo c2c (demos/c2c/c2c.f90, with its output in test/hyper.all).
    equations = {
        "x": "x*(1-x) - a1*x*y/(1+b1*x)",
        "y": "a1*x*y/(1+b1*x) - d1*y - a2*y*z/(1+b2*y)",
        "z": "a2*y*z/(1+b2*y) - d2*z",
    }
    model = make(equations, a1=5, a2=0.1, b1=3, b2=2, d1=0.5, d2=0.0125)
    assert equilibria(model).interior[-1].point == pytest.approx([0.741582, 0.166667, 8.6644], rel=3e-6)
    (hopf,) = [p for p in bifurcations(model, "d1", 0.2, 0.6) if p.value == pytest.approx(0.51227, abs=5e-6)]
    assert hopf.kind == "hopf" and hopf.point == pytest.approx([0.741582, 0.166667, 8.5008], rel=6e-6)


def test_bazykin_predator_and_prey(make):
    # An AUTO run by Jan Sieber (Imperial College course files, baz/readme.txt).
    equations = {"x": "x - x*y/(1+alpha*x) - eps*x**2", "y": "-gamma*y + x*y/(1+alpha*x) - delta*y**2"}
    model = make(equations, alpha=0, gamma=1, eps=0.01, delta=0)
    assert equilibria(model).interior[0].point == pytest.approx([1.0, 0.99])
    found = bifurcations(model, "alpha", 0, 0.995)
    assert [point.kind for point in found] == ["hopf", "hopf", "branch"]
    assert [(point.value, *point.point) for point in found] == [
        pytest.approx((0.01020625, 1.010312, 1.000105), rel=3e-6),
        pytest.approx((0.9797938, 49.48969, 24.9974), rel=1e-6),
        pytest.approx((0.99, 99.99999, 7.536678e-06), abs=2e-5),
    ]
    # By hand, the Hopf points solve 100 alpha^2 - 99 alpha + 1 = 0; AUTO's first is off in its seventh digit.
    assert found[0].value == pytest.approx((99 - 9401**0.5) / 200, rel=1e-12)


def test_sir_with_limited_hospital_beds(make):
    # MatCont, in mmbosschaert/MatCont7p2NewInitBTHom-, BTnotebooks/SIRmodel.ipynb. MatCont prints omega * l1.
    recovery = "(mu0+(mu1-mu0)*b/(I+b))*I"
    equations = {
        "S": "A - d*S - beta*S*I/(S+I+R)",
        "I": f"beta*S*I/(S+I+R) - (d+nu)*I - {recovery}",
        "R": f"{recovery} - d*R",
    }
    model = make(equations, A=20, d=0.1, nu=1, beta=11.5, mu0=10, mu1=10.45, b=0.022)
    hopf, second, fold = bifurcations(model, "b", 0.01, 0.04)
    # That run lists no second Hopf point. It lies 3e-6 from the fold, beside the Bogdanov-Takens point.
    assert (hopf.kind, second.kind, fold.kind) == ("hopf", "hopf", "fold")
    assert (hopf.value, *hopf.point) == pytest.approx((0.022089, 195.380284, 0.041037, 4.16831), abs=1e-6)
    assert (fold.value, *fold.point) == pytest.approx((0.033419, 198.069839, 0.016933, 1.743895), abs=1e-6)
    assert hopf.omega * hopf.l1 == pytest.approx(0.0003908102, rel=1e-4)

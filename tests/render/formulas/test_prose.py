import shutil
import subprocess
from random import Random

import pytest

from emproof.render.formulas.formula import Formula, of_chain
from emproof.render.formulas.prose import plain, prose
from emproof.render.formulas.vectors import vector_names
from emproof.verify.prover.question import pose


@pytest.mark.parametrize(
    "latex",
    [r"E_\rho", r"h_n^{(2)}(kr)", r"\frac{a}{b}", "θ < π", r"R_\mathrm{rad}", r"\left| x' \right|", r"5\,\text{m s}"],
)
def test_plain_mathematics_is_typeset(latex):
    assert [type(part) for part in prose(f"So ${latex}$.")] == [str, Formula, str]


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5 and $6.",
        r"$\input{notes}$",
        r"$\def\a{b}$",
        "$^^5cinput$",
        r"$\text{a_b}$",
        r"$\frac{a}$",
        "$a^b^c$",
        r"$\left( a$",
        "$a}$ and ${b$",
        "$a % b$",
        "$a`b$",
        "$$a$$",
    ],
)
def test_all_else_stays_text(text):
    assert prose(text) == [text]


def test_a_terminal_gets_letters_in_place_of_commands():
    assert plain(r"With $e^{+i\omega t}$ and $\Delta_E$.") == "With e^(+iω t) and Δ_E."


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_whatever_is_typeset_compiles(tmp_path):
    random = Random(0)
    tokens = (
        r"a 2 ^ _ ' { } ( ) \left \right \frac \sqrt \hat \mathrm \operatorname \text{a} \sum \, \quad \sin".split()
    )
    texts = (f"${' '.join(random.choices(tokens, k=random.randint(1, 6)))}$" for _ in range(20_000))
    formulas = {part.tex for text in texts for part in prose(text) if isinstance(part, Formula)}
    body = "\n\n".join(f"${tex}$" for tex in sorted(formulas))
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "-draftmode", "a"], cwd=tmp_path, capture_output=True, timeout=60
    )
    assert len(formulas) > 300
    assert run.returncode == 0, run.stdout.decode()[-500:]


def test_vectors_are_bold_and_marks_are_no_indices():
    posed = pose("dot(H, A) = V_plus*f_prime", ["A: vector field"], {"H": "curl(A)/mu", "mu": "2"})
    formula = of_chain(posed.statements, vector_names(posed.declared, posed.definitions))
    assert formula.tex == r"\mathbf{H} \cdot \mathbf{A} = V^{{+}}\,f^{\prime}"
    assert formula.text == "dot(H, A) = V_plus*f_prime"

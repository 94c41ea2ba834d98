"""What LaTeX's commands mean, and which of them are spellings of one another."""

from emproof.verify.language.vocabulary import GREEK


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _spellings(text: str) -> dict[str, str]:
    """Each line has the spelling that the reader knows, and then the others."""
    return {other: line.split()[0] for line in text.strip().splitlines() for other in line.split()[1:]}


VARIANTS = {f"\\var{name}": name for name in "epsilon theta phi rho sigma kappa".split()}
LETTERS = {
    **{f"\\{name}": name for name in (*GREEK.values(), "Pi", "hbar", "varpi")},
    **VARIANTS,
    "\\ell": "l",
}
SAME = {
    **{letter: f"\\{name}" for letter, name in GREEK.items()},
    **{f"\\up{name}": f"\\{name}" for name in GREEK.values() if name != "pi"},
    **{f"\\var{name}": f"\\{name}" for name in GREEK.values() if name[0].isupper()},
    **_spellings(r"""
        \pi \uppi \piup
        \varepsilon ε
        \varphi φ
        \vartheta ϑ
        \frac \dfrac \tfrac \cfrac \nicefrac \sfrac
        \binom \dbinom \tbinom
        \mathrm \text \textrm \mbox \hbox \textnormal \operatorname \textup \mathsf \textsf \mathup \mathtt \texttt
        \mathit \textit \emph
        \mathbf \boldsymbol \bm \vec \textbf \pmb \overrightarrow \mathbfit \symbf \vb \bold
        \mathcal \mathscr \mathfrak
        \hat \widehat \vu
        \tilde \widetilde
        \cdot \cdotp \bullet \centerdot · ⋅ ∙
        \times ×
        / \div \slash
        - − –
        * \ast \star ∗
        ' ′ ’
        | \vert \lvert \rvert
        \| \Vert \lVert \rVert ‖
        ( \lparen
        ) \rparen
        [ \lbrack
        ] \rbrack
        \{ \lbrace
        \} \rbrace
        = \equiv \coloneqq \coloneq \triangleq \eqqcolon \defeq := =: ≡
        < \lt
        > \gt
        \ll << ≪
        \gg >> ≫
        \le <= \leq \leqslant \leqq ≤
        \ge >= \geq \geqslant \geqq ≥
        \ne \neq ≠
        \approx \cong \simeq \approxeq \doteq \thickapprox ≈
        \to \rightarrow \longrightarrow →
        \implies \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow \therefore \leadsto ⇒
        \dots \ldots \cdots \dotsc \dotsb \dotsm \vdots \ddots ... …
        \quad \qquad \hfill
        \\ \cr \newline
        \infty ∞
        \partial ∂
        \nabla ∇
        \pm ±
        \Omega \ohm Ω
        \degree ° \textdegree
        \SI \qty
        \si \unit
    """),
}

SPACES = _commands(", ; : > thinspace medspace thickspace enspace enskip space") | {"\\ ", "~", "\xa0"}
SILENT = _commands(
    "! displaystyle textstyle scriptstyle scriptscriptstyle strut mathstrut limits nolimits nonumber notag allowbreak "
    "relax protect negthinspace small large Large LARGE huge Huge normalsize footnotesize scriptsize tiny "
    "displaybreak qedhere xspace hline nobreak / -"
)
SILENT_WITH_ARGUMENT = _commands("vphantom phantom hphantom color vspace")
TRANSPARENT = _commands("boxed ensuremath mathop mathord smash lefteqn shoveleft shoveright mathnormal num")
CAPTIONED = _commands("underbrace overbrace")
SIZES = {
    "\\left": "open",
    "\\right": "close",
    "\\mleft": "open",
    "\\mright": "close",
    **{
        f"\\{size}{side}": role
        for size in ("big", "Big", "bigg", "Bigg")
        for side, role in (("", ""), ("m", ""), ("l", "open"), ("r", "close"))
    },
    "\\middle": "",
}
SWITCHES = {"\\rm": "\\mathrm", "\\sf": "\\mathrm", "\\bf": "\\mathbf", "\\cal": "\\mathcal", "\\it": "\\mathit"}
INFIX = {"\\over": "\\frac", "\\choose": "\\binom"}

# A mark that makes another symbol of a letter, with what it adds to the name.
ACCENTS = {"\\tilde": "tilde", "\\check": "check", "\\breve": "breve", "\\dot": "dot", "\\ddot": "ddot"}
ACCENTS |= {"\\mathcal": "cal", "\\hat": "hat", "\\bar": "bar", "\\overline": "bar"}
STYLES = {"\\mathbf": "vec", "\\underline": "phasor", "\\mathrm": "", "\\mathit": "", "{": ""}
ARITY = {
    **dict.fromkeys((*ACCENTS, *STYLES.keys() - {"{"}, *_commands("sqrt mathbb si label tag")), 1),
    **dict.fromkeys(_commands("frac binom SI"), 2),
}

CLOSING = {"(": ")", "[": "]", "\\{": "\\}", "\\lfloor": "\\rfloor", "\\lceil": "\\rceil"}
BARS = ("|", "\\|")
RELATIONS = {"=": "=", "<": "<", ">": ">", "\\le": "<=", "\\ge": ">=", "\\ne": "!=", "\\approx": "~", "\\sim": "~"}
REGIMES = ("\\to", "\\ll", "\\gg")
OPERATORS = ("+", "-", "\\pm", "\\mp", "\\cdot", "\\times", "/", "*")
MATRICES = ("matrix", "pmatrix", "bmatrix", "Bmatrix", "vmatrix", "smallmatrix", "array")
CASES = ("cases", "dcases")
ALIGNMENTS = tuple(
    "equation displaymath align aligned alignat alignedat flalign split gather gathered multline multlined eqnarray "
    "IEEEeqnarray subequations dmath math".split()
)

ANGLES = ("theta", "phi", "psi", "vartheta", "varphi")
INDICES = frozenset("n m l k p q nu mu N M".split())
LABELS = frozenset("inc sca scat tot ext int max min ref rad eff in out abs opt tr refl trans".split())

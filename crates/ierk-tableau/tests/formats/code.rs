//! Source code.

use crate::{HEUN, all_read_as, all_refused, family, shown, with};
use ierk_tableau::{FileFormat, parse_number};

#[test]
fn matlab() {
    all_read_as(
        "ars233",
        &[
            "g = (3 + sqrt(3))/6;\nA = [0 0 0; 0 g 0; 0 1 - 2*g g];\nAhat = [0 0 0; g 0 0; g-1 2*(1 -g) 0];\nb = [0 .5 .5]';",
            "function [Ai, Ae, b, c] = scheme()\n%SCHEME 'quoted\ns = 3; gamma = 1/2 + 3^.5/6;\nAi = zeros(s); Ae = zeros(s,s);\nfor k = 2:s, Ai(k,k) = gamma; end\nAi(3,2) = 1-2*gamma;\nAe(2,1) = gamma;\nAe(end,1:2) = [gamma-1, 2-2*gamma];\nb = [0; 1; 1]/2;\nc = sum(Ae,2);\ndisp(Ai)\nend",
            "g = 1/2+sqrt(3)/6;\nrk.A = [g 0; 1-2*g g]; rk.b = [1/2 1/2];\nrk.At = [0 0 0; g 0 0; g-1 2-2*g 0]; rk.bt = [0 rk.b];",
            "%{\nA = [1];\n%}\ng = 1/2+sqrt(3)/6;\nm = struct('Aim', diag([0 g g]) + (1-2*g)*[0 0 0;0 0 0;0 1 0], 'Aex', [0 0 0;g 0 0;g-1 2-2*g 0], 'b', [0 1 1]./2);",
        ],
    );
    all_read_as("ars111", &["A = [0 0; 0 1]; other = [0 0; 1 0]; I = eye(2);"]);
    all_read_as(
        HEUN,
        &[
            "A(2,1) = 1/3; A(3,2) = 2/3; b = [1/4 0 3/4];",
            "A = reshape([0 1/3 0 0 0 2/3 0 0 0], 3, 3); b = [2^-2 0 3*2^-1^2]; % left to right",
            "A = zeros(3); A(2) = 1/3; A(6) = 2/3; b = [1/4 0 3/4]; % by columns",
            "butcher = [0 0 0 0; 1/3 1/3 0 0; 2/3 0 2/3 0; 0 1/4 0 3/4];",
            "a21 = 1/3; a31 = 0; a32 = 2/3;\nb1 = 1/4; b2 = 0; b3 = 3/4;\nc2 = 1/3; c3 = 2/3;",
            "A = [0 0 0;1/3 0 0;0 2/3 0]; b = [1/4 0 3/4];\nu = cos(x);\nwhile t < T\n  u = step(u, A, b);\nend",
        ],
    );
}

#[test]
fn julia() {
    all_read_as(
        "ars233",
        &[
            "function scheme(::Type{T} = Float64) where {T}\n    γ = (3 + √3) / 6\n    Tableau(;\n        a_exp = @SArray([\n            0 0 0\n            γ 0 0\n            (γ-1) 2(1-γ) 0\n        ]),\n        a_imp = T[0 0 0; 0 γ 0; 0 1-2γ γ],\n        b = [0, 1//2, 1//2])\nend",
            "#= two\nlines =#\nconst γ = 1//2 + 1/2√3\nAᴵ = zeros(3, 3)\nfor i in 2:3\n    Aᴵ[i, i] = γ\nend\nAᴵ[end, 2] = 1 -\n    2γ\nAᴱ = [0 0 0; γ 0 0; γ-1 2-2γ 0]\nb = [0; 1/2; 1/2]",
        ],
    );
    all_read_as(
        HEUN,
        &[
            "A = Rational{Int}[0 0 0; 1//3 0 0; 0 1/3//2 0]\nb = [inv(2^2), 4÷5, big\"0.75\"]",
            "A = zeros(Float64, 3, 3)\nB = A\nB[2, 1] = 1/3\nA[3, :] .= [0, 2/3, 0]\nb = [1, 0, 3] .// 4",
        ],
    );
}

#[test]
fn python() {
    all_read_as(
        "ars233",
        &[
            "from math import sqrt\nimport numpy as np\n\nclass Scheme(Base):\n    \"\"\"A = [[1]] is no code.\"\"\"\n    def __init__(self) -> None:\n        g = 0.5 + 3**0.5 / 6\n        self.A1 = np.zeros((3, 3))\n        self.A1[1, 0] = g\n        self.A1[2][:2] = g - 1, 2 - 2*g\n        self.A2 = np.diag([0, g, g])\n        self.A2[-1, 1] = 1 - 2*g\n        self.b1 = self.b2 = np.array([0, 1, 1]) / 2\n        super().__init__(self.A1, self.A2)",
            "import sympy as sp\ng = sp.Rational(1, 2) + sp.sqrt(3) / 6\nMETHOD = {'explicit': {'A': [[], [g], [g - 1, 2 - 2 * g]], 'b': [0, .5, .5]},\n  'implicit': dict(A=[[0] * 3, [0, g], [0, 1 - 2 * g, g]], b=(0, .5, .5))}",
            "import numpy as np\ng = (3 + np.sqrt(3)) / 6\ndef explicit():\n    A = np.array([[0, 0, 0], [g, 0, 0], [g - 1, 2 - 2 * g, 0]])\n    b = [0, .5, .5]\n    return A, b\ndef implicit():\n    A = np.array([[0, 0, 0], [0, g, 0], [0, 1 - 2 * g, g]])\n    b = [0, .5, .5]\n    return A, b\nAe, be = explicit()\nAi, bi = implicit()",
        ],
    );
    all_read_as(
        HEUN,
        &[
            "from fractions import Fraction as F\nA = [[F(0)] * 3 for _ in range(3)]\nA[1][0] = F(1, 3)\nA[2][1] = F('2/3')\nb = [-2**-2 + 1/2, 1 // 2, 0.75]",
            "import numpy as np\nA = np.array([0, 1/3, 0, 0, 0, 2/3, 0, 0, 0]).reshape(3, 3).T\nb = np.array([1/4, 0, 3/4])\nc = A.sum(axis=1)\nprint(A)",
            "method = RungeKutta([[0, 0, 0], [1/3, 0, 0], [0, 2/3, 0]], [1/4, 0, 3/4], [0, 1/3, 2/3])",
            "A = [[1/3], [0, 2/3]]\nb = [1/4, 0, 3/4]",
            "[[0, 0, 0], [\"1/3\", 0, 0], [0, \"2/3\", 0], [0.25, 0, 0.75]]",
        ],
    );
    all_read_as(
        "explicit 0 0; 1 0; b 1 0",
        &["import numpy as np\nA = np.zeros((2, 2))\nb = A[-1]\nA[1, 0] = 1"],
    );
}

#[test]
fn c() {
    all_read_as(
        "ars233",
        &[
            "#include <math.h>\n#ifndef SCHEME_H\n#define SCHEME_H\n#define S 3\n#define G 0.5 + sqrt(3.0) / 6\nconst double g = G, h = 2 * G - sqrt(3.) / 6;\nstatic const double ARS_Aex[S * S] = {0, 0, 0, g, 0, 0, g - h, 2 - 2 * g};\nstatic const double ARS_A[][S] = {{0}, {0, g}, {0, 1 - 2 * g, g}};\nstatic const double ARS_b[] = {0, 0.5f, (double)1 / 2};\n#endif",
            "void setup(void) {\n  {\n    const PetscReal g = (3 + PetscSqrtReal(3.0)) / 6, A[3][3] = {{0}, {g}, {g - 1, 2 - 2 * g}},\n      At[3][3] = {{0}, {0, g}, {0, 1 - 2 * g, g}}, b[3] = {0, .5, .5};\n    Register(NAME, &At[0][0], b, &A[0][0]);\n  }\n}",
            "const double g = 0.5 + std::pow(12, -0.5);\nEigen::MatrixXd Ai(3, 3), Ae(3, 3);\nAi << 0, 0, 0, 0, g, 0, 0, 1 - 2 * g, g;\nAe(1, 0) = g; Ae(2, 0) = g - 1; Ae(2, 1) = 2 - 2 * g;\nstd::array<double, 3> b{0.0, 0.5, 0.5};",
        ],
    );
    all_read_as(
        HEUN,
        &[
            "Table make() {\n  Table B = Table_Alloc(3, 0);\n  B->A[1][0] = RCONST(1.0) / RCONST(3.0);\n  B->A[2][1] = RCONST(2.0) / 3;\n  B->b[0] = 0.25; B->b[2] = 0.75;\n  return B;\n}",
            "double A[8][8] = {0}, b[8] = {1 / 4., 1 / 2, 3.0L / 4};\nfor (int i = 1; i < 3; ++i) A[i][i - 1] = i / 3.0;",
            "static const Method heun = {.stages = 3, .A = {{0}, {1. / 3}, {0, 2. / 3}}, .b = {.25, 0, .75}};",
            "std::vector<std::vector<double>> A = {{}, {1.0 / 3}, {0, 2.0 / 3}};\nstd::vector<double> b = {0.25, 0, static_cast<double>(3) / 4};",
        ],
    );
}

#[test]
fn fortran() {
    all_read_as(
        "ars233",
        &[
            "module scheme\n  implicit none\ncontains\n  subroutine init(AI, AE, b)\n    real(wp), allocatable, intent(out) :: AI(:, :), AE(:, :), b(:)\n    real(wp), parameter :: G = 0.5_wp + SQRT(3.0_wp)/6\n    integer :: i\n    allocate (AI(3, 3), AE(3, 3), b(3))\n    AI = 0; AE(:, :) = 0\n    do i = 2, 3\n      ai(i, i) = g\n    end do\n    AI(3, 2) = 1 - 2*g\n    AE(2:3, 1) = [g, g - 1]\n    AE(3, 2) = 2 - 2*g\n    b(:) = (/ 0._wp, .5_wp, .5_wp /)\n  end subroutine init\nend module",
        ],
    );
    all_read_as(
        HEUN,
        &[
            "real(8), parameter :: a(3,3) = reshape([0d0, 1d0/3, 0d0, &  ! columns\n  0d0, 0d0, 2d0/3, &\n  & 0d0, 0d0, 0d0], shape(a))\nreal(8), dimension(3) :: b = [0.25d0, dble(1/2), 7.5D-1]",
            "real(8) :: a(0:2,0:2), b(3)\na = transpose(reshape([0,0,0, 1,0,0, 0,2,0], [3,3])) / 3.d0\nb = [real(8) :: 1, 0, 3] / 4",
            "C     FIXED FORM\n      DOUBLE PRECISION A(3,3), B(3)\n      DATA B /0.25D0, 0D0,\n     1        0.75D0/\n      DATA A /9*0D0/\n      A(2,1) = 1D0/3\n      A(3,2) = 2D0/3",
            "this%butcher_exp(:,:) = reshape([0.0_cp, 0.0_cp, 0.0_cp, 1.0_cp/3, 0.0_cp, 0.0_cp, 0.0_cp, 2.0_cp/3, 0.0_cp], [3,3], order=[2,1])\nthis%b_exp = [0.25_cp, 0.0_cp, 0.75_cp]",
        ],
    );
}

#[test]
fn mathematica() {
    all_read_as(
        "ars233",
        &[
            "aI = {{0, 0, 0}, {0, \\[Gamma], 0}, {0, 1 - 2 \\[Gamma], \\[Gamma]}};\naE = ConstantArray[0, {3, 3}];\naE[[2, 1]] = \\[Gamma];\naE[[-1]] = {\\[Gamma] - 1, 2 (1 - \\[Gamma]), 0};\nb = {0, 5*^-1, 0.5`20};\n\\[Gamma] = 1/2 + 1/6 Sqrt[3]",
        ],
    );
    all_read_as(HEUN, &["A = {{0, 0, 0}, {1/3, 0, 0}, {0, 2/3, 0}};\nb = {1/4, 0, 3/4};"]);
}

#[test]
fn integer_division_is_respected_and_reported() {
    let method = family("double A[2][2] = {{0, 0}, {1/2, 0}};\nint unused = 7/2;");
    assert_eq!(shown(&method.tableau().unwrap()), "explicit 0 0; 0 0; b 0 0");
    assert_eq!(
        method.warnings().iter().map(|warning| warning.position()).collect::<Vec<_>>(),
        [Some((1, 28))]
    );
}

#[test]
fn what_may_change_the_tableau_is_an_error() {
    all_refused(&[
        ("A = [0 0; 1 0];\nwhile x\n A(2,1) = A(2,1)/2;\nend", "3:2: `A` is assigned in a loop"),
        ("g = 1; if x > 0, g = 2; end\nA = [0 0; g 0];", "`g` is assigned under a condition"),
        ("A = [0 0; 1 0];\nA = A + perturbation(2);", "`perturbation(…)` is not known"),
        ("A = [0 0; 1 0]\nA(2,1) = cos(1)", "not known"),
        ("A_imp = [0 0; 0 1]; b_exp = [1 0];", "no matrix for the weights `b_exp`"),
        ("A = [0 0; cos(1) 0];", "`cos(…)` is not known"),
        ("Ae = [0 0; 1 0]; Ai = build(Ae);", "`build(…)` is not known"),
        ("A = [0 0; 1 0]; b = solve(A);", "`solve(…)` is not known"),
        ("A = [0 0; 1 0]; eval(text);", "any variable"),
        ("A = [0 0 0; 1 - 2 0; 0 1 0];", "row 2 of this matrix has 2 entries"),
        ("A = [0 0; 1 0]; u = [1/2 1/2];", "whether `u` holds weights"),
        (
            "import numpy as np\nA = np.zeros((2, 2))\nA[1, 0] = 1\nnp.fill_diagonal(A, 0.5)",
            "this call may change `A`",
        ),
        ("import numpy as np\nA = np.array([[0, 0], [1, 0]])\nA[1, 1] = 0.5", "stored as an integer"),
        ("import numpy as np\nA = np.array([[0, 0], [2^-1, 0]])", "`^` is not a power"),
        ("import numpy as np\nA = np.zeros((2, 2))\nA[2, 1] = 1", "outside the array"),
        ("import numpy as np\nA = np.eye(2)\ndef fix():\n    A[0, 0] = f()\nfix()", "`f(…)` is not known"),
        ("import numpy as np\nA = np.eye(2)\nA[A > 0] = 2", "not understood"),
        ("A = [0 0; 1//2 0]\nlmul!(2, A)", "may change `A`"),
        ("A = [0 0; 1//2 0]\nx > 0 && (A[2, 1] = 1)", "under a condition"),
        ("double A[2][2] = {{0, 0}, {1, 0}};\nscale(A, 2.0);", "may change `A`"),
        ("real(8) :: a(2,2)\na(2,1) = 1d0\nif (flag) a(2,1) = 2d0", "input:3"),
        ("real(8) :: a(2,2)\na(2,1) = 1d0\ncall adjust(a)", "may change `a`"),
        ("A = {{0, 0}, {1, 0}}; (* *)\nDo[A[[i, i]] = 1, {i, 2}]", "input:2"),
        ("import tables\nA = tables.A[:2]\nb = [0, 1]", "`tables.A` is not known"),
        ("double A[2][2] = {{0, 0}, {0x1p-1, 0}};", "a number of this kind"),
        ("A = [0 0; 1 0] * (1:1:1:1:1);", "not understood"),
        ("double A[2][2] = {{0}, {1}};\n#ifndef M_E\n#define M_E 2\nA[1][0] = M_E;\n#endif", "2 methods"),
        ("A[2,1] = 0.5", "--from"),
    ]);
    let stated = with("A[2,1] = 0.5", |options| options.format = Some(FileFormat::Julia));
    assert_eq!(stated.unwrap().stages(), 2);
}

#[test]
fn several_methods_are_told_apart() {
    let files = [
        "switch name\n case 'euler'\n  A = [0 0; 1 0];\n case 'heun'\n  A = [0 0 0; 1/3 0 0; 0 2/3 0];\n otherwise\n  error('no');\nend\nb = [1/4 0 3/4];",
        "euler_A = [[0, 0], [1, 0]]\neuler_b = [1, 0]\nheun_A = [[0, 0, 0], [1/3, 0, 0], [0, 2/3, 0]]\nheun_b = [1/4, 0, 3/4]",
        "void f(int m) { switch (m) {\n case EULER: A[1][0] = 1; break;\n case HEUN: A[1][0] = 1./3; A[2][1] = 2./3; b[0] = .25; b[2] = .75; break;\n} }",
        "function tableau(::Euler)\n A = [0 0; 1//1 0]\nend\nfunction tableau(::Heun)\n A = [0 0 0; 1//3 0 0; 0 2//3 0]\n b = [1//4, 0, 3//4]\nend",
    ];
    for text in files {
        all_refused(&[(text, "--pick")]);
        for wanted in ["2", "heun"] {
            let picked = with(text, |options| options.pick = Some(wanted.to_owned()));
            assert_eq!(shown(&picked.unwrap().tableau().unwrap()), HEUN, "{text}");
        }
    }
    all_refused(&[("A = [0 0; 1 0]; b = [1 0];\nA = [0 0; 1/2 0]; b = [0 1];", "2 methods")]);
}

#[test]
fn options_settle_roles_and_storage() {
    let text = "P = [0 0; 1 0];\nQ = [0 0; 2 0];";
    all_refused(&[(text, "--implicit")]);
    let paired = with(text, |options| options.implicit = Some("Q".to_owned())).unwrap();
    assert_eq!(shown(&paired.tableau().unwrap()), "implicit 0 0; 2 0; b 2 0 | explicit 0 0; 1 0; b 1 0");
    let turned = with("A = [0 1/3 0; 0 0 2/3; 0 0 0]; b = [1/4 0 3/4];", |options| options.transpose = true);
    assert_eq!(shown(&turned.unwrap().tableau().unwrap()), HEUN);
}

#[test]
fn arguments_and_unknown_names_are_parameters() {
    let method =
        family("def scheme(theta=0.5, unused=1):\n    A = [[0, 0], [1 - theta, theta * k]]\n    order = 1");
    assert_eq!(
        (method.parameters(), method.default("theta"), method.order()),
        (vec!["theta".into(), "k".into()], parse_number("1/2").ok(), Some(1))
    );
    let mut method = family("g = 1/4; A = [g 0; 1-g g];");
    method.free("g").unwrap();
    assert_eq!(method.default("g"), parse_number("1/4").ok());
}

#[test]
fn arrays_that_are_filled() {
    all_read_as(
        "explicit 0 0; 1 0; b 1/2 1/2",
        &[
            "Eigen::Matrix2d A;\nA << 0, 0,\n     1, 0;\nEigen::Vector2d b;\nb << 0.5, 0.5;",
            "      DOUBLE PRECISION A(2,2),B(2)\nC     HEUN\n      DATA A/0.D0,1.D0,\n     &  0.D0,0.D0/\n      DATA B/2*0.5D0/",
            "A = np.full((2, 2), 0.0)\nA[1, 0] = 1\nb = np.full(2, 0.5)",
        ],
    );
    all_refused(&[("A = np.full((2, 2), 0)\nA[1, 0] = 0.5\nb = np.full(2, 0.5)", "stored as an integer")]);
}

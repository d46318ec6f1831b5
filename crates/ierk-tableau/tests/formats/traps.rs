//! Programs that mean something else than they seem to. `tests/differential` generates many more.

use crate::shown;
use ierk_tableau::{ReadOptions, read};

/// Each case follows `start`, which sets A = [0 0; 1 0] and b = [0 1]. It gives the entry a21 that the language
/// computes, or `None` where the reader must refuse with a line and a way out.
#[track_caller]
fn judge(file: &str, start: &str, cases: &[(&str, Option<&str>)]) {
    let misread = |(rest, entry): &(&str, Option<&str>)| {
        let got = read(file, format!("{start}\n{rest}\n").as_bytes(), &ReadOptions::default());
        let got = got.and_then(|family| family.tableau()).map(|tableau| shown(&tableau));
        let holds = match (&got, entry) {
            (Ok(got), Some(entry)) => *got == format!("explicit 0 0; {entry} 0; b 0 1"),
            (Err(error), None) => error.position().is_some() && error.to_string().contains("ierk.Method"),
            _ => false,
        };
        (!holds).then(|| format!("{rest}\n=> {}\n", got.unwrap_or_else(|error| error.to_string())))
    };
    let misread: Vec<String> = cases.iter().filter_map(misread).collect();
    assert!(misread.is_empty(), "{}", misread.join("\n"));
}

#[test]
fn python() {
    judge(
        "input.py",
        "import numpy as np\nA = np.array([[0, 0], [1.0, 0]])\nb = [0, 1]",
        &[
            ("t = np.asarray(A)\nt[1, 0] = 2", Some("2")),
            ("t = np.array(A)\nt[1, 0] = 2", Some("1")),
            ("t = np.float64(A)\nt[1, 0] = 2", None),
            ("A.T[0] = [0, 2]", Some("2")),
            ("A.flat[2] = 2", None),
            ("dict(p=A).get('p')[1, 0] = 2", None),
            ("def f(z=A):\n    z[1, 0] = 2\nf()", None),
            ("def f(z):\n    z[1, 0] *= 2\nf(A)", Some("2")),
            ("def sqrt(z):\n    return z\nA[1, 0] = sqrt(4)", Some("4")),
            ("k = 0\nk = A[k, 0] = 1\nA[1, 0] += 1", Some("2")),
            ("np.add(1, 2, A)", None),
            ("np.count_nonzero(A)\nnp.savetxt('A', A)\nprint([z for z in b if z])", Some("1")),
            ("b = [*b[:1], 1]", None),
            ("b = weights", None),
            ("b = list(map(lambda z: z, b))", None),
            ("print(f'{b.reverse()}')", None),
            ("class P:\n    def __init__(self, y, z):\n        z.reverse()\np = P(A, b)", None),
            ("b = np.array([0, 0.5], dtype=int)\nb[1] = 1.5", None),
            ("b = np.array([0, count()])\nb[1] = 1.5", None),
            ("A = np.array(A, order='F')\nA.ravel()[2] = 2", None),
            ("A = np.array(A, dtype='d', order='F') * np.single(2)", Some("2")),
            ("*t, z = [A, 1]\nt[0][1, 0] = 2", None),
            ("t = Box()\nt.p = A\nt.p[1, 0] = 2", None),
            ("t = Box()\nt.p = A", Some("1")),
            ("t = Box()\nu = t\nt.p = A\nu.p[1, 0] = 2", None),
            ("t = Box()\nu = [t]\nt.p = A\nu[0].p.fill(2)", None),
            ("import sys\nsys.modules[__name__].A = 2*A", None),
            ("t = []\nt += [A]\nt[0][1, 0] = 2", None),
            ("rk = Method(A, b)\nprint(rk.order())", Some("1")),
        ],
    );
}

#[test]
fn c() {
    judge(
        "input.cpp",
        "double A[2][2] = {{0, 0}, {1, 0}}, b[2] = {0, 1};",
        &[
            ("void twice() { A[1][0] *= 2; }\nint main() { twice(); }", Some("2")),
            ("void twice(double &z) { z *= 2; }\nint main() { twice(A[1][0]); }", None),
            ("int main() { std::swap(b[0], b[1]); }", None),
            ("int main() { auto &&t = A; t[1][0] = 2; }", Some("2")),
            ("int main() { double t[2] = {[1] = 2, [0] = 3}; A[1][0] = t[0]; }", None),
            ("int main() { A[1][0] = (1 ? 1 : 2.0) / 2; }", None),
            ("int main() { intmax_t z = 1.5; A[1][0] = z; }", None),
            ("struct S { int p; };\nint main() { S z; z.p = 1.5; A[1][0] = z.p; }", None),
            ("int main() { for (int j = 0; j < 2; j++) { static int z = 0; z++; A[1][0] = z; } }", None),
            ("int main() { std::vector<double> z(2, 3); A[1][0] = z[1] / 2; }", Some("3/2")),
            (
                "#define V 2\n#if V < 2\n#define G 3\n#elif defined(V)\n#define G 4\n#endif\nA[1][0] = G;",
                Some("4"),
            ),
            ("int main() { struct { double *p; } z = {b}; z.p[0] = 2; }", None),
            ("struct S { double *p; };\nint main() { S z = {.p = b}; z.p[0] = 2; }", None),
            ("A[1][0] = 1.0_rt / 2;", Some("1/2")),
            ("int main() { double (*p)[2] = A; p[1][0] = 2; }", None),
            ("int main() { A[1][0] = 2, 5; }", Some("2")),
            ("int main() { A[1][0] = 2, b[1] = 1; }", Some("2")),
            ("double &at() { return A[1][0]; }\nint main() { at() = 2; }", None),
            ("int main() { double z = 0, (*p)[2] = A; p[1][0] = 2; }", None),
            ("int main() { std::span<double> z{A[1]}; z[0] = 2; }", None),
            ("int main() { Slice z(A[1]); z[0] = 2; }", None),
            ("int main() { auto z = 1.0; z = 1; A[1][0] = z / 2; }", Some("1/2")),
            ("auto text = R\"(\nA[1][0] = 2;\n)\";", Some("1")),
        ],
    );
}

#[test]
fn fortran() {
    judge(
        "input.F90",
        "program p\nreal(8) :: a(2,2), b(2), g\na = reshape([0, 1, 0, 0], [2, 2])\nb = [0, 1]",
        &[
            ("n = 1.5\na(2,1) = n", None),
            ("n = 3\na(2,1) = n/2 + 1", Some("2")),
            ("k = 2\n#define K 5\na(2,1) = k", Some("2")),
            ("equivalence (g, a(2,1))\ng = 2", None),
            ("namelist /input/ a\nread (5, nml=input)", None),
            ("read *, a", None),
            ("write (*,*) (a(i,1), i = 1, 2), sum(b)\nprint *, a", Some("1")),
            (
                "write (*,*) f(a)\ncontains\nfunction f(z)\nreal(8) z(2,2)\nz(2,1) = 2\nf = 0\nend function\nend",
                None,
            ),
            ("if (g) 10, 20, 20\n10 a(2,1) = 2\n20 continue", None),
        ],
    );
}

#[test]
fn matlab() {
    judge(
        "input.m",
        "A = [0 0; 1 0]; b = [0 1];",
        &[
            ("A(2,1) = double('1');", None),
            ("t = b '; A(2,1) = 2; % '", None),
            ("clear('b'); b(2) = 1;", None),
            ("global h\nh = 1;\nf();\nA(2,1) = h;\nfunction f()\nglobal h\nh = 2;\nend", Some("2")),
            ("t = \"\\\"\"; A(2,1) = 2; % \"", None),
            ("R = @(z) 1 + z*b*((eye(2) - z*A)\\[1; 1]); names = {A, b};", Some("1")),
        ],
    );
}

#[test]
fn julia() {
    judge(
        "input.jl",
        "A = [0 0; 1.0 0]\nb = [0, 1]",
        &[
            ("t = float(A)\nt[2, 1] = 2", None),
            ("t = copy(A)\nt[2, 1] = 2", Some("1")),
            ("A = Diagonal([2, 3]) * A", Some("3")),
            ("v = [2, 3]\nt = Diagonal(v)\nv[2] = 4\nA = t * A\nt = 0", Some("4")),
            ("b |> reverse!", None),
            ("g = 2\nmodule M\ng = 5\nend\nA[2, 1] = g", Some("2")),
            ("t = \"$(A[2, 1] = 2)\"", None),
            ("b = map(z -> z / 2, b)", None),
        ],
    );
}

#[test]
fn mathematica() {
    judge(
        "input.wl",
        "A = {{0, 0}, {1, 0}}; b = {0, 1};",
        &[
            ("A[[2, 1]] *= 2; A // MatrixForm", Some("2")),
            ("A[[2]][[1]] = 2", Some("2")),
            ("A[[All, 1]] = {0, 2}; c = Total /@ A", Some("2")),
            ("t = A; t[[2, 1]] = 2; t = 0", Some("1")),
            ("A = Normal[2 A]; b = Flatten[{{0}, {1}}]", Some("2")),
            ("Part[A, 2, 1] = 2", None),
            ("f = (A[[2, 1]] = #) &; A = {{0, 0}, {1, 0}}; f[2]", None),
            ("h = 1; g := h; k := g; h = 2; A[[2, 1]] = k", None),
        ],
    );
}

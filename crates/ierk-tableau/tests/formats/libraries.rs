//! The shapes in which libraries store a tableau, and what is said about them.

use crate::{HEUN, all_read_as, all_refused, family, shown, with};

#[test]
fn rows_and_entries_that_are_left_out() {
    all_read_as(
        HEUN,
        &[
            "import numpy as np\nt = Tableau(a_lower=(np.array([1/3]), np.array([0, 2/3])), b_sol=np.array([1/4, 0, 3/4]), c=np.array([1/3, 2/3]))",
            "const double a[] = {1.0/3, 0, 2.0/3};\nconst double b[] = {0.25, 0, 0.75};",
            "const double a[] = {0, 1.0/3, 0, 0, 2.0/3, 0};\nconst double b[] = {0.25, 0, 0.75};",
            "import numpy as np\nclass Heun(ExplicitMethod):\n    def __init__(self):\n        matrix = np.array([[1/3, 0, 0], [0, 2/3, 0], [1/4, 0, 3/4]])\n        super().__init__(matrix)",
            "function Tableau(::Heun)\n    return Tableau(; a = [0 0 0; 1//3 0 0; 0 2//3 0], b = [1//4, 0, 3//4])\nend",
            "std::vector<std::vector<double>> A(3, std::vector<double>(3, 0.0));\nstd::vector<double> b(3, 0.25);\nA[1][0] = 1.0/3; A[2][1] = 2.0/3; b[1] = 0; b[2] *= 3;",
        ],
    );
    all_read_as(
        "implicit 0 0; 1/2 1/2; b 1/2 1/2",
        &[
            "import numpy as np\nt = Tableau(a_lower=(np.array([1/2]),), a_diagonal=np.array([0, 1/2]), b_sol=np.array([1/2, 1/2]))",
        ],
    );
    all_refused(&[
        (
            "import numpy as np\nA = np.array([[1, 0], [1/2, 1/2]])",
            "or an explicit one without its first row",
        ),
        ("gamma = 1/2; a11 = gamma; a21 = 1/2; b1 = 1/2; b2 = 1/2;", "may be its diagonal"),
        ("A = [1/2 0; 1/2 1/2]; bhat = [1 0];", "or the embedded ones"),
        ("a21 = 1/2; a31 = -1/4; c2 = 1/2; c3 = 3/4; b1 = 1/2; b3 = 1/2;", "may be left out"),
    ]);
}

#[test]
fn shu_osher_and_low_storage_forms() {
    all_read_as(
        "explicit 0 0 0; 1 0 0; 1/4 1/4 0; b 1/6 1/6 2/3",
        &[
            "import numpy as np\nalpha = np.array([[1, 0, 0], [3/4, 1/4, 0], [1/3, 0, 2/3]])\nbeta = np.array([[1, 0, 0], [0, 1/4, 0], [0, 0, 2/3]])",
        ],
    );
    // Williamson's method of order 3.
    all_read_as(
        "explicit 0 0 0; 1/3 0 0; -3/16 15/16 0; b 1/6 3/10 8/15",
        &["import numpy as np\nA = np.array([0, -5/9, -153/128])\nB = np.array([1/3, 15/16, 8/15])"],
    );
    // Wray's method.
    all_read_as(
        "explicit 0 0 0; 8/15 0 0; 1/4 5/12 0; b 1/4 0 3/4",
        &["import numpy as np\na = np.array([8/15, 5/12])\nb = np.array([1/4, 0, 3/4])"],
    );
}

#[test]
fn an_error_vector_gives_embedded_weights() {
    all_read_as(
        "explicit 0 0; 1 0; b 1/2 1/2; embedded 1 0",
        &[
            "import numpy as np\nA = np.array([[0, 0], [1, 0]])\nb = np.array([1/2, 1/2])\nb_error = np.array([-1/2, 1/2])",
            "A = [0 0; 1//1 0]\nb = [1//2, 1//2]\nbtilde = [1//2, -1//2]",
        ],
    );
}

#[test]
fn petsc_shares_the_implicit_weights() {
    let arrays = "const PetscReal A[2][2] = {{0, 0}, {1, 0}}, At[2][2] = {{0, 0}, {0.5, 0.5}};";
    let call = "TSARKIMEXRegister(NAME, 2, 2, &At[0][0], NULL, NULL, &A[0][0], NULL, NULL, NULL, NULL, 0, NULL, NULL);";
    let whole = format!("{{\n{arrays}\nPetscCall({});\n}}", call.trim_end_matches(';'));
    all_read_as("implicit 0 0; 1/2 1/2; b 1/2 1/2 | explicit 0 0; 1 0; b 1/2 1/2", &[&whole, arrays]);
    assert_eq!(family(&whole).order(), Some(2));
}

#[test]
fn a_class_inherits_its_weights_and_states_its_order() {
    let text = "class Midpoint:\n    A = [[0, 0], [1/2, 0]]\n    b = [0, 1]\n    order = 2\nclass Late(Midpoint):\n    A = [[0, 0], [1, 0]]\n    order = 1";
    let pick = |name: &str| with(text, |options| options.pick = Some(name.into()));
    let late = pick("Late").unwrap();
    assert_eq!((&*shown(&late.tableau().unwrap()), late.order()), ("explicit 0 0; 1 0; b 0 1", Some(1)));
    assert!(pick("Early").unwrap_err().to_string().contains("1 `Midpoint`, 2 `Late`"));
}

#[test]
fn only_what_was_inferred_is_called_assumed() {
    assert!(family("A = [0 0; 1 0]; b = [1/2 1/2];").assumptions().is_empty());
    assert_eq!(family("A = [0 0; 1 0];").assumptions(), ["the weights are the last row"]);
    assert_eq!(family("A = [[1]]\nb = [0.5, 0.5]").assumptions(), ["the first row of zeros is left out"]);
}

#[test]
fn weights_that_another_file_may_hold_are_not_guessed() {
    all_refused(&[("class Late(Midpoint):\n    A = [[0, 0], [1, 0]]", "may be inherited from `Midpoint`")]);
    all_read_as(
        "explicit 0 0; 1 0; b 1 0",
        &[
            "class Late(object):\n    A = [[0, 0], [1, 0]]",
            "class Late(Midpoint):\n    A = [[0, 0], [1, 0]]\n    b = [1, 0]",
        ],
    );
}

#[test]
fn cases_that_are_scaled_by_the_step_afterwards() {
    let text = "subroutine load(o)\nclass(scheme) :: o\nselect case (o%kind)\n\
        case ('euler')\no%a(:,:) = reshape([0d0, 1d0, 0d0, 0d0], [2,2])\no%b(:) = [1d0, 0d0]\n\
        case ('midpoint')\no%a(:,:) = reshape([0d0, .5d0, 0d0, 0d0], [2,2])\no%b(:) = [0d0, 1d0]\n\
        end select\no%a(:,:) = o%dt(1)*o%a(:,:)\no%b(:) = o%dt(1)*o%b(:)\nend subroutine";
    all_refused(&[(text, "1 `euler`, 2 `midpoint`")]);
    let method = with(text, |options| options.pick = Some("midpoint".into())).unwrap();
    assert_eq!(shown(&method.tableau().unwrap()), "explicit 0 0; 1/2 0; b 0 1");
    assert_eq!(method.assumptions(), ["the step `dt` that scales the arrays is 1"]);
}

#[test]
fn a_sundials_table_may_leave_its_matrix_at_zero() {
    all_read_as(
        "explicit 0; b 1",
        &[
            "ARKodeButcherTable euler(void) {\n  ARKodeButcherTable t = ARKodeButcherTable_Alloc(1, 0);\n  t->b[0] = 1.0;\n  return t;\n}",
        ],
    );
}

//! The names whose meaning is known. A definition in the file comes before all of them.

use super::memory::Type;
use crate::Language::{self, *};
use crate::among;

/// Each modelled operation, then the functions that do it. A method starts with a point.
fn functions(language: Language) -> &'static str {
    match language {
        Matlab => {
            "sqrt: sqrt|pow: power|real: double single sym vpa str2sym full|zeros: zeros|ones: ones|eye: eye|diag: diag|\
            transpose: transpose|reshape: reshape|sum: sum|size: size|length: numel|longest: length|vcat: vertcat|hcat: horzcat|struct: struct"
        }
        Julia => {
            "sqrt: sqrt|inv: inv|real: big float @big rationalize|ratio: Rational|convert: convert map parse|zeros: zeros|ones: ones|\
            unit: zero one|fill: fill|diag: diagm Diagonal|transpose: transpose adjoint|permute: permutedims|reshape: reshape|ravel: vec|sum: sum|\
            size: size|length: length|vcat: vcat|hcat: hcat|copy: copy collect|deepcopy: deepcopy|struct: Dict|ntuple: ntuple|\
            static: SA SA_F64 @SArray @SMatrix @SVector @MArray @MMatrix @MVector sacollect|like: similar|\
            entries: SMatrix MMatrix SVector MVector SArray|typed: Matrix Vector Array"
        }
        Python => {
            "sqrt: sqrt|pow: pow power|real: mpf Decimal S Integer Float sympify N simplify nsimplify .item|ratio: Fraction Rational mpq|\
            array: array tensor .astype|view: asarray|squeeze: squeeze .squeeze|matrix: Matrix ImmutableMatrix matrix mat|\
            copy: copy .copy .clone|deepcopy: deepcopy|list: list tuple|tolist: .tolist|zeros: zeros empty|ones: ones|fill: full|\
            like: zeros_like|eye: eye identity|diag: diag|transpose: transpose .transpose|reshape: reshape .reshape|\
            ravel: ravel .ravel .flatten|sum: sum .sum|length: len|range: range arange|vcat: vstack|join: concatenate hstack append|\
            product: dot matmul .dot|symbols: symbols Symbol|struct: dict"
        }
        C => {
            "sqrt: sqrt sqrtf sqrtl sqrtq PetscSqrtReal PetscSqrtScalar SUNRsqrt|pow: pow powf powl PetscPowReal SUNRpowerI|\
            square: PetscSqr|real: RC RCONST SUN_RCONST PetscRealConstant|room: malloc calloc|zeros: Zero|table: ARKodeButcherTable_Alloc"
        }
        Fortran => {
            "sqrt: sqrt dsqrt|real: real dble float dfloat|transpose: transpose|reshape: reshape|sum: sum|size: shape|\
            length: size|product: matmul"
        }
        Mathematica => {
            "sqrt: Sqrt|pow: Power|real: N SetPrecision Simplify FullSimplify Rationalize|ratio: Rational|fill: ConstantArray|\
            eye: IdentityMatrix|diag: DiagonalMatrix|transpose: Transpose|reshape: Partition|ravel: Flatten|static: Normal|\
            last: Last|length: Length|join: Join"
        }
    }
}

pub(super) fn is_module(path: &str) -> bool {
    let modules = "numpy np snp jax jnp torch sympy sp math mpmath mp fractions decimal copy operator scipy matplotlib plt \
        std Eigen Base LinearAlgebra StaticArrays";
    among(path.split('.').next().unwrap_or(path), modules)
}

/// The operation of a function, given bare or with its module.
pub(super) fn builtin(language: Language, path: &str) -> Option<&'static str> {
    let name = match path.rsplit_once('.') {
        Some((module, name))
            if (is_module(module) && (language == C || !module.replace("jax.", "").contains('.')))
                || eigen_shape(module).is_some() =>
        {
            name
        }
        _ => path,
    };
    let lines = functions(language).split('|').filter_map(|line| line.split_once(':'));
    lines.into_iter().find_map(|(operation, names)| among(name, names).then_some(operation))
}

/// Whether a function can change any variable.
pub(super) fn is_almighty(language: Language, name: &str) -> bool {
    let names = match language {
        Matlab => "eval evalin evalc assignin load run source clear clearvars",
        Julia => "eval include @eval include_string setglobal!",
        Python => "eval exec globals locals vars setattr",
        C | Fortran => "include",
        Mathematica => "Get ToExpression",
    };
    among(name, names)
}

/// Whether a function of Mathematica's assigns to its argument.
pub(crate) fn is_assignment(name: &str) -> bool {
    ["To", "By", "From", "Set", "SetDelayed", "Unset", "crement", "Clear"]
        .iter()
        .any(|end| name.ends_with(end))
}

/// Whether a function of the language or of its usual libraries leaves so many arguments as they are.
pub(super) fn is_pure(language: Language, name: &str, arguments: usize) -> bool {
    let numeric =
        "abs fabs sqrt exp log sin cos tan acos atan cbrt floor ceil round nint float int real dble";
    match language {
        C | Fortran => {
            let any = "printf fprintf PetscPrintf sizeof free assert size shape trim mod min max maxval minval sum matmul dot_product pow";
            among(name, any) || (arguments < 2 && among(name, numeric))
        }
        _ => {
            let any = "print println printf fprintf display disp show pprint repr str format @show @info @assert @test @printf \
                Print MatrixForm TableForm plot figure clc tic toc drawnow colorbar legend isinstance allclose isclose array_equal \
                assert_allclose zip enumerate reversed sorted type size shape len length tril triu kron solve inv det norm eig \
                eigvals array asarray copy reshape zeros_like ones_like tolist astype index keys values items get write \
                save savez savetxt subs evalf error warn ValueError RuntimeError";
            // NumPy takes a further argument as the place for the result.
            let two = "dot matmul outer pow power diag sum min max all any trace mean cumsum ravel flatten transpose";
            among(name, any) || (arguments < 3 && among(name, two)) || (arguments < 2 && among(name, numeric))
        }
    }
}

/// Whether a function of Python's usual libraries leaves its first argument as it is. All do but a few.
pub(super) fn spares_first(path: &str) -> bool {
    let (module, name) = (path.split('.').next().unwrap_or(path), path.rsplit('.').next().unwrap_or(path));
    let writers = "fill_diagonal copyto put putmask place put_along_axis shuffle at nan_to_num nditer";
    among(module, "numpy np jax jnp sympy sp math mpmath mp scipy matplotlib plt")
        && !among(name, writers)
        && !["ndarray", "Matrix.", "blas", "lapack"].iter().any(|part| path.contains(part))
}

/// The arguments of the functions with which libraries take a tableau.
pub(super) fn signature(name: &str) -> Option<&'static str> {
    Some(match name {
        "TSRKRegister" | "TSDIRKRegister" => "name order s A b c b_embedded",
        "TSARKIMEXRegister" => {
            "name order s A_implicit b_implicit c_implicit A_explicit b_explicit c_explicit b_implicit_embedded b_explicit_embedded"
        }
        "ARKodeButcherTable_Create" => "s order embedded_order c A b b_embedded",
        "ExplicitRKTableau" | "ImplicitRKTableau" => "A c b order",
        "ESDIRKIMEXTableau" => {
            "A_implicit b_implicit A_explicit b_explicit c btilde_implicit_error btilde_explicit_error _ order"
        }
        _ => return None,
    })
}

const REAL: &str = "double float real doubleprecision PetscReal PetscScalar realtype sunrealtype real_t Real Scalar __float128 \
    single float_ complex128 float32 float64 float128 longdouble Float32 Float64 BigFloat Rational";

/// Types whose range is too small to be ignored.
pub(super) const NARROW: &str = "char short bool _Bool int8_t uint8_t int16_t uint16_t";

/// The type that the words of a declaration give to a number.
pub(crate) fn number_type(words: &str) -> Option<Type> {
    let has = |names: &str| words.split(' ').any(|word| among(word, names));
    let is_sized = |start: &str| words.split(' ').any(|word| word.starts_with(start) && word.ends_with("_t"));
    let integers = "int long signed integer enum ptrdiff_t ssize_t PetscInt sunindextype Index int32 int64 Int Int32 Int64 Int128";
    match () {
        () if has(REAL) => Some(Type::Real),
        () if has("unsigned size_t") || is_sized("uint") => Some(Type::Unsigned),
        () => (has(integers) || is_sized("int")).then_some(Type::Integer),
    }
}

/// The sides of a type such as `Matrix3d` or `VectorXd`, with 0 for one that is set later.
pub(super) fn eigen_shape(word: &str) -> Option<Vec<usize>> {
    let (rank, rest) = word
        .strip_prefix("Matrix")
        .map(|rest| (2, rest))
        .or(word.strip_prefix("Vector").map(|rest| (1, rest)))?;
    among(&format!("-{rest}"), "- -Xd -2d -3d -4d -Xf -2f -3f -4f")
        .then(|| vec![rest.trim_end_matches(['d', 'f']).parse().unwrap_or(0); rank])
}

/// The constants that codes keep in a file of their own.
pub(super) fn numeral(name: &str) -> Option<&'static str> {
    let names = ["zero", "one", "two", "three", "four", "half", "third"].into_iter();
    names
        .zip(["0", "1", "2", "3", "4", "1/2", "1/3"])
        .find_map(|(known, value)| name.eq_ignore_ascii_case(known).then_some(value))
}

//! The functions that tableaux are written with. Any other function has no known value.

use super::Language::*;
use super::machine::Machine;
use super::node::{Form, Node};
use super::value::{Array, Scalar, Value, cell};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::{Expr, Kind};
use crate::family::draft::too_many_stages;

/// Each line is a function and its other names, in lower case.
const FUNCTIONS: &str = "\
    -
    +
    sqrt sqrtf sqrtl sqrtq dsqrt petscsqrtreal petscsqrtscalar sunrsqrt
    pow powf powl power
    cast float double single dble real float32 float64 float128 longdouble big bigfloat t t1 t2 ft rconst sun_rconst \
         petscrealconstant petscreal sunrealtype realtype real_t real_wp scalar dfloat static_cast sym vpa mpf mpq decimal s n \
         sympify nsimplify simplify fullsimplify rationalize setprecision integer symbol str2sym
    inv
    convert parse
    fraction rational frac fr f r q rat
    array asarray matrix mat tensor vector sarray smatrix svector mmatrix mvector immutablematrix astype
    copy deepcopy clone collect list tuple tolist full normal
    flatten ravel vec
    zeros zero empty zeros_like similar calloc malloc
    ones one
    eye identity identitymatrix
    constantarray fill
    transpose permutedims adjoint
    reshape partition
    sum total
    diag diagm diagonal diagonalmatrix
    size len length numel
    shape
    range arange
    last
    vcat vertcat vstack
    hcat horzcat
    append concatenate hstack join
    symbols";

fn known(name: &str) -> Option<&'static str> {
    let name = name.rsplit('.').next()?.to_lowercase();
    FUNCTIONS
        .lines()
        .find(|line| line.split_whitespace().any(|known| known == name))?
        .split_whitespace()
        .next()
}

impl Machine<'_> {
    pub(super) fn call(&mut self, name: &str, arguments: &[Node], span: Span) -> Result<Value> {
        match self.variable(name) {
            Some(Ok(Value::Array(array))) => return self.index(&array, arguments, span),
            Some(Err(error)) => return Err(error),
            _ => {}
        }
        let is_own = self.functions.contains_key(name);
        let Some(function) = known(name).filter(|_| !is_own && self.variable(name).is_none()) else {
            let hint = "write its value with + - * / ^ and sqrt, or as a long decimal";
            let refusal = || {
                Error::at(span, format!("the value of {} is not known", quoted(&format!("{name}(…)"))))
                    .with_hint(hint)
            };
            return self.record(arguments).ok_or_else(refusal);
        };
        let receiver = name.rsplit_once('.').and_then(|(owner, _)| self.variable(owner));
        let is_type = |node: &&Node| matches!(&node.form, Form::Name(name) if self.variable(name).is_none() && (known(name) == Some("cast") || ["undef", "Rational", "object"].contains(&&**name)) && name.len() > 1 || name == "T");
        let given = arguments.iter().filter(|node| !matches!(node.form, Form::Pair(..)) && !is_type(node));
        let given: Vec<&Node> = given.take(if function == "cast" { 1 } else { usize::MAX }).collect();
        let values: Result<Vec<Value>> =
            receiver.into_iter().chain(given.into_iter().map(|node| self.value(node))).collect();
        let has_type = arguments.len() > 1
            || name.ends_with("astype")
            || !["array", "asarray"].iter().any(|plain| name.ends_with(plain));
        match (function, values) {
            ("zeros", Err(_)) => Ok(Value::Array(Array { open: true, ..Array::default() })),
            ("zeros", Ok(values)) if name.ends_with("like") || name == "similar" => Ok(Value::Array(Array {
                integer: false,
                ..only(values, span)?.array(span)?.map(|_| Ok(Scalar::whole(0, false, span)))
            })),
            ("zeros" | "ones", Ok(values)) if values.is_empty() => {
                Ok(Value::Scalar(Scalar::whole((function == "ones").into(), false, span)))
            }
            ("array", Ok(values))
                if arguments
                    .first()
                    .is_some_and(|first| matches!(&first.form, Form::Name(name) if name == "undef")) =>
            {
                self.apply("zeros", values, &[], span)
            }
            // NumPy's `full(shape, value)`; MATLAB's `full(A)` is a copy.
            ("copy", Ok(mut values)) if name.ends_with("full") && values.len() == 2 => {
                values.reverse();
                let integer = arguments.len() == 2 && values[0].clone().scalar(span)?.integer;
                let array = self.apply("constantarray", values, &[], span)?.array(span)?;
                Ok(Value::Array(Array { integer, ..array }))
            }
            // NumPy takes the type of an array from its entries.
            ("array", Ok(values)) if !has_type => {
                let array = only(values, span)?.array(span)?.map(Ok);
                Ok(Value::Array(Array {
                    list: false,
                    integer: array.contents().iter().flatten().all(|scalar| scalar.integer),
                    ..array
                }))
            }
            ("array", Ok(values)) if values.len() > 1 && name.contains("SMatrix") => {
                let side = Value::Scalar(Scalar::whole(values.len().isqrt() as i64, true, span));
                let entries = self.apply("array", values, &[], span)?;
                self.apply("reshape", vec![entries, side.clone(), side], &[], span)
            }
            (_, values) => self.apply(function, values?, arguments, span),
        }
    }

    /// The whole numbers of a keyword argument.
    fn keyword(&mut self, arguments: &[Node], keys: &[&str]) -> Result<Option<Vec<i64>>> {
        let value = arguments.iter().find_map(|node| {
            if let Form::Pair(key, value) = &node.form {
                keys.contains(&&**key).then_some(value)
            } else {
                None
            }
        });
        value.map(|value| self.positions(value, None)).transpose()
    }

    pub(super) fn apply(
        &mut self,
        function: &str,
        mut values: Vec<Value>,
        arguments: &[Node],
        span: Span,
    ) -> Result<Value> {
        let refusal = || Error::at(span, "these arguments are not understood");
        let whole = |value: i64| Value::Scalar(Scalar::whole(value, true, span));
        let mapped = |value: Value, convert: &dyn Fn(Scalar) -> Result<Scalar>| match value {
            Value::Array(array) => Ok(Value::Array(Array {
                list: false,
                integer: array.integer && function == "-",
                ..array.map(convert)
            })),
            other => convert(other.scalar(span)?).map(Value::Scalar),
        };
        let real = |scalar: Scalar| Ok(Scalar { integer: false, ..scalar });
        let sizes = wholes(
            values
                .get(usize::from(!matches!(function, "zeros" | "ones" | "eye" | "range"))..)
                .unwrap_or_default(),
        );
        match (function, values.len()) {
            ("+", 1) => only(values, span),
            ("-", 1) => mapped(only(values, span)?, &|x| {
                Ok(Scalar {
                    whole: x.whole.and_then(i64::checked_neg),
                    expr: Expr::new(Kind::Negate(x.expr), span)?,
                    ..x
                })
            }),
            ("sqrt", 1) => {
                mapped(only(values, span)?, &|x| Expr::new(Kind::Root(x.expr), span).map(Scalar::real))
            }
            ("cast" | "convert" | "fraction" | "array", 1) => mapped(only(values, span)?, &real),
            ("inv", 1) => {
                let divisor = only(values, span)?.scalar(span)?;
                self.arithmetic("/", Scalar::whole(1, false, span), divisor, span).map(Value::Scalar)
            }
            ("pow" | "fraction", 2) => {
                let (left, right) = (mapped(values.remove(0), &real)?, values.remove(0));
                self.combine(if function == "pow" { ".^" } else { "./" }, left, right, span)
            }
            ("array", _) if self.language == Julia => Ok(Value::Array(Array::flat(
                values.into_iter().map(|value| cell(value.scalar(span))).collect(),
            ))),
            ("symbols", 1) if let Value::Text(names) = &values[0] => {
                let name = |name: &str| cell(Value::Text(name.to_owned()).scalar(span));
                let names = Value::Array(Array::flat(
                    names.split([' ', ',']).filter(|name| !name.is_empty()).map(name).collect(),
                ));
                Ok(names.clone().scalar(span).map_or(names, Value::Scalar))
            }
            ("zeros" | "ones" | "eye" | "constantarray", 1..) => {
                let mut array = Array::default();
                match sizes.as_deref() {
                    Some(&[n]) if self.language == Matlab || function == "eye" => {
                        array.grow(size(n, span)?, size(n, span)?, span)?
                    }
                    Some(&[n]) => array = Array::flat(Vec::new()).grown(size(n, span)?, span)?,
                    Some(&[rows, columns]) => array.grow(size(rows, span)?, size(columns, span)?, span)?,
                    _ if function == "zeros" => array.open = true,
                    _ => return Err(refusal()),
                }
                let width = array.width().max(1);
                let one = if function == "constantarray" {
                    values.remove(0).scalar(span)?
                } else {
                    Scalar::whole(1, false, span)
                };
                let is_filled =
                    |k: usize| function != "zeros" && (function != "eye" || k / width == k % width);
                array.fill(
                    (0..).map(|k| Ok(if is_filled(k) { one.clone() } else { Scalar::whole(0, false, span) })),
                );
                Ok(Value::Array(array))
            }
            ("range", 1..=3) => {
                let bounds = sizes.ok_or_else(refusal)?;
                let bound = |value: i64| {
                    Node::new(Form::Number(Expr::number(value.into(), span), true), span).map(Box::new)
                };
                let (start, stop) = if bounds.len() == 1 {
                    (0, bounds[0])
                } else {
                    (*bounds.first().ok_or_else(refusal)?, bounds[1])
                };
                let step = bounds.get(2).map(|&step| bound(step)).transpose()?;
                let range = Form::Range {
                    start: Some(bound(start)?),
                    stop: Some(bound(stop)?),
                    step,
                    inclusive: false,
                };
                if self.language == Python { self.value(&Node::new(range, span)?) } else { Err(refusal()) }
            }
            ("vcat" | "hcat" | "append", 1..) => {
                let mut arrays: Vec<Array> =
                    values.into_iter().map(|value| value.array(span)).collect::<Result<_>>()?;
                match function {
                    "append" if arrays.iter().all(|array| array.flat || arrays.len() == 1) => {
                        Ok(Value::Array(Array::flat(
                            arrays.iter().flat_map(|array| array.map(Ok).cells()).collect(),
                        )))
                    }
                    "append" => Err(refusal()),
                    "vcat" => self
                        .concatenated(arrays.drain(..).map(|array| vec![array]).collect(), span)
                        .map(Value::Array),
                    _ => self.concatenated(vec![arrays], span).map(Value::Array),
                }
            }
            (_, 1..) if matches!(values[0], Value::Array(_)) => {
                let array = values.remove(0).array(span)?;
                let sizes = sizes.filter(|sizes| !sizes.is_empty() || values.is_empty());
                Ok(Value::Array(match (function, sizes.as_deref()) {
                    ("copy", Some([])) if array.list && !array.flat => array,
                    ("copy", Some([])) => array.map(Ok),
                    ("flatten", Some([])) => Array::flat(
                        if self.language == Julia { array.transposed() } else { array }.map(Ok).cells(),
                    ),
                    ("transpose", Some([])) if array.flat && self.language != Julia => array,
                    ("transpose", Some([])) if array.flat => Array::of(array.rows),
                    ("transpose", Some([])) if array.is_rectangular() => array.transposed(),
                    ("last", Some([])) if !array.flat && self.language == Mathematica => {
                        Array::flat(array.rows.last().cloned().ok_or_else(refusal)?)
                    }
                    ("size" | "shape", _)
                        if self.language != Mathematica || array.flat || array.is_rectangular() =>
                    {
                        let sides = if array.flat {
                            vec![array.len()]
                        } else {
                            vec![array.rows.len(), array.width()]
                        };
                        return match (sizes.as_deref(), self.language) {
                            (Some(&[k @ (1 | 2)]), _) => {
                                Ok(whole(sides.get(k as usize - 1).map_or(1, |&side| side as i64)))
                            }
                            (Some([]), _) if function == "shape" => Ok(Value::Array(Array::flat(
                                sides
                                    .iter()
                                    .map(|&side| cell(Ok(Scalar::whole(side as i64, true, span))))
                                    .collect(),
                            ))),
                            (Some([]), _)
                                if array.is_vector()
                                    && !(self.language == Matlab && arguments.is_empty()) =>
                            {
                                Ok(whole(array.len() as i64))
                            }
                            (Some([]), Python | Mathematica) if !arguments.is_empty() => {
                                Ok(whole(array.rows.len() as i64))
                            }
                            _ => Err(refusal()),
                        };
                    }
                    ("diag", Some([])) if array.is_vector() => {
                        let mut square = Array::default();
                        square.grow(array.len(), array.len(), span)?;
                        square
                            .rows
                            .iter_mut()
                            .enumerate()
                            .zip(array.contents())
                            .for_each(|((i, row), entry)| row[i] = cell(entry));
                        square
                    }
                    ("sum", Some(given)) => {
                        let axis = self
                            .keyword(arguments, &["axis", "dims", "dim"])?
                            .unwrap_or_else(|| given.to_vec());
                        if array.flat || axis != [if self.language == Python { 1 } else { 2 }] {
                            return Err(refusal());
                        }
                        let mut sum = |row: &Vec<_>| {
                            let mut terms = Array::flat(row.clone())
                                .contents()
                                .into_iter()
                                .filter(|term| !term.as_ref().is_ok_and(|term| term.expr.is_zero()));
                            let first = terms.next().unwrap_or(Ok(Scalar::whole(0, false, span)));
                            cell(terms.fold(first, |sum, term| self.arithmetic("+", sum?, term?, span)))
                        };
                        let sums = Array::flat(array.rows.iter().map(&mut sum).collect());
                        if self.language == Matlab { sums.transposed() } else { sums }
                    }
                    ("reshape", _) => self.reshaped(&array, sizes, arguments, span)?,
                    _ => return Err(refusal()),
                }))
            }
            _ => Err(refusal()),
        }
    }

    fn reshaped(
        &mut self,
        array: &Array,
        sizes: Option<Vec<i64>>,
        arguments: &[Node],
        span: Span,
    ) -> Result<Array> {
        let is_fortran_order = |node: &Node| matches!(&node.form, Form::Pair(_, value) if matches!(&value.form, Form::Text(order) if order == "F"));
        let by_columns = match self.language {
            Python => arguments.iter().any(is_fortran_order),
            Fortran => self.keyword(arguments, &["order"])?.is_none_or(|order| order != [2, 1]),
            language => language != Mathematica,
        };
        let cells = if by_columns && self.language != Python { array.transposed() } else { array.clone() }
            .map(Ok)
            .cells();
        let total = cells.len() as i64;
        let (rows, columns) = match (self.keyword(arguments, &["shape"])?.or(sizes).as_deref(), self.language)
        {
            (Some(&[columns]), Mathematica) | (Some(&[-1, columns]), _) if columns > 0 => {
                (total / columns, columns)
            }
            (Some(&[rows, -1]), _) if rows > 0 => (rows, total / rows),
            (Some(&[rows, columns]), _) => (rows, columns),
            (Some(&[_]), _) => return Ok(Array::flat(cells)),
            _ => return Err(Error::at(span, "the shape that this asks for is not known")),
        };
        if rows < 1 || columns < 1 || rows.checked_mul(columns) != Some(total) {
            return Err(Error::at(
                span,
                format!("{total} entries do not make {rows} rows and {columns} columns"),
            ));
        }
        let chunks = Array::of(
            cells.chunks(if by_columns { rows } else { columns } as usize).map(<[_]>::to_vec).collect(),
        );
        Ok(if by_columns { chunks.transposed() } else { chunks })
    }
}

impl Array {
    fn grown(mut self, length: usize, span: Span) -> Result<Self> {
        self.grow(1, length, span).map(|()| self)
    }
}

fn only(mut values: Vec<Value>, span: Span) -> Result<Value> {
    values.pop().filter(|_| values.is_empty()).ok_or_else(|| Error::at(span, "this takes one argument"))
}

fn size(value: i64, span: Span) -> Result<usize> {
    usize::try_from(value).map_err(|_| too_many_stages(span))
}

/// Sizes given one by one or as a list.
fn wholes(values: &[Value]) -> Option<Vec<i64>> {
    let scalars = values
        .iter()
        .filter(|value| !matches!(value, Value::Text(_)))
        .map(|value| value.clone().array(Span::NONE).ok())
        .collect::<Option<Vec<_>>>()?;
    scalars.iter().flat_map(Array::contents).map(|scalar| scalar.ok()?.whole).collect()
}

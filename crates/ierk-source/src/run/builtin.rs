//! The operations of `vocabulary`. An argument or keyword that is not modelled makes the result unknown.

use super::arithmetic::real;
use super::call::Argument;
use super::index::counted;
use super::memory::{Array, Flavour, Number, Record, Type, Value};
use super::vocabulary::{self, number_type};
use super::{Machine, not_known, unmodelled};
use crate::Language::*;
use crate::syntax::{Node, Op};
use crate::{Word, among};
use ierk_family::error::{Error, Result, Span, quoted};
use ierk_family::expr::Expr;

struct Call<'a, 'n> {
    operation: &'n str,
    path: &'n str,
    values: Vec<Value<'a>>,
    keywords: Vec<(Word, Value<'a>)>,
    /// The type that was asked for.
    kind: Option<Type>,
    span: Span,
}

impl<'a> Call<'a, '_> {
    fn keyword(&mut self, keys: &str) -> Option<Value<'a>> {
        self.keywords.iter().position(|(key, _)| among(key, keys)).map(|at| self.keywords.remove(at).1)
    }

    /// An option, given by a keyword or as the argument at `position`.
    fn option(&mut self, keys: &str, position: usize) -> Option<Value<'a>> {
        self.keyword(keys)
            .or_else(|| (self.values.len() == position + 1).then(|| self.values.remove(position)))
    }

    fn refusal(&self) -> Error {
        let unknown = self.values.iter().find_map(|value| value.clone().known().err());
        unknown.unwrap_or_else(|| {
            unmodelled(
                self.span,
                format!("{} with these arguments", quoted(self.path.trim_start_matches(['.', '?']))),
            )
        })
    }
}

impl<'a> Machine<'a> {
    /// A type by its name. `T`, `T2`, `FT` and the like are by custom floating-point types that the caller chooses.
    pub(super) fn type_named(&self, path: &str) -> Option<Type> {
        let path = path.split('{').next().unwrap_or(path).trim_start_matches('?');
        let name =
            path.rsplit_once('.').filter(|_| vocabulary::is_module(path)).map_or(path, |(_, name)| name);
        let is_generic = matches!(self.language, Julia | C) && among(name, "T T1 T2 FT RT T_time tType");
        let is_own =
            matches!((self.language, name), (Julia, "BigInt") | (Python, "object" | "complex" | "dtype"));
        number_type(name)
            .or((is_generic || is_own).then_some(Type::Real))
            .filter(|_| !matches!(self.language, Matlab | Fortran | Mathematica))
    }

    /// Julia's `SMatrix{2, 2}` and `T[1, 2]`.
    pub(super) fn parametrised(&mut self, name: &str, items: Vec<Value<'a>>, node: &'a Node) -> Value<'a> {
        let spelled = |item: &Value| match item {
            Value::Number(Number { whole: Some(whole), .. }) => whole.to_string(),
            Value::Outside(name, _) if name.len() < 50 => name.replace(',', ";"),
            _ => "?".into(),
        };
        if &*node.word == "{" {
            return Value::Outside(
                format!("{name}{{{}", items.iter().take(4).map(spelled).collect::<Vec<_>>().join(",")).into(),
                node.span,
            );
        }
        let list = self.list(items, Flavour::Dense, node.span);
        if among(name, "SA SA_F64") {
            return list;
        }
        let typed = self.type_named(name).ok_or_else(|| not_known(node.span, name));
        typed
            .and_then(|kind| self.typed(&list, Some(kind), node.span))
            .unwrap_or_else(|error| self.unknown(error, &[list]))
    }

    /// A new array or number with these entries, of a given type or of their own.
    pub(super) fn typed(&mut self, value: &Value<'a>, kind: Option<Type>, span: Span) -> Result<Value<'a>> {
        let value = match value {
            Value::Text(text) => Value::Number(real(Expr::parse(text, |_, _| span)?)),
            _ => value.clone(),
        };
        self.mapped(&value, span, |machine, number| {
            let place = machine.cell(Value::Number(number), kind, span);
            machine.number(&machine.at(place), span)
        })
    }

    /// Sizes, given one by one or as a list.
    pub(super) fn sizes(&mut self, values: &[Value<'a>], span: Span) -> Result<Vec<usize>> {
        let sizes = self.wholes(values, span)?.into_iter().map(usize::try_from);
        sizes.collect::<std::result::Result<_, _>>().map_err(|_| unmodelled(span, "a negative size"))
    }

    fn wholes(&mut self, values: &[Value<'a>], span: Span) -> Result<Vec<i64>> {
        let grids = values.iter().map(|value| self.grid(value, span)).collect::<Result<Vec<_>>>()?;
        grids.iter().flat_map(|grid| &grid.cells).map(|&place| self.integer(&self.at(place), span)).collect()
    }

    /// `None` if no such function is known.
    pub(super) fn builtin(
        &mut self,
        path: &str,
        given: &[Argument<'a>],
        span: Span,
    ) -> Option<Result<Value<'a>>> {
        let (name, parameters) = path.split_once('{').unwrap_or((path, ""));
        let starred = format!("{}.{name}", self.star);
        let path = if self.star.is_empty() || name.contains(['.', '?']) { name } else { &starred };
        let operation = vocabulary::builtin(self.language, path).or(self.type_named(path).map(|_| "real"))?;
        let (keywords, values): (Vec<_>, Vec<_>) =
            given.iter().cloned().partition(|(node, _)| node.op == Op::Keyword);
        let keywords = keywords.into_iter().map(|(node, value)| (node.word.clone(), value)).collect();
        let mut call = Call {
            operation,
            path,
            values: values.into_iter().map(|(_, value)| value).collect(),
            keywords,
            kind: self.type_named(path),
            span,
        };
        if operation != "struct" {
            self.take_type(&mut call, parameters);
        }
        if among(operation, "array zeros ones") && self.language == Python {
            self.turned |= call.keyword("order").is_some();
        }
        let is_algebra = among(path.split('.').next().unwrap_or(path), "sympy sp mpmath mp");
        let result = match operation {
            "zeros" | "ones" | "eye" | "diag"
                if is_algebra && !(operation == "eye" || (operation != "diag" && call.values.len() == 2)) =>
            {
                Err(call.refusal())
            }
            "zeros" | "ones" | "eye" | "fill" | "like" | "diag" | "typed" | "entries" => {
                self.made(&mut call, parameters)
            }
            "reshape" | "ravel" | "squeeze" => self.reshaped(&mut call),
            "sum" | "size" | "length" | "longest" => self.measured(&mut call),
            _ => self.apply(&mut call),
        };
        if let Ok(Value::Array(id)) = result
            && (is_algebra || operation == "matrix" || self.language == C)
            && self.arrays[id].flavour == Flavour::Dense
        {
            self.arrays[id].flavour = Flavour::Matrix;
        }
        // JAX's `+=` makes a new array.
        let result = result.map(|value| {
            if path.starts_with("jax") || path.starts_with("jnp") {
                self.doubtful_copy(value, true)
            } else {
                value
            }
        });
        Some(
            call.keywords.first().map_or(result, |(key, _)| {
                Err(unmodelled(span, format!("the argument {} here", quoted(key))))
            }),
        )
    }

    fn take_type(&self, call: &mut Call<'a, '_>, parameters: &str) {
        let kind = |value: &Value| match value {
            Value::Outside(name, _) => self.type_named(name),
            Value::Text(name)
                if self.language == Python && among(call.operation, "array view zeros ones") =>
            {
                number_type(if &**name == "d" { "double" } else { name })
            }
            _ => None,
        };
        let keyword =
            call.keywords.iter().position(|(key, value)| &**key == "dtype" && kind(value).is_some());
        let position = call
            .values
            .iter()
            .position(|value| kind(value).is_some())
            .filter(|&at| (at == 0) == (self.language == Julia));
        let given = keyword
            .map(|at| call.keywords.remove(at).1)
            .or_else(|| position.map(|at| call.values.remove(at)));
        call.kind = given
            .and_then(|value| kind(&value))
            .or(call.kind)
            .or_else(|| parameters.split(',').find_map(|name| self.type_named(name)));
        call.keywords.retain(|(key, _)| !among(key, "device requires_grad kind real positive"));
    }

    fn apply(&mut self, call: &mut Call<'a, '_>) -> Result<Value<'a>> {
        let (span, language, kind, values) = (call.span, self.language, call.kind, call.values.clone());
        let fraction = |machine: &mut Self, value: &Value<'a>| machine.typed(value, Some(Type::Real), span);
        let is_dense = matches!(values.first(), Some(Value::Array(id)) if !self.arrays[*id].is_list());
        Ok(match (call.operation, &values[..]) {
            ("sqrt", [x]) => self.root(x, span)?,
            ("square", [x]) => self.combine("*", x, x, span)?,
            ("inv", [x @ Value::Number(_)]) => {
                self.combine("/", &Value::whole(1, Type::Real, span), x, span)?
            }
            ("pow" | "ratio", [x, y]) => {
                let x = fraction(self, x)?;
                self.combine(if call.operation == "pow" { ".**" } else { "./" }, &x, y, span)?
            }
            ("unit", []) if kind.is_some() => {
                Value::whole(call.path.ends_with("one").into(), kind.unwrap_or(Type::Real), span)
            }
            ("view", [x]) if is_dense && kind.is_none() && call.path.starts_with('n') => x.clone(),
            // A conversion gives the array itself if it has the type already, and precisions are not told apart.
            ("view" | "convert" | "real", [x @ Value::Array(id)])
                if is_dense
                    && (language == Python
                        || (language == Julia && among(call.path, "convert float real")))
                    && kind.is_none_or(|kind| self.arrays[*id].kind.is_none_or(|own| own == kind))
                    && (call.operation == "view"
                        || self.arrays[*id].kind != Some(Type::Integer)
                        || kind.is_some()) =>
            {
                self.doubtful_copy(x.clone(), true)
            }
            ("real", [Value::Text(_)]) if language == Matlab && !among(call.path, "sym vpa str2sym") => {
                return Err(call.refusal());
            }
            ("real" | "ratio", [x]) => self.typed(x, kind.or(Some(Type::Real)), span)?,
            // The second argument is a kind or a precision.
            ("real", [x, _]) if language == Fortran || among(call.path, "N SetPrecision vpa") => {
                fraction(self, x)?
            }
            ("convert", [x]) if kind.is_some() => self.typed(x, kind, span)?,
            ("array" | "view", [x @ (Value::Array(_) | Value::Unknown(_))]) => self.typed(x, kind, span)?,
            ("matrix", [x]) => {
                let grid = self.grid(x, span)?;
                let shape = if let [length] = grid.shape[..] {
                    if call.path.ends_with("Matrix") { vec![length, 1] } else { vec![1, length] }
                } else {
                    grid.shape
                };
                let kind = kind.or(call.path.ends_with("Matrix").then_some(Type::Real));
                let copy = self.view(Array { shape, flavour: Flavour::Dense, ..grid });
                self.typed(&copy, kind, span)?
            }
            ("static", [x]) => self.copied(x.clone(), 0),
            ("static", [Value::Outside(name, _), x])
                if name.starts_with("SMatrix") && self.grid(x, span)?.shape.len() == 2 =>
            {
                self.copied(x.clone(), 0)
            }
            ("deepcopy", [x @ (Value::Array(_) | Value::Number(_))]) if !self.has_twins(x) => {
                self.copied(x.clone(), 0)
            }
            ("copy", [x]) if call.path.starts_with('n') => self.typed(x, None, span)?,
            ("copy", [Value::Array(id)]) => {
                let Array { cells, shape, flavour, .. } = self.intact(*id, span)?.clone();
                self.array(self.contents(&cells), &shape, flavour, span)
            }
            ("list" | "tolist", [x]) => {
                let mut members = self.members(x, span)?;
                for member in members
                    .iter_mut()
                    .filter(|member| call.operation == "tolist" && matches!(member, Value::Array(_)))
                {
                    *member = self.members(member, span).map(|row| self.list(row, Flavour::List, span))?;
                }
                self.list(
                    members,
                    if call.path.ends_with("tuple") { Flavour::Tuple } else { Flavour::List },
                    span,
                )
            }
            ("transpose", [x]) => self.transposed(x, span)?,
            ("permute", [x]) => self.transposed(x, span).map(|view| self.copied(view, 0))?,
            ("product", [x, y]) => self.combine("@", x, y, span)?,
            ("last", [x]) => self.members(x, span)?.pop().ok_or_else(|| call.refusal())?,

            ("range", [_] | [_, _] | [_, _, _])
                if kind.is_none() && values.iter().all(|x| x.kind() == Type::Integer) =>
            {
                let bounds =
                    [&[0][..usize::from(values.len() == 1)], &self.wholes(&values, span)?, &[1]].concat();
                let flavour = if call.path.ends_with("arange") { Flavour::Dense } else { Flavour::Tuple };
                self.integers(counted(bounds[0], bounds[1], bounds[2], span)?, flavour, span)
            }
            ("ntuple", [Value::Function(function, home), count]) => {
                let counts = counted(1, self.integer(count, span)? + 1, 1, span)?.into_iter();
                let arguments = counts.map(|k| vec![(*function, Value::whole(k, Type::Integer, span))]);
                let values = arguments.map(|given| self.invoke(function, *home, given, span)).collect();
                self.list(values, Flavour::Tuple, span)
            }
            ("vcat", _) if language != Python || values.len() == 1 => {
                let rows = if language == Python { self.members(&values[0], span)? } else { values };
                self.joined(&rows.into_iter().map(|row| vec![row]).collect::<Vec<_>>(), span)?
            }
            ("hcat", _) => self.joined(&[values], span)?,
            ("join", _)
                if values.len() == if call.path.ends_with("append") { 2 } else { 1 }
                    || language == Mathematica =>
            {
                let parts = if values.len() == 1 && language == Python {
                    self.members(&values[0], span)?
                } else {
                    values
                };
                let grids = parts.iter().map(|part| self.grid(part, span)).collect::<Result<Vec<_>>>()?;
                let places: Vec<_> = grids.iter().flat_map(|grid| grid.cells.clone()).take(1 << 20).collect();
                self.size(&[places.len()], span).and(
                    grids.iter().all(|grid| grid.shape.len() < 2).then_some(()).ok_or_else(|| call.refusal()),
                )?;
                self.list(self.contents(&places), Flavour::Dense, span)
            }
            ("symbols", [Value::Text(names)]) if !names.contains(':') => {
                let mut symbols: Vec<Value> = names
                    .split([' ', ','])
                    .filter(|name| !name.is_empty())
                    .map(|name| Value::Outside(format!("?{name}").into(), span))
                    .collect();
                if symbols.len() == 1 { symbols.remove(0) } else { self.list(symbols, Flavour::Tuple, span) }
            }
            ("room", _) => self.view(Array { open: true, flavour: Flavour::Raw, ..Array::default() }),
            ("struct" | "table", _) => {
                let mut fields = std::mem::take(&mut call.keywords);
                for pair in values.chunks(2) {
                    match pair {
                        [Value::Text(key), value] if language == Matlab => {
                            fields.push((key.clone(), value.clone()))
                        }
                        [stages, _] if call.operation == "table" => {
                            for (name, rank) in [("A", 2), ("b", 1), ("c", 1), ("d", 1)] {
                                let shape = self.sizes(&vec![stages.clone(); rank], span)?;
                                let zeros =
                                    vec![Value::whole(0, Type::Real, Span::NONE); self.size(&shape, span)?];
                                fields.push((name.into(), self.array(zeros, &shape, Flavour::Raw, span)));
                            }
                        }
                        _ => return Err(call.refusal()),
                    }
                }
                let fields = fields
                    .into_iter()
                    .map(|(key, value)| (key, self.cell(value, (language == C).then_some(Type::Real), span)))
                    .collect();
                Value::Record(self.record(Record { fields, ..Record::default() }))
            }
            _ => return Err(call.refusal()),
        })
    }

    /// Whether a list holds one row twice, as its deep copy then does.
    fn has_twins(&self, value: &Value) -> bool {
        let (Value::Array(id), mut seen) = (value, std::collections::HashSet::new()) else { return false };
        self.arrays[*id]
            .cells
            .iter()
            .any(|&place| matches!(self.cells[place].value, Value::Array(row) if !seen.insert(row)))
    }

    /// New arrays of a given size.
    fn made(&mut self, call: &mut Call<'a, '_>, parameters: &str) -> Result<Value<'a>> {
        let (span, language, operation) = (call.span, self.language, call.operation);
        let [zero, one] = [0, 1].map(|whole| Value::whole(whole, Type::Real, span));
        let is_undefined = matches!(call.values.first(), Some(Value::Outside(name, _)) if &**name == "undef");
        let offset = match (operation, call.keywords.first()) {
            ("diag", Some((key, _))) if language == Julia && call.values.is_empty() => {
                let offset = key.parse().map_err(|_| call.refusal())?;
                call.values.push(call.keywords.remove(0).1);
                offset
            }
            ("diag" | "eye", _) => call
                .option("k diagonal", if operation == "eye" { 2 } else { 1 })
                .map_or(Ok(0), |k| self.integer(&k, span))?,
            _ => 0,
        };
        let values = call.values.clone();
        let (shape, entry) = match (operation, &values[..]) {
            ("typed", [x @ Value::Array(_)]) => return self.typed(x, call.kind, span),
            ("entries", [x @ Value::Array(_)]) if !parameters.starts_with(|c: char| c.is_ascii_digit()) => {
                return self.typed(x, None, span);
            }
            ("entries", _) => {
                let given = if let [only @ Value::Array(_)] = &values[..] {
                    self.grid(only, span)?.transposed().cells
                } else {
                    values.iter().map(|value| self.cell(value.clone(), None, span)).collect()
                };
                let sides: Vec<usize> =
                    parameters.split(',').map_while(|side| side.parse().ok()).take(2).collect();
                let shape = if call.path.ends_with("Vector") {
                    vec![given.len()]
                } else {
                    sides.into_iter().rev().collect()
                };
                let fits = shape.len() == 1 + usize::from(!call.path.ends_with("Vector"))
                    && self.size(&shape, span)? == given.len();
                let view = if fits {
                    self.view(Array { cells: given, shape, ..Array::default() }.transposed())
                } else {
                    return Err(call.refusal());
                };
                return self.typed(&view, call.kind, span);
            }
            ("diag", [x]) => {
                let grid = Some(self.grid(x, span)?)
                    .filter(|grid| grid.shape.len() == 1 || (language == Matlab && grid.is_vector()))
                    .ok_or_else(|| call.refusal())?;
                let (side, entries) =
                    (grid.cells.len() + offset.unsigned_abs() as usize, self.contents(&grid.cells));
                let entry = |k: usize| {
                    if (k % side) as i64 - (k / side) as i64 == offset {
                        entries[(k % side).min(k / side)].clone()
                    } else {
                        Value::whole(0, Type::Integer, span)
                    }
                };
                let values = (0..self.size(&[side, side], span)?).map(entry).collect();
                let matrix = self.array(values, &[side, side], Flavour::Dense, span);
                // Julia's `Diagonal` shares the vector.
                if let (&Value::Array(id), true) = (&matrix, call.path.ends_with("Diagonal")) {
                    self.arrays[id]
                        .cells
                        .iter_mut()
                        .step_by(side + 1)
                        .zip(grid.cells)
                        .for_each(|(own, shared)| *own = shared);
                }
                return Ok(matrix);
            }
            ("like", [x]) => {
                let grid = self.grid(x, span)?;
                call.kind = call.kind.or(self.contents(&grid.cells).iter().map(Value::kind).max());
                (Ok(grid.shape), if language == Julia { Value::Blank } else { zero.clone() })
            }
            ("fill", [sizes, x]) if language == Python => {
                (self.sizes(std::slice::from_ref(sizes), span), Value::Number(self.number(x, span)?))
            }
            ("fill", [x, sizes @ ..]) if language != Python => {
                (self.sizes(sizes, span), Value::Number(self.number(x, span)?))
            }
            ("typed", [_, sizes @ ..]) if is_undefined => (self.sizes(sizes, span), Value::Blank),
            ("zeros" | "ones", [_, _, ..]) if call.path.starts_with('n') => return Err(call.refusal()),
            ("zeros", [_, ..]) => (
                self.sizes(&values, span),
                if call.path.ends_with("empty") { Value::Blank } else { zero.clone() },
            ),
            ("ones" | "eye", [_, ..]) => (self.sizes(&values, span), one),
            _ => return Err(call.refusal()),
        };
        let shape = match shape {
            Ok(shape) if shape.len() == 1 && (language == Matlab || operation == "eye") => shape.repeat(2),
            Err(_) if operation == "zeros" && values.iter().all(|value| !matches!(value, Value::Text(_))) => {
                return Ok(self.view(Array { open: true, kind: call.kind, ..Array::default() }));
            }
            shape => Some(shape?).filter(|shape| !shape.is_empty()).ok_or_else(|| call.refusal())?,
        };
        let is_filled =
            |k: usize| operation != "eye" || (k % shape[1]) as i64 - (k / shape[1]) as i64 == offset;
        let values = (0..self.size(&shape, span)?)
            .map(|k| if is_filled(k) { entry.clone() } else { zero.clone() })
            .collect();
        let array = self.array(values, &shape, Flavour::Dense, span);
        if call.kind.is_some() && !matches!(entry, Value::Blank) {
            self.typed(&array, call.kind, span)
        } else {
            Ok(array)
        }
    }

    fn reshaped(&mut self, call: &mut Call<'a, '_>) -> Result<Value<'a>> {
        let (span, language) = (call.span, self.language);
        let order = call.keyword("order");
        let source = [
            Vec::from_iter(call.keyword("source")),
            call.values.clone(),
            Vec::from_iter(call.keyword("shape")),
        ]
        .concat();
        let [source @ Value::Array(id), sizes @ ..] = &source[..] else { return Err(call.refusal()) };
        let grid = self.grid(source, span)?;
        // Whether entries are taken by columns, and whether they are put down by columns.
        let (takes, puts) = match (&order, language) {
            (None, _) => {
                (!matches!(language, Python | Mathematica), !matches!(language, Python | Mathematica))
            }
            (Some(Value::Text(order)), Python) if among(order, "C F") => (&**order == "F", &**order == "F"),
            (Some(order), Fortran)
                if let order @ ([1, 2] | [2, 1]) = &self.wholes(std::slice::from_ref(order), span)?[..] =>
            {
                (true, order[0] == 1)
            }
            _ => return Err(call.refusal()),
        };
        let is_rest = |size: &Value| matches!(size, Value::Array(id) if self.arrays[*id].cells.is_empty());
        let sizes: Vec<Value> = sizes
            .iter()
            .map(|size| if is_rest(size) { Value::whole(-1, Type::Integer, span) } else { size.clone() })
            .collect();
        let (sizes, total) = (self.wholes(&sizes, span)?, grid.cells.len() as i64);
        let mut shape = match (call.operation, &sizes[..], language) {
            ("ravel", [], _) => vec![total],
            ("squeeze", [], _) => {
                grid.shape.iter().map(|&side| side as i64).filter(|&side| side != 1).collect()
            }
            ("reshape", &[width], Mathematica) => vec![-1, width],
            ("reshape", [_] | [_, _], _)
                if language != Mathematica && (language != Matlab || sizes.len() == 2) =>
            {
                sizes
            }
            _ => return Err(call.refusal()),
        };
        let known: i64 = shape.iter().filter(|&&side| side != -1).product();
        shape
            .iter_mut()
            .filter(|side| **side == -1)
            .take(1)
            .for_each(|side| *side = total.checked_div(known).unwrap_or(0));
        if shape.is_empty() || shape.iter().any(|&side| side < 1) || shape.iter().product::<i64>() != total {
            return Err(Error::at(span, format!("{total} entries do not make an array of this shape")));
        }
        let cells = if takes { grid.transposed().cells } else { grid.cells.clone() };
        let mut shape: Vec<usize> = shape.into_iter().map(|side| side as usize).collect();
        shape.rotate_left(usize::from(puts));
        let array = Array { cells, shape, kind: grid.kind, ..Array::default() };
        let is_in_order = array.cells.windows(2).all(|pair| pair[0] + 1 == pair[1]) && !self.turned;
        self.turned |= takes;
        let view = self.view(if puts { array.transposed() } else { array });
        Ok(match language {
            _ if grid.flavour == Flavour::Matrix => return Err(call.refusal()),
            Julia => view,
            Python if !self.arrays[*id].is_list() && call.path != ".flatten" => {
                if is_in_order || call.operation == "squeeze" { view } else { self.doubtful_copy(view, true) }
            }
            _ => self.typed(&view, None, span)?,
        })
    }

    /// Sizes and sums.
    fn measured(&mut self, call: &mut Call<'a, '_>) -> Result<Value<'a>> {
        let (span, language) = (call.span, self.language);
        let is_plain_sum = language == Python && call.path == "sum";
        let axis = call
            .option("axis dims dim", if is_plain_sum { 9 } else { 1 })
            .map(|axis| self.integer(&axis, span))
            .transpose()?;
        let axis = axis.map(|axis| axis - i64::from(language != Python));
        let [value @ Value::Array(id)] = &call.values[..] else { return Err(call.refusal()) };
        let whole = |side: usize| Ok(Value::whole(side as i64, Type::Integer, span));
        if call.operation == "length"
            && matches!(language, Python | Mathematica)
            && self.arrays[*id].flavour != Flavour::Matrix
        {
            return whole(self.intact(*id, span)?.shape[0]);
        }
        let grid = self.grid(value, span)?;
        let one = self.cell(Value::whole(1, Type::Integer, span), None, span);
        let ones = |shape: &[usize]| Array {
            cells: vec![one; shape.iter().product()],
            shape: shape.to_vec(),
            ..Array::default()
        };
        // MATLAB and Julia keep the axis that is summed over.
        let kept = if matches!(language, Matlab | Julia) { 2 } else { 1 };
        match (call.operation, axis, &grid.shape[..]) {
            _ if grid.shape != self.arrays[*id].shape && (language == Julia || is_plain_sum)
                || grid.flavour == Flavour::Matrix =>
            {
                Err(call.refusal())
            }
            ("size" | "length", Some(axis @ (0 | 1)), shape) if axis < shape.len() as i64 => {
                whole(shape[axis as usize])
            }
            ("size", None, shape) => Ok(self.integers(
                shape.iter().map(|&side| side as i64).collect(),
                if language == Julia { Flavour::Tuple } else { Flavour::Dense },
                span,
            )),
            ("length", None, _) => whole(grid.cells.len()),
            ("longest", None, shape) if !grid.cells.is_empty() => {
                whole(shape.iter().copied().max().unwrap_or(1))
            }
            ("sum", None, _) if grid.shape.len() == 1 || (language == Matlab && grid.is_vector()) => {
                let shape = vec![grid.cells.len()];
                self.product(&Array { shape: shape.clone(), ..grid }, &ones(&shape), span)
            }
            ("sum", Some(1), &[_, width]) => self.product(&grid, &ones(&[width, 1][..kept]), span),
            ("sum", Some(0), &[height, _]) => self.product(&ones(&[1, height][2 - kept..]), &grid, span),
            _ => Err(call.refusal()),
        }
    }
}

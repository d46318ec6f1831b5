//! One method out of all that a file holds.

use super::names::role_in_title;
use super::pair::{self, Method, Placed};
use super::{Estimator, Sheet, Table, attach, forms, resolve};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::Expr;
use crate::family::draft::{Draft, DraftPart};
use crate::read::header;
use crate::{ReadOptions, limits};

struct Holdings<'a> {
    text: &'a str,
    sheets: &'a [Sheet],
    tables: Vec<Placed>,
}

/// The one method of the file, or the one that the options name; `None` if there is no tableau at all.
pub(crate) fn choose(sheets: &[Sheet], text: &str, options: &ReadOptions) -> Result<Option<Draft>> {
    let (mut tables, mut sheets) = (Vec::<Placed>::new(), sheets.to_vec());
    sheets.iter_mut().for_each(forms::to_butcher);
    let sheets = &sheets[..];
    for (index, sheet) in sheets.iter().enumerate() {
        let estimator = Estimator::new(sheet);
        let mut found = attach::tables(sheet, &estimator, options)?;
        // Zeros are only room for a tableau, unless they are the one part that a method lacks.
        let is_room = |table: &Table| !table.stated && table.part.as_ref().is_ok_and(is_blank);
        let filled = found.iter().filter(|table| !is_room(table)).count();
        if filled > 1 || (filled == 0 && sheets.len() > 1) {
            found.retain(|table| !is_room(table));
        }
        tables.extend(found.into_iter().map(|table| Placed::new(table, index, &estimator)));
        if tables.len() > 2 * limits::ARRAYS {
            return Err(Error::new(format!("the file holds more than {} methods", limits::ARRAYS)));
        }
    }
    // Beside named tableaux, a program's other matrices are something else.
    let is_stray = |placed: &Placed| {
        sheets[placed.sheet].is_code
            && placed.table.guessed
            && !placed.table.name.is_empty()
            && !placed.has_unit_weights()
    };
    if tables.iter().any(|placed| !placed.table.guessed && !placed.table.opaque) {
        let named: Vec<usize> =
            tables.iter().filter(|placed| !placed.table.guessed).map(|placed| placed.sheet).collect();
        tables.retain(|placed| named.contains(&placed.sheet) || !is_stray(placed));
    }
    let holdings = Holdings { text, sheets, tables };
    let methods = holdings.methods();
    let method = match (&options.implicit, &options.explicit, &options.pick, &methods[..]) {
        (.., []) => return Ok(None),
        (None, None, None, [only]) => *only,
        (None, None, None, _) => holdings.covering(&methods).ok_or_else(|| holdings.several(&methods))?,
        (None, None, Some(wanted), _) => {
            let mut labels: Vec<String> = methods.iter().map(|&method| holdings.label(method)).collect();
            // A file's one method also goes by the name that the file states.
            if let ([label], Some(name)) = (&mut labels[..], holdings.stated_name()) {
                *label = name;
            }
            methods[pick(wanted, &labels, "method")?]
        }
        (implicit, explicit, ..) => {
            let labels: Vec<String> = (0..holdings.tables.len()).map(|k| holdings.table_label(k)).collect();
            let index = |wanted: &Option<String>| {
                wanted.as_ref().map(|wanted| pick(wanted, &labels, "tableau")).transpose()
            };
            let mut method = Method { implicit: index(implicit)?, explicit: index(explicit)? };
            if method.implicit == method.explicit {
                return Err(Error::new("--implicit and --explicit name the same tableau"));
            } else if labels.len() == 2 {
                method = Method {
                    implicit: method.implicit.or(method.explicit.map(|k| 1 - k)),
                    explicit: method.explicit.or(method.implicit.map(|k| 1 - k)),
                };
            }
            method
        }
    };
    holdings.draft(method, &methods).map(Some)
}

fn is_blank(part: &DraftPart) -> bool {
    part.a.len() != 1 && part.a.iter().chain(&part.b).all(|row| row.entries.iter().all(Expr::is_zero))
}

/// The first labels and the last, with their numbers, in lines that fit a message.
fn numbered(labels: &[String], most: usize) -> String {
    let mut text = String::new();
    for (k, label) in labels.iter().enumerate() {
        let line = text.rsplit('\n').next().map_or(0, str::len);
        let gap = if k == 0 {
            ""
        } else if line > 300 {
            ",\n"
        } else {
            ", "
        };
        match k + 1 == labels.len() || (k < most && text.len() < 1000) {
            true => text += &format!("{gap}{} {}", k + 1, quoted(label)),
            false if !text.ends_with('…') => text += ", …",
            false => {}
        }
    }
    text
}

/// The piece of a name that its stem was made of, as it is written.
fn spelled(name: &str, stem: &str) -> String {
    let letters: Vec<(usize, char)> =
        name.char_indices().filter(|(_, c)| c.is_alphanumeric()).take(200).collect();
    let is_stem =
        |window: &&[(usize, char)]| window.iter().flat_map(|(_, c)| c.to_lowercase()).eq(stem.chars());
    match letters.windows(stem.chars().count().max(1)).find(is_stem) {
        Some(&[(from, _), .., (to, last)]) => name[from..to + last.len_utf8()].to_owned(),
        _ => stem.to_owned(),
    }
}

/// Finds a number, a label, or else a part of just one label.
fn pick(wanted: &str, labels: &[String], what: &str) -> Result<usize> {
    let bare = |text: &str| {
        text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect::<String>()
    };
    let only = |fits: &dyn Fn(&str) -> bool| {
        let mut fitting = (0..labels.len()).filter(|&k| fits(&labels[k]));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    let by_number = wanted
        .parse()
        .ok()
        .filter(|number| (1..=labels.len()).contains(number))
        .map(|number: usize| number - 1);
    let by_word = || {
        only(&|label| label == wanted)
            .or_else(|| only(&|label| label.split(' ').any(|word| word == wanted)))
            .or_else(|| only(&|label| bare(label) == bare(wanted)))
    };
    // A part of a name must not cut a number: `ARS2` is not `ARS222`.
    let has_part = |label: &str| {
        let is_cut = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let (label, wanted) = (bare(label), bare(wanted));
        !wanted.is_empty()
            && label.match_indices(&wanted).any(|(at, _)| {
                !is_cut(&label[at + wanted.len()..]) || !wanted.ends_with(|c: char| c.is_ascii_digit())
            })
    };
    let by_part = || only(&has_part).filter(|_| wanted.parse::<usize>().is_err());
    by_number.or_else(by_word).or_else(by_part).ok_or_else(|| {
        let fitting = labels.iter().zip(1..).filter(|(label, _)| has_part(label)).take(8);
        let fitting: Vec<String> = fitting.map(|(label, k)| format!("{k} {}", quoted(label))).collect();
        match fitting.len() {
            0 | 1 => Error::new(format!("there is no {what} {}", quoted(wanted)))
                .with_hint(format!("the file holds {}", numbered(labels, 50))),
            _ => Error::new(format!("{} does not name just one {what}", quoted(wanted)))
                .with_hint(format!("give a number: {}", fitting.join(", "))),
        }
    })
}

impl Holdings<'_> {
    fn methods(&self) -> Vec<Method> {
        let mut methods = pair::methods(&self.tables);
        // Next to a real tableau, a lone variable that merely has a tableau's name is something else.
        let is_real = |method: &Method| method.tables().any(|k| !self.tables[k].table.opaque);
        if methods.iter().any(is_real) {
            let real_sheets: Vec<usize> = methods
                .iter()
                .filter(|method| is_real(method))
                .map(|&method| self.sheet_index(method))
                .collect();
            methods.retain(|method| {
                is_real(method)
                    || !(self.sheet_index(*method) == 0 || real_sheets.contains(&self.sheet_index(*method)))
            });
        }
        // A program may hold one method twice, as a copy or in another form.
        methods.dedup_by(|later, first| {
            let [one, other] = [*later, *first].map(|method| &self.sheets[self.sheet_index(method)]);
            let is_copy =
                later.tables().all(|k| first.tables().any(|own| self.tables[own].is_same(&self.tables[k])));
            one.is_code && one.label == other.label && !one.label.is_empty() && is_copy
        });
        // Two functions or paragraphs may hold a part each.
        if let ([_, _], &[one, other]) =
            (&methods[..], &methods.iter().flat_map(|method| method.tables()).collect::<Vec<_>>()[..])
        {
            let (first, second) = (&self.tables[one], &self.tables[other]);
            let titled =
                |placed: &Placed| placed.table.named_role.or(role_in_title(&self.sheets[placed.sheet].label));
            let opposed = titled(first).zip(titled(second)).is_some_and(|(first, second)| first != second);
            if first.table.part.is_ok()
                && second.table.part.is_ok()
                && (opposed || first.shares_abscissae(second))
            {
                return pair::pair(&self.tables, one, other).map_or(methods, |method| vec![method]);
            }
        }
        methods
    }

    fn sheet_index(&self, method: Method) -> usize {
        method.tables().next().map_or(0, |k| self.tables[k].sheet)
    }

    fn span(&self, method: Method) -> Span {
        method.tables().fold(Span::NONE, |span, k| span.to(self.tables[k].table.span))
    }

    fn start(&self, method: Method) -> usize {
        self.span(method).range().map_or(0, |range| range.start)
    }

    fn label(&self, method: Method) -> String {
        let first = &self.tables[method.tables().min().unwrap_or(0)].table;
        let title =
            if role_in_title(&first.name).is_some() && first.stem.is_empty() { "" } else { &first.name };
        let stem = spelled(&first.name, &first.stem);
        let names = [&self.sheets[self.sheet_index(method)].label, &stem, title];
        let line = || self.text.get(..self.start(method)).unwrap_or_default().matches('\n').count() + 1;
        let shares_sheet = self.tables.iter().filter(|other| other.sheet == self.sheet_index(method)).count()
            > method.tables().count();
        let names = if shares_sheet && !first.stem.is_empty() { &names[1..] } else { &names[..] };
        names
            .iter()
            .find(|name| !name.is_empty())
            .map_or_else(|| format!("line {}", line()), |name| name.to_string())
    }

    fn table_label(&self, index: usize) -> String {
        let Placed { table, sheet, .. } = &self.tables[index];
        match format!("{} {}", self.sheets[*sheet].label, table.name).trim() {
            "" => self.label(Method { implicit: Some(index), explicit: None }),
            label => label.to_owned(),
        }
    }

    fn several(&self, methods: &[Method]) -> Error {
        let labels: Vec<String> = methods.iter().map(|&method| self.label(method)).collect();
        // Two readings of one program may be a surprise, and the place shows where the second comes from.
        let place =
            if methods.len() == 2 && self.sheets[0].is_code { self.span(methods[1]) } else { Span::NONE };
        if let [first, second] = &self.tables[..] {
            let is_upper = |placed: &Placed| {
                let below = |part: &DraftPart| {
                    part.a.iter().enumerate().all(|(i, row)| row.entries.iter().take(i).all(Expr::is_zero))
                };
                placed.table.part.as_ref().is_ok_and(below)
            };
            let hint = match is_upper(first) && is_upper(second) {
                true => "both are upper triangular: if they are stored by columns, give --transpose",
                false => "take one with --pick 1, or make them a pair with --implicit 1 or --implicit 2",
            };
            let message = format!("the file holds 2 methods, or the parts of one: {}", numbered(&labels, 2));
            return Error::at(place, message).with_hint(hint);
        }
        let parts: Vec<String> = (0..self.tables.len()).map(|k| self.table_label(k)).collect();
        let mut hint =
            "take one with --pick and its number or name, or pair two with --implicit and --explicit"
                .to_owned();
        if parts.len() != methods.len()
            || methods.iter().flat_map(|method| method.tables()).zip(0..).any(|(k, place)| k != place)
        {
            hint += &format!(", which take {}", numbered(&parts, 6));
        }
        Error::at(place, format!("the file holds {} methods: {}", methods.len(), numbered(&labels, 50)))
            .with_hint(hint)
    }

    /// The method that all the others repeat, in whole or in part.
    fn covering(&self, methods: &[Method]) -> Option<Method> {
        let holds =
            |method: &Method, k: usize| method.tables().any(|own| self.tables[own].is_same(&self.tables[k]));
        let covers =
            |method: &&Method| methods.iter().flat_map(|other| other.tables()).all(|k| holds(method, k));
        methods.iter().filter(|_| self.sheets[0].is_code).find(covers).copied()
    }

    fn stated_name(&self) -> Option<String> {
        let stated =
            self.text.lines().filter_map(|line| header::field(line, true)).find(|field| field.0 == "name");
        self.sheets[0].about.name.clone().or(stated.map(|field| field.1.to_owned()))
    }

    fn assumed(&self, method: Method, parts: [&Option<DraftPart>; 2]) -> Vec<String> {
        let mut all: Vec<String> =
            method.tables().flat_map(|k| self.sheets[self.tables[k].sheet].assumed.clone()).collect();
        all.extend(parts.into_iter().flatten().flat_map(|part| part.assumed.clone()));
        let is_stated = method.tables().any(|k| self.tables[k].table.stated);
        let defaulted = match parts.map(|part| part.as_ref().map(|part| part.b.is_none() && !is_stated)) {
            [Some(true), Some(true)] => Some("the weights of each part are its last row"),
            [Some(true), Some(false)] => Some("the implicit weights are the last implicit row"),
            [Some(false), Some(true)] => Some("the explicit weights are the last explicit row"),
            [Some(true), None] | [None, Some(true)] => Some("the weights are the last row"),
            _ => None,
        };
        all.extend(defaulted.map(str::to_owned));
        let mut seen = std::collections::HashSet::new();
        all.retain(|one| seen.insert(one.clone()));
        all
    }

    fn draft(&self, method: Method, all: &[Method]) -> Result<Draft> {
        let sheet = &self.sheets[self.sheet_index(method)];
        let part = |index: Option<usize>| index.map(|k| self.tables[k].table.part.clone()).transpose();
        let (mut implicit, mut explicit) = (part(method.implicit)?, part(method.explicit)?);
        if let (Some(i), Some(e), Some(implicit), Some(explicit)) =
            (method.implicit, method.explicit, &mut implicit, &mut explicit)
        {
            pair::align([&self.tables[i], &self.tables[e]], implicit, explicit);
        }

        let start = self.start(method);
        let next = all.iter().map(|&other| self.start(other)).filter(|&other| other > start).min();
        let own = if all.len() == 1 { 0..usize::MAX } else { start..next.unwrap_or(usize::MAX) };
        let unused = sheet.definitions.iter().filter(|_| sheet.keeps_unused);
        let mut definitions =
            unused.map(|known| Ok((known.name.clone(), known.value.clone()?))).collect::<Result<Vec<_>>>()?;
        for (index, part) in method.tables().zip(implicit.iter().chain(&explicit)) {
            resolve::add_used(&mut definitions, part, &self.sheets[self.tables[index].sheet], &own)?;
        }
        let mut about = sheet.about.clone();
        let claim = |kind: usize| {
            let mut claims = method.tables().map(|k| self.tables[k].table.claims[kind]);
            claims.next().flatten().filter(|&first| sheet.is_code && claims.all(|claim| claim == Some(first)))
        };
        (about.order, about.embedded_order) = (about.order.or(claim(0)), about.embedded_order.or(claim(1)));
        // What one part claims for itself is no claim for the pair.
        if sheet.is_code && method.tables().any(|k| self.tables[k].sheet != self.sheet_index(method)) {
            (about.order, about.embedded_order) = (None, None);
        } else if sheet.is_code && implicit.iter().chain(&explicit).any(|part| part.b_embedded.is_none()) {
            about.embedded_order = None;
        }
        let assumed = self.assumed(method, [&implicit, &explicit]);
        if all.len() > 1 {
            about.name.get_or_insert_with(|| self.label(method));
        }
        let (parameters, warnings) = (sheet.parameters.clone(), sheet.warnings.clone());
        let mut draft = Draft {
            about,
            parameters,
            definitions,
            implicit,
            explicit,
            warnings,
            assumed,
            among_others: all.len() > 1,
        };
        let used = draft.used_names();
        draft.parameters.extend(sheet.arguments.iter().filter(|(name, _)| used.contains(name)).cloned());
        // A warning counts if it is about something that the method uses.
        let mut spans = std::collections::HashSet::new();
        let entries = draft
            .implicit
            .iter()
            .chain(&draft.explicit)
            .flat_map(DraftPart::rows)
            .flat_map(|row| &row.entries);
        for expr in entries
            .chain(draft.definitions.iter().map(|(_, expr)| expr))
            .filter(|_| !draft.warnings.is_empty())
        {
            expr.visit_leaves(&mut |leaf| _ = spans.insert(leaf.span().range()));
        }
        draft.warnings.retain(|warning| spans.remove(&warning.raw_span().range()));
        Ok(draft)
    }
}

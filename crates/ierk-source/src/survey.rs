//! The functions and branches that write a matrix. This only decides where to look, and never what is read there.

use crate::run::{Type, number_type};
use crate::syntax::{Node, Op};
use std::cell::RefCell;
use std::collections::HashSet;

pub(crate) struct Survey<'a> {
    /// The way into each of them, after the way that the program itself takes.
    pub(crate) paths: Vec<Vec<&'a Node>>,
    /// The branches that hold a method of their own.
    methods: HashSet<*const Node>,
    pub(crate) is_matrix: fn(&str) -> bool,
    /// The fields that a structure declares as integers.
    pub(crate) integers: HashSet<&'a str>,
    /// The functions that a path has called for certain.
    pub(crate) called: RefCell<HashSet<*const Node>>,
}

fn has_list(node: &Node) -> bool {
    node.walk()
        .take(50)
        .any(|node| matches!(node.op, Op::List | Op::Tuple | Op::Matrix) && !node.items.is_empty())
}

impl<'a> Survey<'a> {
    pub(crate) fn of(file: &'a Node, has_main: bool, is_matrix: fn(&str) -> bool) -> Self {
        let mut survey = Self {
            paths: Vec::new(),
            methods: HashSet::new(),
            is_matrix,
            integers: HashSet::new(),
            called: RefCell::default(),
        };
        survey.visit(file, &mut Vec::new(), false);
        survey
            .paths
            .sort_by_key(|path| path.last().and_then(|last| last.span.range()).map(|range| range.start));
        let main =
            file.items.iter().find(|node| has_main && node.op == Op::Function && &*node.word == "main");
        survey.paths.retain(|path| !main.is_some_and(|main| path.len() == 1 && std::ptr::eq(path[0], main)));
        survey.paths.insert(0, main.into_iter().collect());
        survey
    }

    pub(crate) fn is_method(&self, branch: &Node) -> bool {
        self.methods.contains(&std::ptr::from_ref(branch))
    }

    /// Whether a function only changes the matrices of a caller, whose method then holds the result.
    pub(crate) fn is_helper(&self, function: &Node) -> bool {
        let makes = |node: &Node| match node.parts() {
            (Op::Assign, "=", [target, _]) => {
                matches!(target.op, Op::Name | Op::Field) && (self.is_matrix)(&target.word)
            }
            (Op::Declare | Op::Keyword, ..) | (Op::List | Op::Matrix | Op::Call, ..) => self.weight(node) > 0,
            _ => false,
        };
        self.called.borrow().contains(&std::ptr::from_ref(function)) && !function.items[1].walk().any(makes)
    }

    /// 2 for a matrix that is written whole, and 1 for an entry.
    fn weight(&self, node: &Node) -> usize {
        let is_matrix = |mut name: &Node| {
            while matches!(name.op, Op::Index | Op::Call) {
                name = &name.items[0];
            }
            (self.is_matrix)(&name.word)
        };
        let count = |op| node.items.iter().filter(|item| item.op == op && !item.items.is_empty()).count();
        match node.parts() {
            (Op::Assign, _, [target, value]) if is_matrix(target) => match target.op {
                Op::Name | Op::Field if has_list(value) || &*value.root().word == "fill" => 2,
                Op::Name | Op::Field => {
                    (target.word.chars().rev().take(2).filter(char::is_ascii_digit).count() == 2).into()
                }
                _ => 1 + usize::from(has_list(value)),
            },
            (Op::Assign, "data", _) => 2,
            (Op::Declare | Op::Keyword, _, [.., value]) if is_matrix(node) && has_list(value) => 2,
            (Op::List | Op::Matrix, ..) if count(Op::List) > 1 => 2,
            (Op::Call, _, [function, ..]) if &*function.word == "ARKodeButcherTable_Alloc" => 1,
            (Op::Call, ..) if count(Op::Tuple) > 1 => 2,
            _ => 0,
        }
    }

    fn visit(&mut self, node: &'a Node, path: &mut Vec<&'a Node>, repeats: bool) -> usize {
        let is_entered = matches!(node.op, Op::Function | Op::Branch | Op::Class);
        let repeats = repeats || matches!(node.op, Op::For | Op::While | Op::Doubtful | Op::Each);
        if node.op == Op::Class {
            let fields =
                node.items[1].items.iter().flat_map(|line| &line.items).filter(|one| one.op == Op::Declare);
            let is_integer =
                |field: &&Node| number_type(&field.items[0].word).is_some_and(|kind| kind != Type::Real);
            self.integers.extend(fields.filter(is_integer).map(|field| &*field.word));
        }
        path.extend(is_entered.then_some(node));
        let weights: Vec<usize> = node.items.iter().map(|item| self.visit(item, path, repeats)).collect();
        let weight = self.weight(node) + weights.iter().sum::<usize>();
        if node.op == Op::Choice && !repeats {
            let least = if weights.iter().filter(|&&weight| weight > 0).count() > 1 { 1 } else { 2 };
            for (branch, _) in node.items.iter().zip(weights).filter(|(_, weight)| *weight >= least) {
                self.methods.insert(branch);
                self.paths.push([&path[..], &[branch]].concat());
            }
        }
        self.paths.extend((node.op == Op::Function && weight > 0 && !repeats).then(|| path.clone()));
        path.truncate(path.len() - usize::from(is_entered));
        if node.op == Op::Function { 0 } else { weight }
    }
}
